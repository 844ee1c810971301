package qnet

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// A task is an event with its id split into two parts, whose meanings are listed with the kinds in
// event.go. Handle turns a rare task into a common one, so a task may also be what remains to be done of
// an event.
type task struct {
	kind     sim.Kind
	customer int // the upper part; a destination for arrive, and a count for populate
	index    int // the lower part: a flow for move and admit, and otherwise mostly a station or a class
}

// These kinds occur only in tasks, and never in events.
const (
	arriveIndirect = startDrain + 1 + iota // an arrival from outside whose destination, in the index, is not a flow
	none                                   // nothing remains to be done
)

// Start schedules the first event of each class, the first shifts, and the start of draining, which is at
// time +Inf if the network does not drain.
func (m *model) Start(s *sim.Sim) {
	for i := range m.classes {
		m.startClass(s, i)
	}
	for i := range m.stations {
		if st := &m.stations[i]; st.shifts.end > 0 {
			s.ScheduleRanked(0, shift, i, shiftRank)
		}
	}
	s.ScheduleRankedAt(m.drainAt, startDrain, 0, startDrainRank)
}

// Handle reduces every event to at most one task at one station, so that SIMD lanes with different
// kinds of event share the code of atStation.
func (m *model) Handle(s *sim.Sim, e sim.Event) {
	t := task{kind: e.Kind}
	t.customer, t.index = splitID(e.ID)
	if t.kind == arrive {
		t = m.arrive(s, destination(t.customer), t.index) // the parts are a destination and a class
	}
	if intrinsic.Seldom(t.kind > giveUp) {
		t = m.handleRare(s, t)
	}
	if t.kind != none {
		m.atStation(s, t)
	}
}

// handleRare does the part of a rare task that is particular to its kind. It returns the task that
// remains, whose kind is move, complete, wake or none. While the network drains, a shift that finds no work
// at any station stops the replication.
func (m *model) handleRare(s *sim.Sim, t task) task {
	switch t.kind {
	case populate, reenter:
		return m.enter(s, t)
	case choose, arriveIndirect:
		dest := destination(t.index)
		if t.kind == choose {
			dest = m.customers[t.customer].dest
		}
		if dest == emptyArrival {
			return task{kind: none}
		}
		return task{move, t.customer, m.flowOf(dest)}
	case seekRoom:
		m.seekRoom(s, t.customer)
		t.kind = none
	case release:
		t.kind = complete
	case admit:
		m.stationOf(t.index).capacity++ // give back the reserved place, which the move then takes
		t.kind = move
	case shift:
		if m.draining && !m.hasWork() {
			s.Stop()
			return task{kind: none}
		}
		m.changeShift(s, t.index)
		t.kind = wake
	case startDrain:
		m.beginDraining(s)
		t.kind = none
	}
	return t
}

// atStation does a move, complete, giveUp or wake task at its station, and then starts one service there
// if it can. It may preempt another service for that; a wake does nothing else. It works on a copy of the
// station's occupancy, which it stores at the end, so until then its callees see the old counts.
func (m *model) atStation(s *sim.Sim, t task) {
	var v visit
	at, line := t.index, 0
	if t.kind == move {
		at, line = m.flows[t.index].station, m.flows[t.index].line
		v = m.nextVisit(t.index)
	}
	st := &m.stations[at]
	occ, servers, capacity, firstLine, special := st.occupancy, st.servers, st.capacity, st.firstLine, st.special
	occ.integrate(s)

	next, work := nobody, 0.0 // the customer whose service is to start, and its length
	switch t.kind {
	case move:
		occ.arrivals.Inc()
		if intrinsic.Seldom(occ.waiting+occ.busy >= capacity) {
			st.lost.Inc()
			m.drop(s, t.customer)
			break
		}
		c, waited := &m.customers[t.customer], -s.Now() // dequeue adds the time at which the wait ends
		if occ.busy < servers {
			next, work, waited = t.customer, v.work, 0
		}
		c.arrived, c.dest, c.waited, c.work, c.line, c.patience = s.Now(), v.dest, waited, v.work, line, v.patience
		if occ.busy < servers {
			break
		}
		m.linkBefore(line, t.customer)
		occ.waiting++
		if v.patience <= math.MaxFloat64 { // it is finite
			s.ScheduleRanked(v.patience, giveUp, eventID(t.customer, at), giveUpRank)
		}
	case complete:
		if m.complete(s, t.customer, at, special) {
			occ.busy--
		}
	case giveUp:
		if m.customers[t.customer].arrived >= m.countFrom { // always true unless the network drains
			st.gaveUp.Inc()
		}
		m.unlink(t.customer)
		m.drop(s, t.customer)
		occ.waiting--
	}

	if intrinsic.Seldom(special && occ.waiting > 0 && occ.busy >= servers && servers > 0 && t.kind != giveUp) {
		if m.preempt(s, at) {
			// The freed server goes to the next customer, even if a shift has ended and left too few.
			occ.waiting, occ.busy, servers = occ.waiting+1, occ.busy-1, occ.busy
		}
	}
	if occ.waiting > 0 && occ.busy < servers {
		next, work = m.dequeue(s, at, firstLine)
		occ.waiting--
	}
	if next != nobody {
		occ.busy++
		s.ScheduleRanked(work, complete, eventID(next, at), completeRank)
	}
	st.occupancy = occ
	if intrinsic.Seldom(special) {
		m.finishSpecial(s, at, next)
	}
}

