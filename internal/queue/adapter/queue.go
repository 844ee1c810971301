// Package adapter adapts a scalar priority queue, which is written for one lane, to [unified.Queue].
// The scalar queue only has to order its events. The adapter keeps the lanes' lengths, checks the
// arguments and grows the storage.
//
// [NewUnified] is for a scalar queue that the command unify has compiled to SIMD kernels.
// [NewQueue] takes any implementation of [Lanes], such as a loop over the lanes.
package adapter

import (
	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A Scalar is one lane's queue. Its zero value is empty and has capacity 0. Its methods check
// nothing.
type Scalar interface {
	// Grow enlarges the queue to hold capacity events in all.
	Grow(capacity int)
	// Insert adds an event. The queue must not be full, and time must not be NaN.
	Insert(time float64, id uint32)
	// DeleteMin removes and returns the earliest event. The queue must not be empty.
	DeleteMin() (time float64, id uint32)
}

// Pointer is the constraint on a pointer to a scalar queue of type T: a [Scalar] with the two
// further methods that the adapter needs.
type Pointer[T any] interface {
	*T
	Scalar
	// Min returns the earliest event. The queue must not be empty.
	Min() (time float64, id uint32)
	// Reset empties the queue, and keeps its capacity. Grow must have been called before.
	Reset()
}

// maxEventBytes is the maximum memory that a Scalar may use for each event of its capacity.
const maxEventBytes = 32

// Lanes is a vector of scalar queues. Each method calls the scalar method of the same name in each
// active lane, with that lane's elements of time and id as arguments or results.
type Lanes interface {
	Insert(active lanes.Mask, time []float64, id []uint32)
	DeleteMin(active lanes.Mask, time []float64, id []uint32)
	Min(active lanes.Mask, time []float64, id []uint32)
	Reset(active lanes.Mask)
}

// A Queue is a [unified.Queue] made of a scalar queue in each lane.
type Queue struct {
	*state // a pointer, so that a copy refers to the same queue and never to stale storage
}

type state struct {
	core      queue.Core
	count     frame.CountInsert // the arguments of the kernel that checks an insertion and adds to the lengths
	lanes     Lanes
	growLanes func(capacity int) // calls Grow in every lane; its first call makes the lanes
	newScalar func() Scalar      // for ScalarOf
}

// NewQueue returns width empty queues with room for capacity events each. It calls newLanes once,
// to make the scalar queues. constructor is the name of the calling function, for error messages.
func NewQueue[T any, P Pointer[T], L interface {
	Lanes
	WithLane(lane int, f func(*T))
}](constructor string, width, capacity int, newLanes func(width int) L) (*Queue, error) {
	q := &Queue{&state{newScalar: func() Scalar { return P(new(T)) }}}
	var all L
	q.growLanes = func(capacity int) {
		if q.lanes == nil {
			all = newLanes(width) // not earlier, because Init must check the width first
			q.lanes = all
		}
		grow := func(s *T) { P(s).Grow(capacity) }
		for lane := range width {
			all.WithLane(lane, grow)
		}
	}
	if err := q.core.Init(constructor, width, capacity, q.grow); err != nil {
		return nil, err
	}
	q.count.Used, q.count.Holes = q.core.Used, q.core.Holes
	return q, nil
}

func (q *Queue) grow(capacity int) error {
	if err := mem.Check(maxEventBytes * uint64(q.core.Width) * uint64(capacity)); err != nil {
		return err
	}
	q.growLanes(capacity)
	return nil
}

// Grown returns a copy of nodes, extended with zero nodes to length n. It is for a Scalar's Grow.
func Grown[Node any](nodes []Node, n int) []Node {
	grown := make([]Node, n)
	bulk.Clear(grown) // the system counts memory as used only once it is written, and mem.Check relies on that count
	bulk.Copy(grown, nodes)
	return grown
}

func (q *Queue) scalar() Scalar { return q.newScalar() }

// ScalarOf returns a new, empty scalar queue of the type that q has in each lane, or nil if this
// package did not make q. Benchmarks use it to time the same structure without lanes.
func ScalarOf(q unified.Queue) Scalar {
	if adapted, ok := q.(interface{ scalar() Scalar }); ok {
		return adapted.scalar()
	}
	return nil
}

// Lanes returns the width.
func (q *Queue) Lanes() int { return q.core.Width }

// Len returns the number of events in a lane.
func (q *Queue) Len(lane int) int { return q.core.Len(lane) }

// Insert adds an event to each active lane.
func (q *Queue) Insert(active lanes.Mask, time []float64, id []uint32) error {
	c := &q.core
	c.CheckEvents("Insert", time, id)
	k := &q.count
	k.Resume, k.Active, k.Time, k.ID, k.Capacity = 0, c.MaskWords("Insert", "active", active), time, id, int64(c.Capacity)
	for asm.CountInsert(c.ISA, k) != exit.Done {
		if err := c.GrowOrReject(k.Exit, k.Lane, q.grow); err != nil {
			return err
		}
		k.Capacity = int64(c.Capacity)
	}
	q.lanes.Insert(active, time, id)
	return nil
}

// DeleteMin removes and returns each active lane's earliest event.
func (q *Queue) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	q.findAndCount("DeleteMin", active, found, time, id, 1)
	q.lanes.DeleteMin(found, time, id)
	return found.Any()
}

// Min returns each active lane's earliest event.
func (q *Queue) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	q.findAndCount("Min", active, found, time, id, 0)
	q.lanes.Min(found, time, id)
	return found.Any()
}

// findAndCount checks the arguments of the named method, and sets found to the active lanes that
// have an event. It subtracts removed, which is 0 or 1, from the lengths of those lanes.
func (q *Queue) findAndCount(method string, active, found lanes.Mask, time []float64, id []uint32, removed int64) {
	c := &q.core
	c.CheckEvents(method, time, id)
	asm.CountDelete(c.ISA, &frame.CountDelete{Active: c.MaskWords(method, "active", active), Found: c.MaskWords(method, "found", found), Used: c.Used, Removed: removed})
}

// Reset empties the active lanes.
func (q *Queue) Reset(active lanes.Mask) {
	q.core.Reset(active, func(_, _ int) {}) // checks the mask, and zeroes the lengths
	q.lanes.Reset(active)
}
