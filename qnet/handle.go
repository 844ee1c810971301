package qnet

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// A task is an event with its id taken apart, or what is left to do of one.
type task struct {
	kind            sim.Kind
	customer, index int
}

// Only tasks have these kinds.
const (
	divert = closing + 1 + iota // an arrival whose way, in the index, is no flow
	none
)

func (m *model) Start(s *sim.Sim) {
	for i := range m.classes {
		m.open(s, i)
	}
	for i := range m.stations {
		if st := &m.stations[i]; st.shifts.end > 0 {
			s.ScheduleRanked(0, shift, i, shiftRank)
		}
	}
	s.ScheduleRankedAt(m.closeAt, closing, 0, closingRank)
}

func (m *model) Handle(s *sim.Sim, e sim.Event) {
	t := task{kind: e.Kind}
	t.customer, t.index = partsOf(e.ID)
	if t.kind == arrive {
		t = m.arrive(s, way(t.customer), t.index)
	}
	if intrinsic.Seldom(t.kind > giveUp) {
		t = m.simplify(s, t)
	}
	if t.kind != none {
		m.atStation(s, t)
	}
}

// simplify does what is peculiar to a rare task, and returns the rest of it: a move, a
// completion, a wake or none.
func (m *model) simplify(s *sim.Sim, t task) task {
	switch t.kind {
	case populate, reenter:
		return m.enter(s, t)
	case choose, divert:
		w := way(t.index)
		if t.kind == choose {
			w = m.customers[t.customer].onward
		}
		if w == leave {
			return task{kind: none}
		}
		return task{move, t.customer, m.flowOf(w)}
	case push:
		m.push(s, t.customer)
		t.kind = none
	case release:
		t.kind = complete
	case admit:
		m.stationOf(t.index).capacity++
		t.kind = move
	case shift:
		if m.closed && !m.hasWork() {
			s.Stop()
			return task{kind: none}
		}
		m.changeShift(s, t.index)
		t.kind = wake
	case closing:
		m.closeDoors(s)
		t.kind = none
	}
	return t
}

// atStation does a task at its station, and then starts a service there if it can.
func (m *model) atStation(s *sim.Sim, t task) {
	var v visit
	at, line := t.index, 0
	if t.kind == move {
		at, line = m.flows[t.index].station, m.flows[t.index].line
		v = m.nextVisit(t.index)
	}
	st := &m.stations[at]
	l, servers, capacity, lines, special := st.load, st.servers, st.capacity, st.lines, st.special
	l.catchUp(s)

	next, work := nobody, 0.0 // the service to start
	switch t.kind {
	case move:
		l.arrivals.Inc()
		if intrinsic.Seldom(l.waiting+l.busy >= capacity) {
			st.lost.Inc()
			m.drop(s, t.customer)
			break
		}
		c, waited := &m.customers[t.customer], -s.Now()
		if l.busy < servers {
			next, work, waited = t.customer, v.work, 0
		}
		c.arrived, c.onward, c.waited, c.work, c.line, c.patience = s.Now(), v.onward, waited, v.work, line, v.patience
		if l.busy < servers {
			break
		}
		m.linkBefore(line, t.customer)
		l.waiting++
		if v.patience <= math.MaxFloat64 {
			s.ScheduleRanked(v.patience, giveUp, idOf(t.customer, at), giveUpRank)
		}
	case complete:
		if m.complete(s, t.customer, at, special) {
			l.busy--
		}
	case giveUp:
		if m.customers[t.customer].arrived >= m.countFrom {
			st.gaveUp.Inc()
		}
		m.unlink(t.customer)
		m.drop(s, t.customer)
		l.waiting--
	}

	if intrinsic.Seldom(special && l.waiting > 0 && l.busy >= servers && servers > 0 && t.kind != giveUp) {
		if m.preempt(s, at) {
			l.waiting, l.busy, servers = l.waiting+1, l.busy-1, l.busy
		}
	}
	if l.waiting > 0 && l.busy < servers {
		next, work = m.call(s, at, lines)
		l.waiting--
	}
	if next != nobody {
		l.busy++
		s.ScheduleRanked(work, complete, idOf(next, at), completeRank)
	}
	st.load = l
	if intrinsic.Seldom(special) {
		m.followUp(s, at, next)
	}
}

// call takes the first who waits at a station out of its line.
func (m *model) call(s *sim.Sim, at, line int) (first int, work float64) {
	for first = m.customers[line].next; first == line; first = m.customers[line].next {
		line++
	}
	c := &m.customers[first]
	after, waited, work, patience := c.next, c.waited, c.work, c.patience
	c.waited, c.work = waited+s.Now(), work
	m.join(line, after)
	if patience <= math.MaxFloat64 {
		s.Cancel(giveUp, idOf(first, at))
	}
	return first, work
}

// clockError is the share of the clock by which rounding may have lengthened a wait.
const clockError = 0x1p-44

// complete ends a service, and reports whether the customer has left its server.
func (m *model) complete(s *sim.Sim, id, at int, special bool) bool {
	st, c := &m.stations[at], &m.customers[id]
	born, class, arrived, onward, waited := c.born, c.class, c.arrived, c.onward, c.waited
	kind, rank := move, moveRank(class)
	if intrinsic.Seldom(special || onward > leave) {
		if kind, onward = m.completeSpecial(s, id, at); kind == admit {
			rank = completeRank
		}
	}
	if kind == none {
		return false
	}
	if intrinsic.Seldom(arrived < m.countFrom) {
		st.finished.Inc()
	} else {
		served := st.served
		if served.sojourn.Add(s.Now() - arrived); waited <= st.waitTarget+float64(s.Now()*clockError) {
			served.inTime.Inc()
		}
		st.served = served
		st.waits.Add(waited)
	}
	if onward == leave {
		m.record(s, class, born)
		m.vacate(id)
	} else {
		s.ScheduleRanked(0, kind, idOf(id, int(onward)), rank)
	}
	return true
}

// record counts a customer who leaves the network served.
func (m *model) record(s *sim.Sim, class int, born float64) {
	c := &m.classes[class]
	if intrinsic.Seldom(born < m.countFrom) {
		c.uncounted.Inc()
		return
	}
	left := c.left
	left.count.Inc()
	left.sojourn.Add(s.Now() - born)
	c.left = left
}

// followUp does what an event leaves to do at a special station.
func (m *model) followUp(s *sim.Sim, at, started int) {
	st := &m.stations[at]
	if intrinsic.Seldom(m.closed) {
		m.spendEvent(s)
	}
	if started != nobody && st.preempt != NoPreemption {
		c := &m.customers[started]
		c.began = s.Now()
		m.linkBefore(c.line+st.levels, started)
	}
	if intrinsic.Seldom(st.held != nobody) {
		m.pull(s, at)
	}
	if intrinsic.Seldom(st.shifts.end > 0) {
		st.overtime.Set(s, positive(st.busy-st.servers))
		if started != nobody && st.waiting > 0 && (st.busy < st.servers || m.victim(st) != nobody) {
			s.ScheduleRanked(0, wake, at, shiftRank)
		}
	}
}
