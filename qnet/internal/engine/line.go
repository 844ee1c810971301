package engine

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A line holds the customers of one priority who wait at a station, in the order in which they will be
// served. So the discipline matters only when a customer joins.
//
// A customer who gives up is removed lazily: it leaves the pool, and its waiter is skipped later.
type line struct {
	impatient bool // some class in it has a patience
	waiters   sim.Line[waiter]
	stale     int // how many waiters have given up
}

// A waiter is a customer, and the service time that it needs when its service begins or resumes.
type waiter struct {
	customer int
	work     float64
}

func (l *line) isEmpty() bool { return l.waiters.Len() == l.stale }

// A randomOrder is the stream of a station that serves in random order.
type randomOrder struct {
	order random.Stream
	name  string `sim:",label"`
}

// join puts customer id in the line for its visit, and schedules the end of its patience.
func (m *General) join(s *sim.Sim, id int, v visit) {
	l := &m.flows[v.line].line
	l.waiters.Push(waiter{id, v.work})
	isAtLimit := l.waiters.Len() >= m.limit
	if v.patience <= math.MaxFloat64 { // it is finite
		s.ScheduleRanked(v.patience, giveUp, id, giveUpRank)
	}
	if intrinsic.Seldom(v.reorders) {
		m.reorder(int(v.place.station), v.line)
	}
	if intrinsic.Seldom(isAtLimit) {
		m.dropStale(v.line)
	}
}

// reorder moves the last waiter of a line to where the station's discipline, which is not FIFO, wants it.
//
// For random order it takes a step of the Fisher–Yates shuffle. The line is then always a uniformly random
// permutation, so serving its first waiter is the same as drawing one. Interrupted customers stay in front.
func (m *General) reorder(at, owner int) {
	st, waiters := &m.stations[at], &m.flows[owner].line.waiters
	if st.discipline == LIFO {
		waiters.PushFront(waiters.PopBack())
		return
	}
	last := waiters.Len() - 1
	for {
		i := m.orders[st.order].order.IntN(last + 1)
		other := waiters.At(i)
		if !m.customers.Has(other.customer) || !m.customers.At(other.customer).isInterrupted() {
			waiters.Set(i, waiters.At(last))
			waiters.Set(last, other)
			return
		}
	}
}

// dequeue removes the next customer to be served from a station's lines, ends its wait, and cancels any giveUp
// event. Some customer must be waiting. It also returns the flow that holds the customer's line.
func (m *General) dequeue(s *sim.Sim, st *station) (w waiter, owner int) {
	var impatient bool
	for {
		owner = st.nextLine
		l := &m.flows[owner].line
		length := l.waiters.Len()
		if length <= 1 {
			st.nextLine++
		}
		if length == 0 {
			continue
		}
		w, impatient = l.waiters.Pop(), l.impatient
		if !impatient || m.customers.Has(w.customer) {
			break
		}
		l.stale--
	}
	m.customers.At(w.customer).waited += s.Now()
	if impatient {
		s.Cancel(giveUp, w.customer)
	}
	return w, owner
}

// abandon notes that a customer in the line of the flow owner has given up, and has left the pool. It drops the
// stale waiters once they are over a fifth of a long line.
func (m *General) abandon(owner int) {
	const fewStale = 16
	l := &m.flows[owner].line
	l.stale++
	if intrinsic.Seldom(l.stale > fewStale && 5*l.stale > l.waiters.Len()) {
		m.dropStale(owner)
	}
}

// dropStale removes the stale waiters from a line. That must also happen when the line is as long as the limit on
// customers, since package sim has the same limit for a line.
func (m *General) dropStale(owner int) {
	l, kept := &m.flows[owner].line, 0
	for i := range l.waiters.Len() {
		if w := l.waiters.At(i); m.customers.Has(w.customer) {
			l.waiters.Set(kept, w)
			kept++
		}
	}
	for ; l.stale > 0; l.stale-- {
		l.waiters.PopBack()
	}
}

// willGiveUp reports whether the patience of some customer at a station is running.
func (m *model[S, F, C]) willGiveUp(st *station) bool {
	for owner := st.flows.first; owner < st.flows.end; owner++ {
		l := &m.flows[owner].line
		for i := 0; l.impatient && i < l.waiters.Len(); i++ {
			if id := l.waiters.At(i).customer; m.customers.Has(id) {
				if c := m.customers.At(id); !c.isInterrupted() && m.flows[c.place.flow].impatient {
					return true
				}
			}
		}
	}
	return false
}