// dequeue removes the next customer to be served from a station's lines, and returns it and the
// service that it needs. It ends the customer's wait, and cancels any giveUp event. The search starts at
// line, which is the station's firstLine. Some customer must be waiting.
func (m *model) dequeue(s *sim.Sim, at, line int) (first int, work float64) {
	for first = m.customers[line].next; first == line; first = m.customers[line].next { // the head of an empty ring links to itself
		line++
	}
	c := &m.customers[first]
	after, waited, work, patience := c.next, c.waited, c.work, c.patience
	c.waited, c.work = waited+s.Now(), work // work is unchanged, but kernels move these adjacent words as a pair
	m.join(line, after)
	if patience <= math.MaxFloat64 {
		s.Cancel(giveUp, eventID(first, at))
	}
	return first, work
}

// clockError bounds, as a fraction of the clock, how much rounding may have lengthened a wait.
const clockError = 0x1p-44

// complete ends customer id's service at station at, records the visit, and schedules the customer's
// move or removes the customer. The argument special is the station's field of that name. The result
// says whether the customer has left its server, which a blocked one has not.
func (m *model) complete(s *sim.Sim, id, at int, special bool) bool {
	st, c := &m.stations[at], &m.customers[id]
	entered, class, arrived, dest, waited := c.entered, c.class, c.arrived, c.dest, c.waited
	kind, rank := move, moveRank(class)
	if intrinsic.Seldom(special || dest > leave) { // dest > leave: neither a flow nor the plain way out
		kind, dest = m.completeSpecial(s, id, at) // dest is now a class if kind is reenter, and 0 if it is choose
		if kind == admit {
			rank = completeRank
		}
	}
	if kind == none {
		return false
	}
	if intrinsic.Seldom(arrived < m.countFrom) { // only in a network that drains: it arrived in the warm-up
		st.completionsNotInWaits.Inc()
	} else {
		served := st.served
		served.sojourn.Add(s.Now() - arrived)
		if waited <= st.waitTarget+float64(s.Now()*clockError) {
			served.inTime.Inc()
		}
		st.served = served
		st.waits.Add(waited)
	}
	if dest == leave {
		m.recordExit(s, class, entered)
		m.free(id)
	} else {
		s.ScheduleRanked(0, kind, eventID(id, int(dest)), rank)
	}
	return true
}

// recordExit counts a customer who leaves the network after its last service.
func (m *model) recordExit(s *sim.Sim, class int, entered float64) {
	c := &m.classes[class]
	if intrinsic.Seldom(entered < m.countFrom) { // only in a network that drains: it entered in the warm-up
		c.uncounted.Inc()
		return
	}
	left := c.left
	left.count.Inc()
	left.sojourn.Add(s.Now() - entered)
	c.left = left
}

// finishSpecial does what remains after a task at a special station, which is one that preempts, has
// shifts, can make customers wait for room in it, or is draining. The argument started is the customer
// whose service has just begun, or nobody.
//
// While the network drains, it counts the event, which may stop the replication. It records a new service
// as a candidate for preemption, and hands a free place to a customer who waits for room. With shifts, it
// updates the overtime and, since an event starts only one service, schedules a wake if another can start.
func (m *model) finishSpecial(s *sim.Sim, at, started int) {
	st := &m.stations[at]
	if intrinsic.Seldom(m.draining) {
		m.countDrainEvent(s)
	}
	if started != nobody && st.preempt != NoPreemption {
		c := &m.customers[started]
		c.began = s.Now()
		m.linkBefore(c.line+st.levels, started) // the ring of those in service who have its priority
	}
	if intrinsic.Seldom(st.roomWaiters != nobody) {
		m.admitFirstWaiter(s, at)
	}
	if intrinsic.Seldom(st.shifts.end > 0) {
		st.overtime.Set(s, atLeastZero(st.busy-st.servers))
		if started != nobody && st.waiting > 0 && (st.busy < st.servers || m.victim(st) != nobody) {
			s.ScheduleRanked(0, wake, at, shiftRank)
		}
	}
}
