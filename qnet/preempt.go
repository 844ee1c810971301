package qnet

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// victim returns the customer in service whom one in the line may displace, or
// nobody. It is the last to have begun, of the lowest priority.
func (m *model) victim(st *station) int {
	if st.preempt == NoPreemption {
		return nobody
	}
	first, lowest := st.lines, st.lines+st.levels-1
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

// preempt sends a station's victim to the front of its line, and reports whether there is one.
func (m *model) preempt(s *sim.Sim, at int) bool {
	st := &m.stations[at]
	id := m.victim(st)
	if id == nobody {
		return false
	}
	c := &m.customers[id]
	rest := c.began + c.work - s.Now()
	if rest == 0 { // a shift has begun just ahead of its completion
		return false
	}
	s.Cancel(complete, idOf(id, at))
	st.preemptions.Inc()
	if st.preempt == Resume {
		c.work = rest
	}
	c.waited, c.patience = c.waited-s.Now(), math.Inf(1)
	m.unlink(id)
	m.linkBefore(m.customers[c.line].next, id)
	return true
}
