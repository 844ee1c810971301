package qnet

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// startClass schedules the first event of a class. For a closed class, that brings in the population.
// For an open class it is an arrival without a customer, which draws and schedules the first real one.
// A class whose pace is always 0 gets no event.
func (m *model) startClass(s *sim.Sim, class int) {
	kind, id := arrive, eventID(int(leave), class)
	switch src := &m.sources[class]; {
	case src.population > 0:
		kind, id = populate, eventID(src.population, class)
	case src.pace.end > 0 && src.dailyProgress == 0:
		return
	}
	s.ScheduleRanked(0, kind, id, moveRank(class))
}

// arrive handles an arrival from outside whose destination is w. It schedules the class's next
// arrival, creates the customer unless the arrival is empty, and returns the task that remains.
func (m *model) arrive(s *sim.Sim, w destination, class int) task {
	next := m.nextArrival(class)
	if next.time >= m.drainAt {
		next.time = math.Inf(1)
	}
	s.ScheduleRankedAt(next.time, arrive, eventID(int(next.dest), class), moveRank(class)+1)
	t := task{move, nobody, int(w)}
	if w != leave {
		t.customer = m.newCustomer(s, class)
	}
	if w >= leave {
		t.kind = arriveIndirect
	}
	return t
}

// enter handles a populate or reenter task: a customer of a closed class enters the network. It
// returns the customer's move to its first station, or no task if the customer must wait outside for
// room there. While the network drains, the customer is removed instead.
func (m *model) enter(s *sim.Sim, t task) task {
	id, class := t.customer, t.index
	if m.draining {
		m.free(id)
		return task{kind: none}
	}
	if t.kind == populate {
		if rest := t.customer - 1; rest > 0 {
			s.ScheduleRanked(0, populate, eventID(rest, class), moveRank(class))
		}
		id = m.newCustomer(s, class)
	}
	c := &m.customers[id]
	c.entered = s.Now()
	flow := m.flowOf(m.nextArrival(class).dest)
	if st := m.stationOf(flow); st.full() {
		c.at, c.dest = outside, destination(flow)
		m.linkBefore(st.roomWaiters, id)
		return task{kind: none}
	}
	return task{move, id, flow}
}
