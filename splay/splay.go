// Package splay is a vector of priority queues kept as top-down splay trees,
// after Sleator and Tarjan, "Self-Adjusting Binary Trees".
//
// An operation takes amortized time in proportion to the logarithm of the length. The tree is
// written once, for one lane, in tree.go, and the command unify generates a SIMD kernel from each
// method there that is marked //lockstep:unify. A method that is also marked //lockstep:profile
// gets a second form, which counts its basic blocks.
package splay

//go:generate go tool unify

import (
	"github.com/lockstep/lockstep/internal/queue/adapter"
	"github.com/lockstep/lockstep/unified"
)

// A Tree is a vector of splay trees. It has the methods of [unified.Queue] and
// [unified.Profiler].
type Tree struct{ *vector }

// vector is an alias so that the embedded field is not exported.
type vector = adapter.Unified

var (
	_ unified.Queue    = (*Tree)(nil)
	_ unified.Profiler = (*Tree)(nil)
)

// New returns width empty splay trees with room for capacity events each. They
// grow as needed. It fails if an argument is past the limits in package unified,
// if there is not enough memory, or if cpufeat.Active fails.
func New(width, capacity int) (*Tree, error) {
	q, err := adapter.NewUnified[tree]("splay.New", width, capacity, newTreeLanes)
	if err != nil {
		return nil, err
	}
	return &Tree{q}, nil
}
