package engine

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// Start schedules the first event of each class, the initial customers, the first shifts, and the start of
// draining, which is at time +Inf if the network does not drain.
func (m *model[S, F, C]) Start(s *sim.Sim) {
	m.customers.Reserve(m.expected)
	for i := range len(m.classes) {
		m.startClass(s, i)
	}
	if len(m.initial) > 0 {
		s.ScheduleRanked(0, placeInitial, 0, placeInitialRank)
	}
	for i := range len(m.stations) {
		if m.stations[i].shifts.end > 0 {
			s.ScheduleRanked(0, shift, i, shiftRank)
		}
	}
	s.ScheduleRankedAt(m.drainAt, startDrain, 0, startDrainRank)
}

// Handle runs an event in up to two stages: a customer departs from a station, and a customer arrives at one.
// Lanes with different kinds of event thus share the code of each stage, and a customer who moves on passes
// through both.
func (m *General) Handle(s *sim.Sim, e sim.Event) {
	id, dest := e.ID, leave // the customer of the second stage, and the flow that it joins
	if intrinsic.Seldom(e.Kind >= move) {
		id, dest = m.handleRare(s, e)
	}
	if e.Kind <= giveUp || e.Kind == release {
		dest = m.depart(s, e.Kind, id)
	} else if e.Kind <= emptyBatch {
		id, dest = nobody, m.arriveFromOutside(s, e.ID, e.Kind == arrive)
	}
	if dest < leave {
		m.arriveAt(s, dest, id, e.Kind != placeInitial)
	}
}

// handleRare does the part of a rare event that is particular to its kind. It returns the event's customer, and
// the flow at which that customer now arrives, or else leave.
func (m *General) handleRare(s *sim.Sim, e sim.Event) (id int, dest destination) {
	switch e.Kind {
	case startDrain:
		m.beginDraining(s)
	case shift:
		if m.draining && !m.hasWork() {
			s.Stop()
			break
		}
		m.changeShift(s, e.ID)
		if st := &m.stations[e.ID]; st.shiftEnd != NoPreemption && st.busy.Value() > st.servers {
			m.interruptExcess(s, e.ID)
		}
		fallthrough
	case wake:
		st := &m.stations[e.ID]
		st.setCounts(s, st.waiting.Value(), st.busy.Value()) // as every event at a station does, for the same rounding
		m.finishSpecial(s, e.ID, waiter{}, true)
	case populate, reenter:
		return m.enter(s, e)
	case placeInitial:
		return nobody, m.placeInitial(s, e.ID)
	case seekRoom:
		m.seekRoom(s, e.ID)
	case move, choose, admit:
		dest = m.resolve(m.customers.At(e.ID).dest)
		if e.Kind == admit {
			m.stationOf(dest).capacity++ // give back the reserved place, which the customer then takes
		}
		return e.ID, dest
	}
	return e.ID, leave
}

// depart takes customer id from its station, in an event of the kind complete, release or giveUp, and starts the
// next service there if it can. If the customer moves on, and no other event of this instant has to come first, it
// returns the flow at which the customer must now arrive. Otherwise it returns leave.
//
// It stores the station's counts at the end, so until then its callees see the old ones.
func (m *General) depart(s *sim.Sim, kind sim.Kind, id int) destination {
	stored := m.customers.At(id)
	c := *stored
	at := int(c.place.station)
	st := &m.stations[at]
	waiting, busy := st.waiting.Value(), st.busy.Value()
	why, movesOn := gaveUp, false
	if kind == giveUp {
		waiting--
	} else {
		if st.interruptible {
			stored.service = 0
		}
		next := m.complete(s, id, c, st, kind == release)
		if next != none {
			busy--
		}
		why, movesOn = stays, next == move && c.dest < leave
		if next == move && !movesOn {
			why = served
			m.recordExit(s, c.dest.class(), c.entered)
		}
	}
	if why != stays {
		m.remove(s, id, why, c.place, c.arrived)
	}
	var started waiter
	if waiting > 0 && busy < st.servers {
		var owner int
		started, owner = m.dequeue(s, st)
		waiting, busy = waiting-1, busy+1
		m.beginService(s, st, started, owner, busy)
	}
	st.setCounts(s, waiting, busy)
	if intrinsic.OutOfLine(st.special || m.draining) {
		m.finishSpecial(s, at, started, kind != giveUp)
	}
	if movesOn {
		if s.RunsNext() {
			return c.dest
		}
		s.ScheduleRanked(0, move, id, moveRank(c.dest.class()))
	}
	return leave
}

// arriveAt brings customer id to the station of a flow, or a new customer if id is nobody. Like depart, it stores
// the station's counts at the end.
func (m *General) arriveAt(s *sim.Sim, flow destination, id int, mayBaulk bool) {
	v := m.nextVisit(flow.index(), mayBaulk)
	at := int(v.place.station)
	st := &m.stations[at]
	waiting, busy := st.waiting.Value(), st.busy.Value()
	st.arrivals.Inc()
	waited := -s.Now() // dequeue adds the time at which the wait ends
	if busy < st.servers {
		waited = 0
	}
	if id == nobody {
		c := m.newCustomer(s, flow.class())
		c.waited, c.dest, c.place, c.arrived = waited, v.dest, v.place, s.Now()
		id = m.customers.Add(c)
	} else {
		c := m.customers.At(id)
		c.waited, c.dest, c.place, c.arrived = waited, v.dest, v.place, s.Now()
	}

	var started waiter
	full := waiting+busy >= st.capacity
	if intrinsic.Seldom(full || v.baulks) {
		m.refuse(s, id, full, v.place)
	}
	switch {
	case full || v.baulks:
	case busy < st.servers:
		started, busy = waiter{id, v.work}, busy+1
		m.beginService(s, st, started, v.line, busy)
	default:
		m.join(s, id, v)
		waiting, st.nextLine = waiting+1, min(st.nextLine, v.line)
	}
	st.setCounts(s, waiting, busy)
	if intrinsic.OutOfLine(st.special || m.draining || st.nextLine < int(st.lastLine) && waiting > 0) {
		m.finishSpecial(s, at, started, true)
	}
}

// beginService schedules the end of a service that begins now. The flow owner holds the customer's line, and busy
// counts the station's occupied servers, this one included.
func (m *General) beginService(s *sim.Sim, st *station, w waiter, owner int, busy float64) {
	length := w.work
	if st.servers > math.MaxFloat64 { // with processor sharing, finishSpecial schedules the completions
		length = st.servers
	}
	s.ScheduleRanked(length, complete, w.customer, completeRank)
	if st.interruptible {
		m.recordService(s, w, owner, busy)
	}
}
