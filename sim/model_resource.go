package sim

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// A Resource is a number of identical servers, and a line of the customers who wait for one.
// A value of type T identifies a customer, and is often an event's id. A Resource must not be
// copied once it is in use.
//
// A model calls Join when a customer arrives, and Release when a service ends. Neither starts a
// service. After each of them, the model must call Serve, which gives a free server to the first in line.
//
// A Resource in the field desk reports four metrics: desk.utilization, the busy
// share of the servers; desk.queue, the mean length of the line; desk.wait, the mean
// wait of the customers whose service began; and desk.unfinished, the number still in
// the line at the end. The result has a warning if those are many: see [Report.AddUnfinished].
type Resource[T comparable] struct {
	// Servers must be set before the first call, to 1 or more, and must not change afterwards.
	Servers int

	busy        int
	waited      float64 // see LastWait
	line        Line[waiter[T]]
	prioritized bool // some customer has had a priority other than 0

	utilization, queue Level
	wait               Tally
}

type waiter[T any] struct {
	customer        T
	since, priority float64
}

// Busy returns the number of servers that are in use.
func (r *Resource[T]) Busy() int { return r.busy }

// Waiting returns the number of customers in the line.
func (r *Resource[T]) Waiting() int { return r.line.Len() }

// LastWait returns the waiting time of the customer whom Serve last returned.
func (r *Resource[T]) LastWait() float64 { return r.waited }

// Join puts a customer into the line, with a priority of 0.
func (r *Resource[T]) Join(s *Sim, customer T) { r.JoinWithPriority(s, customer, 0) }

// JoinWithPriority puts a customer into the line, ahead of those with a lower
// priority. Its cost is linear in the number of customers passed. It panics on NaN.
func (r *Resource[T]) JoinWithPriority(s *Sim, customer T, priority float64) {
	if r.Servers < 1 {
		panic(fmt.Sprintf("sim: a Resource has %d servers; set its Servers to 1 or more", r.Servers))
	}
	checkPriority(priority)
	if priority != 0 {
		r.prioritized = true
	}
	w, line := waiter[T]{customer, s.Now(), priority}, &r.line.ring
	r.line.Push(w)
	if intrinsic.Seldom(r.prioritized) {
		for i := line.To - 1; i != line.From && line.At(i-1).priority < priority; i-- {
			*line.At(i), *line.At(i - 1) = *line.At(i - 1), w
		}
	}
	r.queue.setUnchecked(s, r.queue.Value()+1)
}

// Serve gives a free server to the first customer in the line, and returns that
// customer. It reports false if no server is free or nobody waits.
func (r *Resource[T]) Serve(s *Sim) (customer T, ok bool) {
	if r.busy >= r.Servers || r.line.Len() == 0 {
		return customer, false
	}
	w := r.line.Pop()
	r.queue.setUnchecked(s, r.queue.Value()-1)
	r.waited = s.Now() - w.since
	r.wait.Add(r.waited)
	r.setBusy(s, r.busy+1)
	return w.customer, true
}

// Release frees a server. It panics if none is busy.
func (r *Resource[T]) Release(s *Sim) {
	if r.busy == 0 {
		panic("sim: Release finds no busy server; call it once for each customer that Serve returns")
	}
	r.setBusy(s, r.busy-1)
}

// Leave takes a customer out of the line, and reports whether the customer was there.
// Its cost is linear in the number of customers ahead. That customer's wait is not recorded.
func (r *Resource[T]) Leave(s *Sim, customer T) bool {
	i := 0
	for i < r.line.Len() && r.line.At(i).customer != customer {
		i++
	}
	if i == r.line.Len() {
		return false
	}
	r.line.Remove(i)
	r.queue.setUnchecked(s, r.queue.Value()-1)
	return true
}

func (r *Resource[T]) setBusy(s *Sim, busy int) {
	r.busy = busy
	r.utilization.setUnchecked(s, float64(busy)/float64(r.Servers))
}
