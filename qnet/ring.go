package qnet

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// All lists of customers are rings, linked both ways through m.customers. The first
// elements there are no customers but the rings' heads, by which the rings are known.
// So nothing is a special case, and to give up takes the same time in any line.

// nobody is the index of an element that is neither a customer nor a head.
const nobody = 0

func (m *model) join(before, after int) {
	m.customers[before].next = after
	m.customers[after].prev = before
}

// linkBefore puts a customer ahead of another, or at the back of a ring.
func (m *model) linkBefore(after, id int) {
	a := &m.customers[after]
	before := a.prev
	a.prev = id
	m.customers[before].next = id
	c := &m.customers[id]
	c.next, c.prev = after, before
}

func (m *model) unlink(id int) {
	c := &m.customers[id]
	m.join(c.prev, c.next)
}

func (m *model) isEmpty(ring int) bool { return m.customers[ring].next == ring }

// create returns a new customer.
func (m *model) create(s *sim.Sim, class int) int {
	if intrinsic.Seldom(m.vacant == nobody) {
		m.grow()
	}
	id := m.vacant
	c := &m.customers[id]
	m.vacant, c.born, c.class = c.next, s.Now(), class
	return id
}

func (m *model) grow() {
	had := len(m.customers)
	if had >= m.limit {
		panic(m.overflow())
	}
	intrinsic.Grow(&m.customers, min(2*had, m.limit))
	m.vacateFrom(had)
}

// vacateFrom lists the elements from one on as unused. They are zero.
func (m *model) vacateFrom(first int) {
	m.vacant = first
	for i := first + 1; i < len(m.customers); i++ {
		m.customers[i-1].next = i
	}
}

// overflow says where the customers are, when there are too many.
func (m *model) overflow() error {
	worst, present := 0, func(i int) float64 { return m.stations[i].waiting + m.stations[i].busy }
	for i := range m.stations {
		if present(i) > present(worst) {
			worst = i
		}
	}
	return fmt.Errorf("the network is past its limit of %d customers, and %.0f of them are at station %q; "+
		"if its queue grows without bound, give it more servers, a capacity or patience, and otherwise raise the run's limit",
		m.limit-m.plan.rings, present(worst), m.plan.stations[worst].name)
}

// drop takes a customer who has not been served out of the network. One of a closed class comes back.
func (m *model) drop(s *sim.Sim, id int) {
	if class := m.customers[id].class; intrinsic.Seldom(m.sources[class].population > 0) {
		s.ScheduleRanked(0, reenter, idOf(id, class), moveRank(class))
		return
	}
	m.vacate(id)
}

func (m *model) vacate(id int) { m.customers[id].next, m.vacant = m.vacant, id }
