package qnet

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/sim"
)

// Every list of customers is a ring: a circular, doubly linked list through m.customers. The first elements
// of m.customers are not customers but the rings' sentinel heads, and a ring is known by the index of its head.
// So no operation has a special case, and a customer who gives up is unlinked in constant time.

// nobody stands for no customer, or no ring. The element at that index is neither a customer nor a head.
const nobody = 0

// join links the element before to the element after, in both directions.
func (m *model) join(before, after int) {
	m.customers[before].next = after
	m.customers[after].prev = before
}

// linkBefore inserts customer id just ahead of the element after. If after is a ring's head, that puts
// the customer at the back of the ring.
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

// newCustomer takes an element from the free list for a customer who enters now, and returns its
// index. If the list is empty it calls grow, which may panic, and may move m.customers.
func (m *model) newCustomer(s *sim.Sim, class int) int {
	if intrinsic.Seldom(m.freeList == nobody) {
		m.grow()
	}
	id := m.freeList
	c := &m.customers[id]
	m.freeList, c.entered, c.class = c.next, s.Now(), class
	return id
}

// grow doubles m.customers, up to the limit. At the limit it panics, which fails the replication.
func (m *model) grow() {
	had := len(m.customers)
	if had >= m.limit {
		panic(m.overflow())
	}
	intrinsic.Grow(&m.customers, min(2*had, m.limit))
	m.freeFrom(had)
}

// freeFrom replaces the free list by m.customers[first:]. Those elements must be zero, so that the last
// links to nobody.
func (m *model) freeFrom(first int) {
	m.freeList = first
	for i := first + 1; i < len(m.customers); i++ {
		m.customers[i-1].next = i
	}
}

// overflow returns the error for too many customers. It names the station that has the most.
func (m *model) overflow() error {
	worst, present := 0, func(i int) float64 { return m.stations[i].waiting + m.stations[i].busy }
	for i := range m.stations {
		if present(i) > present(worst) {
			worst = i
		}
	}
	return fmt.Errorf("the network is past its limit of %s, and %.0f of them are at station %q; "+
		"if its queue grows without bound, give it more servers, a capacity or patience, and otherwise raise the run's limit",
		plural.Count(m.limit-m.info.rings, "customer"), present(worst), m.info.stations[worst].name)
}

// drop removes a customer who was turned away or has given up. A customer of a closed class enters
// again.
func (m *model) drop(s *sim.Sim, id int) {
	if class := m.customers[id].class; intrinsic.Seldom(m.sources[class].population > 0) {
		s.ScheduleRanked(0, reenter, eventID(id, class), moveRank(class))
		return
	}
	m.free(id)
}

// free puts a customer's element on the free list.
func (m *model) free(id int) { m.customers[id].next, m.freeList = m.freeList, id }
