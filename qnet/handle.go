package qnet

import (
	"github.com/lockstep/lockstep/internal/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// A task is an event as the common code sees it. Its kind is at most giveUp, or else
// wake, or none if there is no more to do.
type task struct {
	kind     sim.Kind
	customer int
	index    int
}

const none = wake + 1

func (m *model) Start(s *sim.Sim) {
	for i := range m.classes {
		m.open(s, i)
	}
	for i := range m.stations {
		if st := &m.stations[i]; st.shifts.end > 0 {
			s.ScheduleRanked(0, shift, i, shiftRank)
		}
	}
}

func (m *model) Handle(s *sim.Sim, e sim.Event) {
	t := task{kind: e.Kind}
	t.customer, t.index = partsOf(e.ID)
	if t.kind == arrive {
		t = m.arrive(s, t.index)
	}
	if intrinsic.Seldom(t.kind > giveUp) {
		if t = m.simplify(s, t); t.kind == none {
			return
		}
	}

	at := t.index
	if t.kind == move {
		at = m.flows[t.index].station
	}
	st := &m.stations[at]
	l, servers, capacity, lines, special := st.load, st.servers, st.capacity, st.lines, st.special
	l.catchUp(s)

	next, work := nobody, 0.0 // the service to start
	switch t.kind {
	case move:
		st.arrivals.Inc()
		v := m.drawVisit(t.index)
		switch c := &m.customers[t.customer]; {
		case l.waiting+l.busy >= capacity:
			st.lost.Inc()
			m.drop(s, t.customer)
		case l.busy < servers:
			c.arrived, c.onward, c.waited, c.work, c.line = s.Now(), v.onward, 0, v.work, v.line
			next, work = t.customer, v.work
		default:
			c.arrived, c.onward, c.waited, c.work, c.line, c.impatient = s.Now(), v.onward, -s.Now(), v.work, v.line, v.impatient
			m.linkBefore(v.line, t.customer)
			l.waiting++
			if v.impatient {
				s.ScheduleRanked(v.patience, giveUp, idOf(t.customer, at), giveUpRank)
			}
		}
	case complete:
		if m.complete(s, t.customer, at, special) {
			l.busy--
		}
	case giveUp:
		st.gaveUp.Inc()
		m.unlink(t.customer)
		m.drop(s, t.customer)
		l.waiting--
	}

	if intrinsic.Seldom(special && t.kind != giveUp && l.busy >= servers && l.waiting > 0 && servers > 0) {
		if m.preempt(s, at) {
			l.waiting++
			servers = l.busy
			l.busy--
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

// A visit is what chance holds for a customer at a station.
type visit struct {
	work, patience float64
	onward         way
	line           int
	impatient      bool
}

// drawVisit draws all of a visit, whatever becomes of the customer. So in each
// scenario the nth of a class to reach a station has the same luck there.
func (m *model) drawVisit(flow int) visit {
	f, r := &m.flows[flow], m.visits[flow].random
	v := visit{work: positive(r.Draw(f.service)), line: f.line, impatient: f.impatient}
	if v.impatient {
		v.patience = positive(r.Draw(f.patience))
	}
	v.onward = m.pick(f.route, &r)
	m.visits[flow].random = r
	return v
}

func positive(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

// call takes the first who waits at a station out of its line.
func (m *model) call(s *sim.Sim, at, line int) (first int, work float64) {
	first = m.customers[line].next
	for ; first == line; first = m.customers[line].next {
		line++
	}
	c := &m.customers[first]
	after, waited, work, impatient := c.next, c.waited, c.work, c.impatient
	m.join(line, after)
	c.waited = waited + s.Now()
	if impatient {
		s.Cancel(giveUp, idOf(first, at))
	}
	return first, work
}

// complete ends a service, and reports whether the customer has left its server.
func (m *model) complete(s *sim.Sim, id, at int, special bool) bool {
	st, c := &m.stations[at], &m.customers[id]
	born, class, arrived, onward, waited := c.born, c.class, c.arrived, c.onward, c.waited
	kind := move
	if intrinsic.Seldom(special || onward < leave) {
		if kind, onward = m.completeSpecial(s, id, at); kind == none {
			return false
		}
	}
	ok := 0.0
	if waited <= st.waitTarget {
		ok = 1
	}
	st.sojourn.Add(s.Now() - arrived)
	st.ok.Add(ok)
	st.waits.Add(waited)
	if onward == leave {
		m.classes[class].record(s, born)
		m.dropFrom(s, id, class)
		return true
	}
	rank := moveRank(class)
	if kind == admit {
		rank = completeRank
	}
	s.ScheduleRanked(0, kind, idOf(id, int(onward)), rank)
	return true
}

func (c *class) record(s *sim.Sim, born float64) {
	c.served.Inc()
	c.sojourn.Add(s.Now() - born)
}

// simplify does what is peculiar to a rare event, and returns what is left of it.
func (m *model) simplify(s *sim.Sim, t task) task {
	switch t.kind {
	case follow, reenter:
		return m.enter(s, t)
	case choose:
		return task{move, t.customer, m.shortest(m.forks[t.index].flows)}
	case push:
		m.push(s, t.customer)
		t.kind = none
	case release:
		t.kind = complete
	case admit:
		m.stations[m.flows[t.index].station].capacity++
		t.kind = move
	case shift:
		m.changeShift(s, t.index)
		t.kind = wake
	}
	return t
}

// followUp does what an event leaves to do at a special station.
func (m *model) followUp(s *sim.Sim, at, started int) {
	st := &m.stations[at]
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
