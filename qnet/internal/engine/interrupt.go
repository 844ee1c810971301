package engine

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// A service is interrupted by a customer of a higher priority, or by the end of a shift. Either takes the
// service of the lowest priority that began last. So a station where that can happen records its services,
// for each priority in the order in which they began. One that has ended is removed lazily.

// A service is the record of one stretch of a customer's service.
type service struct {
	customer int
	due      float64 // the time of its completion
	whole    float64 // the customer's whole service time, of which this stretch may be the rest
	number   float64 // the same as customer.service until the stretch ends
}

func (r service) rest(s *sim.Sim) float64 { return r.due - s.Now() }

// isInterrupted reports whether the customer waits again. Such a customer never gives up.
func (c *customer) isInterrupted() bool { return c.service < 0 }

func (m *General) isRunning(r service) bool {
	return m.customers.Has(r.customer) && m.customers.At(r.customer).service == r.number
}

// recordService records a service that begins now, with the flow that owns the customer's line. The argument
// busy counts the station's occupied servers, this one included.
func (m *General) recordService(s *sim.Sim, w waiter, owner int, busy float64) {
	const fewEnded = 12
	records := &m.flows[owner].inService
	if busy == 1 { // all earlier services have ended
		records.Clear()
	}
	if intrinsic.Seldom(float64(records.Len()) > 2*busy+fewEnded || records.Len() >= m.limit) {
		m.dropEnded(owner)
	}
	c, whole := m.customers.At(w.customer), w.work
	if c.isInterrupted() {
		whole = -c.service
	}
	m.services++
	c.service = m.services
	records.Push(service{w.customer, s.Now() + w.work, whole, m.services})
}

// dropEnded removes the records of the services that have ended.
func (m *General) dropEnded(owner int) {
	records := &m.flows[owner].inService
	for range records.Len() {
		if r := records.Pop(); m.isRunning(r) {
			records.Push(r)
		}
	}
}

// victim returns the service that the first waiting customer of a station may preempt. Its customer is nobody if
// there is none. Some customer must be waiting.
func (m *General) victim(st *station) service {
	if st.lastLine == 0 {
		return service{}
	}
	first := st.nextLine
	for m.flows[first].line.isEmpty() {
		first++
	}
	for owner := int(st.lastLine); owner > first; owner-- {
		for records := &m.flows[owner].inService; records.Len() > 0; records.PopBack() {
			if r := records.At(records.Len() - 1); m.isRunning(r) {
				return r
			}
		}
	}
	return service{}
}

// preempt interrupts the service of a station's victim, and reports whether it has done so. It leaves the
// station's counts of waiting and busy customers as they are.
func (m *General) preempt(s *sim.Sim, st *station) bool {
	r := m.victim(st)
	if r.customer == nobody || r.rest(s) == 0 { // a service that ends at this instant completes instead
		return false
	}
	st.preemptions.Inc()
	m.interrupt(s, r, st.preempt)
	return true
}

// interruptExcess interrupts services until a station's servers suffice for the rest. A service that ends at this
// instant needs no server.
func (m *General) interruptExcess(s *sim.Sim, at int) {
	st := &m.stations[at]
	excess := st.busy.Value() - st.servers
	for owner := st.flows.first; owner < st.flows.end; owner++ {
		m.dropEnded(owner)
		records := &m.flows[owner].inService
		for i := range records.Len() {
			if records.At(i).rest(s) == 0 {
				excess--
			}
		}
	}
	for owner := st.flows.end - 1; owner >= st.flows.first; owner-- {
		records := &m.flows[owner].inService
		for i := records.Len() - 1; i >= 0 && excess > 0; i-- {
			if r := records.At(i); r.rest(s) > 0 {
				m.interrupt(s, r, st.shiftEnd)
				st.interruptions.Inc()
				st.waiting.Add(s, 1)
				st.busy.Add(s, -1)
				st.nextLine = min(st.nextLine, owner)
				excess--
			}
		}
	}
}

// interrupt ends a running service, and puts its customer at the front of its line.
func (m *General) interrupt(s *sim.Sim, r service, how Preemption) {
	s.Cancel(complete, r.customer)
	w := waiter{r.customer, r.whole}
	if how == Resume {
		w.work = r.rest(s)
	}
	c := m.customers.At(r.customer)
	c.waited, c.service = c.waited-s.Now(), -r.whole
	owner := int(m.flows[c.place.flow].lineOwner)
	waiters := &m.flows[owner].line.waiters
	if waiters.PushFront(w); waiters.Len() >= m.limit {
		m.dropStale(owner)
	}
}
