package qnet

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// victim returns the customer in service whom the first waiting customer may preempt, or nobody. Of
// those with the lowest priority, it is the one whose service began last.
func (m *model) victim(st *station) int {
	if st.preempt == NoPreemption {
		return nobody
	}
	// A station has one waiting line for each priority, from the highest down, and after those as many
	// rings of the customers in service, in the order in which they began.
	first, lowest := st.firstLine, st.firstLine+st.levels-1
	for first < lowest && m.isEmpty(first) {
		first++
	}
	for line := lowest; line > first; line-- {
		serving := line + st.levels
		if last := m.customers[serving].prev; last != serving {
			return last
		}
	}
	return nobody
}

// preempt interrupts the service of a station's victim, and puts the victim at the front of its line. It
// reports whether it has done so. The caller updates the station's counts of waiting and busy customers.
func (m *model) preempt(s *sim.Sim, at int) bool {
	st := &m.stations[at]
	id := m.victim(st)
	if id == nobody {
		return false
	}
	c := &m.customers[id]
	rest := c.began + c.work - s.Now()
	if rest == 0 { // the service ends at this instant; only a change of shift comes before its completion
		return false
	}
	s.Cancel(complete, eventID(id, at))
	st.preemptions.Inc()
	if st.preempt == Resume {
		c.work = rest
	}
	c.waited, c.patience = c.waited-s.Now(), math.Inf(1) // it waits again, and never gives up
	m.unlink(id)
	m.linkBefore(m.customers[c.line].next, id)
	return true
}
