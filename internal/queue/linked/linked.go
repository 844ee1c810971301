// Package linked makes a vector of queues out of a scalar queue, which unify has
// given lanes or which is called lane by lane. The scalar queue need only order its
// events: lengths, checks and growth are seen to here.
package linked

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

// A Scalar is one lane's queue. Its zero value is empty and has no room.
type Scalar interface {
	// Grow makes room for so many events in all.
	Grow(capacity int)
	// Insert needs room for the event, and a time that is not NaN.
	Insert(time float64, id uint32)
	// DeleteMin needs an event.
	DeleteMin() (time float64, id uint32)
}

// Pointer is a pointer to a whole scalar queue T.
type Pointer[T any] interface {
	*T
	Scalar
	// Min needs an event.
	Min() (time float64, id uint32)
	// Reset empties the queue, and keeps its room. It needs some.
	Reset()
}

// slotBytes is the most memory that a Scalar takes for an event.
const slotBytes = 32

// Lanes is a scalar queue's methods for many lanes at once.
type Lanes interface {
	Insert(active lanes.Mask, time []float64, id []uint32)
	DeleteMin(active lanes.Mask, time []float64, id []uint32)
	Min(active lanes.Mask, time []float64, id []uint32)
	Reset(active lanes.Mask)
}

// A Queue is a [unified.Queue].
type Queue struct {
	*state // so that a copy is the same queue, not one with stale storage
}

type state struct {
	core      queue.Core
	admit     frame.Admit
	lanes     Lanes
	growLanes func(capacity int)
	newScalar func() Scalar
}

func NewQueue[T any, P Pointer[T], L interface {
	Lanes
	WithLane(lane int, f func(*T))
}](constructor string, width, capacity int, newLanes func(width int) L) (*Queue, error) {
	q := &Queue{&state{newScalar: func() Scalar { return P(new(T)) }}}
	var all L
	q.growLanes = func(capacity int) {
		if q.lanes == nil {
			all = newLanes(width) // only now is the width known to be sound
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
	q.admit.Used, q.admit.Vacant = q.core.Used, q.core.Vacant
	return q, nil
}

func (q *Queue) grow(capacity int) error {
	if err := mem.Check(slotBytes * uint64(q.core.Width) * uint64(capacity)); err != nil {
		return err
	}
	q.growLanes(capacity)
	return nil
}

// Grown returns a copy of some nodes, with zero nodes behind them to make n.
func Grown[Node any](nodes []Node, n int) []Node {
	grown := make([]Node, n)
	bulk.Clear(grown) // the system counts memory as used only once it is written, and mem.Check goes by that
	bulk.Copy(grown, nodes)
	return grown
}

func (q *Queue) scalar() Scalar { return q.newScalar() }

// ScalarOf returns a new queue of the kind that q has in each lane, or nil if q
// is not made by this package.
func ScalarOf(q unified.Queue) Scalar {
	if own, ok := q.(interface{ scalar() Scalar }); ok {
		return own.scalar()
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
	k := &q.admit
	k.Resume, k.Active, k.Time, k.ID, k.Capacity = 0, c.Mask("Insert", "active", active), time, id, int64(c.Capacity)
	for asm.Admit(c.ISA, k) != exit.Done {
		if err := c.Remedy(k.Exit, k.Lane, q.grow); err != nil {
			return err
		}
		k.Capacity = int64(c.Capacity)
	}
	q.lanes.Insert(active, time, id)
	return nil
}

// DeleteMin removes and returns each active lane's earliest event.
func (q *Queue) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	q.find("DeleteMin", active, found, time, id, 1)
	q.lanes.DeleteMin(found, time, id)
	return found.Any()
}

// Min returns each active lane's earliest event.
func (q *Queue) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	q.find("Min", active, found, time, id, 0)
	q.lanes.Min(found, time, id)
	return found.Any()
}

// find sets found to the active lanes that have an event, and takes so many off their lengths.
func (q *Queue) find(method string, active, found lanes.Mask, time []float64, id []uint32, removed int64) {
	c := &q.core
	c.CheckEvents(method, time, id)
	asm.Take(c.ISA, &frame.Take{Active: c.Mask(method, "active", active), Found: c.Mask(method, "found", found), Used: c.Used, Removed: removed})
}

// Reset empties the active lanes.
func (q *Queue) Reset(active lanes.Mask) {
	q.core.Reset(active, func(_, _ int) {})
	q.lanes.Reset(active)
}
