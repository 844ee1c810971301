package eventlist

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/backlog"
	"github.com/lockstep/lockstep/sim/internal/event"
	"github.com/lockstep/lockstep/unified"
)

// Queued keeps the overflow of some Vectors in a queue that the user has named. Their
// trees never get room, so their kernels leave every op to Go.
type Queued struct {
	*backlog.Set
	lists   []*Vector
	refills [][]event.Event
	wanted  lanes.Mask
	longest int // the length of a backlog for which the machine is known to have room
}

// opsPerReturn is how many ops a lane collects for a queue before it returns to Go.
const opsPerReturn = 256

// NewQueued returns empty backlogs for some lists, one a lane.
func NewQueued(lists []*Vector, newQueue func(width, capacity int) (unified.Queue, error)) *Queued {
	return &Queued{Set: backlog.New(len(lists), newQueue), lists: lists, refills: make([][]event.Event, len(lists)), wanted: lanes.NewMask(len(lists))}
}

// Service stands in for [Vector.Service]. It reports whether the lane needs [Queued.Refill].
func (q *Queued) Service(lane int) (starved bool, err error) {
	v := q.lists[lane]
	o := &v.overflow
	for _, change := range o.ops[:o.posted] {
		switch {
		case change.cancels():
			q.Cancel(lane, change.Tag)
		case change.goesFirst():
			q.AddFirst(lane, change.event())
		default:
			q.AddLast(lane, change.event())
		}
		if n := q.Len(lane); n > q.longest {
			if err := mem.Check(2 * backlog.EventBytes * uint64(n)); err != nil {
				return false, fmt.Errorf("the event list cannot grow: %w", err)
			}
			q.longest = 2 * n
		}
	}
	n := q.Len(lane)
	if o.posted, o.mostUnapplied = 0, min(opsPerReturn, int(o.limit)-n); n == 0 {
		v.bound = none()
	}
	return n > 0 && !v.Next().Fires(), nil
}

// CheckLimit fails if too many events are pending in a lane.
func (q *Queued) CheckLimit(lane int) error {
	v := q.lists[lane]
	return v.overflow.limit.check(v.countSorted() + q.Len(lane))
}

// refillSize is the most events that a lane gets at once. More would lengthen each pass over them.
const refillSize = event.SortedSize / 2

// Refill gives the starved lanes the next events of their backlogs.
// It fails if the queue has no room, and the lanes must then be reset.
func (q *Queued) Refill(starved lanes.Mask) error {
	for lane := range starved.Active() {
		places := q.lists[lane].sorted[:refillSize]
		for i := range places { // Go's copy of them may be out of date
			places[i] = none()
		}
		q.refills[lane] = places[:0:refillSize]
	}
	defer clear(q.refills)
	q.wanted.Or(starved, starved)
	if err := q.Take(q.wanted, q.refills); err != nil {
		return err
	}
	for lane, taken := range q.refills {
		switch {
		case taken == nil:
		case q.Len(lane) > 0:
			q.lists[lane].bound = taken[len(taken)-1]
		default:
			q.lists[lane].bound = none()
		}
	}
	return nil
}
