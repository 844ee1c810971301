// Package skiplist is a vector of priority queues kept as Pugh's skip lists.
//
// An insertion is expected to take time in proportion to the logarithm of the length, and a
// deletion constant time. The list is written once, for one lane, in list.go, and the command unify
// generates a SIMD kernel from each method there that is marked //lockstep:unify. A method that is
// also marked //lockstep:profile gets a second form, which counts its basic blocks.
package skiplist

//go:generate go tool unify

import (
	"github.com/lockstep/lockstep/internal/queue/adapter"
	"github.com/lockstep/lockstep/unified"
)

// A List is a vector of skip lists. It has the methods of [unified.Queue] and
// [unified.Profiler].
type List struct{ *vector }

// vector is an alias so that the embedded field is not exported.
type vector = adapter.Unified

var (
	_ unified.Queue    = (*List)(nil)
	_ unified.Profiler = (*List)(nil)
)

// New returns width empty skip lists with room for capacity events each. They
// grow as needed. It fails if an argument is past the limits in package unified,
// if there is not enough memory, or if cpufeat.Active fails.
func New(width, capacity int) (*List, error) {
	q, err := adapter.NewUnified[list]("skiplist.New", width, capacity, newListLanes)
	if err != nil {
		return nil, err
	}
	return &List{q}, nil
}
