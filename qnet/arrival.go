package qnet

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// startClass schedules the first event of a class. For a closed class it is a populate event, which
// brings in the population one customer at a time. For an open class it is an arrival without a
// customer, which draws and schedules the first real arrival. A class whose pace is always 0 gets no
// event.
func (m *model) startClass(s *sim.Sim, class int) {
	kind, id := arrive, eventID(int(emptyArrival), class)
	switch src := &m.sources[class]; {
	case src.population > 0:
		kind, id = populate, eventID(src.population, class)
	case src.pace.end > 0 && src.dailyProgress == 0: // it has a pace, which is 0 all day
		return
	}
	s.ScheduleRanked(0, kind, id, moveRank(class))
}

// arrive handles an arrival from outside at dest. It schedules the class's next arrival, and creates the
// customer unless dest is [emptyArrival]. It returns the [task] that remains: a move if dest is a [flow],
// and otherwise an arriveIndirect.
func (m *model) arrive(s *sim.Sim, dest destination, class int) task {
	next := m.nextArrival(class)
	if next.time >= m.drainAt { // nobody arrives once the network drains
		next.time = math.Inf(1)
	}
	s.ScheduleRankedAt(next.time, arrive, eventID(int(next.dest), class), moveRank(class)+1)
	t := task{move, nobody, int(dest)}
	if dest != emptyArrival {
		t.customer = m.newCustomer(s, class)
	}
	if dest >= leave { // not a flow: either emptyArrival, or a choice that handleRare must make
		t.kind = arriveIndirect
	}
	return t
}

// enter handles a populate or reenter task: a customer of a closed class enters the network. It returns
// the customer's move to its first station, or no task if the customer must wait outside for room there.
// While the network drains, the customer is removed instead. For populate, t.customer is not a customer,
// but the number of customers who are still to enter.
func (m *model) enter(s *sim.Sim, t task) task {
	id, class := t.customer, t.index
	if m.draining {
		m.free(id)
		return task{kind: none}
	}
	if t.kind == populate {
		if remaining := t.customer - 1; remaining > 0 {
			s.ScheduleRanked(0, populate, eventID(remaining, class), moveRank(class))
		}
		id = m.newCustomer(s, class)
	}
	c := &m.customers[id]
	c.entered = s.Now()
	flow := m.flowOf(m.nextArrival(class).dest) // only the first station is wanted of this draw
	if st := m.stationOf(flow); st.full() {
		c.at, c.dest = outside, destination(flow)
		m.linkBefore(st.roomWaiters, id)
		return task{kind: none}
	}
	return task{move, id, flow}
}
