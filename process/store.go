package process

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/sim"
)

// A Store holds values, such as parts or messages, and gives them out first in, first out. In lanes, T may
// contain only numbers, booleans and IDs.
//
// A Store in the field belt reports belt.length, the mean number of its values. For those who get, it reports belt.get.queue,
// the mean length of their line, and belt.get.wait, the mean wait of the calls that have succeeded. belt.put.queue
// and belt.put.wait are the same for those who put.
type Store[T any] struct {
	// Capacity is the most values that it can hold, or 0 for as many as [sim.Options.Limit] allows. It must
	// not change once the store is in use.
	Capacity int

	values sim.Line[T]
	storeLines
}

// Len returns the number of values in the store.
func (s *Store[T]) Len() int { return s.length.Value() }

// Put waits until there is room, and adds a value.
func (s *Store[T]) Put(p Proc, x T) bool {
	if !s.awaitRoom(p, intrinsic.Address(s), &s.Capacity) {
		return false
	}
	s.values.Push(x)
	return true
}

// Get waits until there is a value, and removes the oldest.
func (s *Store[T]) Get(p Proc) (x T, ok bool) {
	if !s.awaitValue(p, intrinsic.Address(s)) {
		return x, false
	}
	return s.values.Pop(), true
}

// A PriorityStore is a [Store] that gives out the value with the highest priority, and of equal ones the oldest.
type PriorityStore[T any] struct {
	// Capacity is as for a Store.
	Capacity int

	values sim.PriorityLine[T]
	storeLines
}

// Len returns the number of values in the store.
func (s *PriorityStore[T]) Len() int { return s.length.Value() }

// Put waits until there is room, and adds a value with a priority. That is the value's own, and has no effect on the
// wait. Put panics if it is NaN.
func (s *PriorityStore[T]) Put(p Proc, priority float64, x T) bool {
	if !s.awaitRoom(p, intrinsic.Address(s), &s.Capacity) {
		return false
	}
	s.values.Push(priority, x)
	return true
}

// Get waits until there is a value, and removes the one with the highest priority.
func (s *PriorityStore[T]) Get(p Proc) (x T, ok bool) {
	if !s.awaitValue(p, intrinsic.Address(s)) {
		return x, false
	}
	return s.values.Pop(), true
}

// storeLines is all of a store but its values. store is the store's address in its methods.
type storeLines struct {
	length   procrt.Count
	get, put line
	home     procrt.Home
}

// awaitRoom waits for room, and counts the value that the caller must then add.
func (l *storeLines) awaitRoom(p Proc, store int64, capacity *int) bool {
	p.checkNotCopied(l.home, store)
	switch {
	case *capacity == 0:
		p.clearOutcome()
		l.put.wait.Add(0)
	case *capacity < 0:
		p.blame(store)
		panic(fmt.Sprintf("process: the Capacity is %d; use 1 or more, or 0 for no limit", *capacity))
	case !l.put.await(p, "waits to put into", store, func(isFirst bool) bool { return isFirst && l.length.Value() < *capacity }):
		return false
	}
	if intrinsic.OutsideKernel() && l.length.Value() >= p.scheduler.Limit { // in a kernel, the line of values fails next
		p.blame(store)
		panic(fmt.Sprintf("process: the store is past its limit of %d values; see whether it grows without bound, or raise Options.Limit", p.scheduler.Limit))
	}
	l.length.Add(p.Now(), 1)
	l.get.wakeFirst(p.scheduler)
	l.put.wakeFirstIf(p.scheduler, l.length.Value() < *capacity)
	return true
}

// awaitValue waits for a value, and counts it as gone. The caller must then remove it.
func (l *storeLines) awaitValue(p Proc, store int64) bool {
	p.checkNotCopied(l.home, store)
	if !l.get.await(p, "waits to get from", store, func(isFirst bool) bool { return isFirst && l.length.Value() > 0 }) {
		return false
	}
	l.length.Add(p.Now(), -1)
	l.put.wakeFirst(p.scheduler)
	l.get.wakeFirstIf(p.scheduler, l.length.Value() > 0)
	return true
}
