// Package shared has priority queues that many goroutines use at once. Three are those of
// Grammatikakis and Liesche, "Priority Queues and Sorting Methods for Parallel Simulation": a [DPQ]
// passes messages between goroutines, an [RCPQ] is a heap with a lock for each item, and a [BCPQ]
// has a lock for each of its sorted lists. On few cores a [Mutex] is the one to use:
// docs/papers/parallel.md has the figures.
//
// # Order
//
// The item with the lowest priority value leaves first, and is called the first item. Equal
// priorities leave in insertion order, -0 is equal to +0, and the infinities are ordinary
// priorities.
//
// Every queue is linearizable. Each call of Insert, DeleteMin, DeleteMax and Close
// takes effect at one instant between its start and its return, and the results are those of a
// serial queue that gets the calls in the order of those instants. So DeleteMin never
// passes over an item whose Insert had returned before it began, and reports [ErrEmpty] only if
// the queue was empty at some instant. Calls that overlap may take effect in any order, which
// can differ from run to run.
package shared

import (
	"errors"
	"fmt"
	"slices"
)

// The errors of a [Queue]. A call that fails changes nothing.
var (
	ErrEmpty  = errors.New("the queue is empty")
	ErrClosed = errors.New("the queue is closed")
	ErrNaN    = errors.New("the priority is NaN; use a number or an infinity")
)

// makeItems returns a slice of n items. It returns nil if n is 0, as Close must.
func makeItems[T any](n int) []Item[T] { return slices.Grow([]Item[T](nil), n)[:n] }

// emptyError returns the error of a deletion that finds no item.
func emptyError(closed bool) error {
	if closed {
		return ErrClosed
	}
	return ErrEmpty
}

// An Item is a value with its priority.
type Item[T any] struct {
	Priority float64
	Value    T
}

// A Queue may be called from any number of goroutines. It grows as long as there is memory,
// and does not shrink. Make one with its constructor, and do not copy it.
type Queue[T any] interface {
	// Insert adds an item, or returns ErrNaN or ErrClosed.
	Insert(priority float64, value T) error
	// DeleteMin removes and returns the first item, or returns ErrEmpty or ErrClosed.
	// It does not wait for an item.
	DeleteMin() (Item[T], error)
	// Len returns the number of items. It is exact if no other call is in progress.
	Len() int
	// Close removes and returns all items, in order, and ends the queue's goroutines.
	// It returns nil if there are none, as a second Close does.
	Close() []Item[T]
}

// MaxWorkers is the maximum number of workers of a [DPQ] or a [BCPQ].
const MaxWorkers = 64

func checkWorkers(workers int) error {
	if workers < 1 || workers > MaxWorkers {
		return fmt.Errorf("the number of workers is %d; use 1 to %d", workers, MaxWorkers)
	}
	return nil
}
