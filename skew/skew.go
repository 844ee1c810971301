// Package skew is a vector of priority queues kept as top-down skew heaps, after
// Sleator and Tarjan, "Self-Adjusting Binary Trees".
//
// An operation takes amortized time in proportion to the logarithm of the length. The heap is
// written once, for one lane, in heap.go, and the command unify generates a SIMD kernel from each
// method there that is marked //lockstep:unify. A method that is also marked //lockstep:profile
// gets a second form, which counts its basic blocks.
package skew

//go:generate go tool unify

import (
	"github.com/lockstep/lockstep/internal/queue/adapter"
	"github.com/lockstep/lockstep/unified"
)

// A Heap is a vector of skew heaps. It has the methods of [unified.Queue] and
// [unified.Profiler].
type Heap struct{ *vector }

// vector is an alias so that the embedded field is not exported.
type vector = adapter.Unified

var (
	_ unified.Queue    = (*Heap)(nil)
	_ unified.Profiler = (*Heap)(nil)
)

// New returns width empty skew heaps with room for capacity events each. They
// grow as needed. It fails if an argument is past the limits in package unified,
// if there is not enough memory, or if cpufeat.Active fails.
func New(width, capacity int) (*Heap, error) {
	q, err := adapter.NewUnified[heap]("skew.New", width, capacity, newHeapLanes)
	if err != nil {
		return nil, err
	}
	return &Heap{q}, nil
}
