package eventlist

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/compiled/eventlist/backlog"
	"github.com/lockstep/lockstep/unified"
)

// A NamedQueue keeps the later events of all lanes' Vectors in a queue that the user has chosen by name, in
// place of their trees. A lane's events there are its backlog. The trees never get storage,
// so the kernels leave every deferred op to Go.
type NamedQueue struct {
	*backlog.Set                 // has the methods AddFirst, AddLast, Cancel, Len and Take
	lists        []*Vector       // by lane
	refills      [][]event.Event // by lane: the part of its sorted array that Refill is filling, or nil
	wanted       lanes.Mask      // a copy of Refill's mask, because backlog.Set.Take clears it
	checkedLen   int             // a length of backlog for which the machine is known to have memory
}

// queueBatchOps is how many ops a lane defers before it stops for Go to hand them to the queue.
const queueBatchOps = 256

// NewNamedQueue returns a NamedQueue with an empty backlog for each of lists, which has one Vector for each lane.
func NewNamedQueue(lists []*Vector, newQueue func(width, capacity int) (unified.Queue, error)) *NamedQueue {
	return &NamedQueue{Set: backlog.New(len(lists), newQueue), lists: lists, refills: make([][]event.Event, len(lists)), wanted: lanes.NewMask(len(lists))}
}

// ApplyDeferred applies a lane's deferred ops to its backlog, and sets how many it may defer next. Together with
// [NamedQueue.CheckLimit] it takes the place of [Vector.Maintain]. It reports whether the lane has run out of
// sorted events but not of backlog, and so needs [NamedQueue.Refill].
func (q *NamedQueue) ApplyDeferred(lane int) (needsRefill bool, err error) {
	v := q.lists[lane]
	o := &v.overflow
	for _, change := range o.deferred[:o.numDeferred] {
		switch {
		case change.cancels():
			q.Cancel(lane, change.Tag)
		case change.goesFirst():
			q.AddFirst(lane, change.event())
		default:
			q.AddLast(lane, change.event())
		}
		if n := q.Len(lane); n > q.checkedLen {
			if err := mem.Check(2 * backlog.EventBytes * uint64(n)); err != nil {
				return false, fmt.Errorf("the event list cannot grow: %w", err)
			}
			q.checkedLen = 2 * n
		}
	}
	n := q.Len(lane)
	o.numDeferred, o.maxDeferred = 0, min(queueBatchOps, int(o.limit)-n) // negative past the limit, so that every event stops the lane
	if n == 0 {
		v.bound = none()
	}
	return n > 0 && !v.Next().Exists(), nil
}

// CheckLimit returns an error if the lane has more pending events than its limit allows.
func (q *NamedQueue) CheckLimit(lane int) error {
	v := q.lists[lane]
	return v.overflow.limit.check(v.countSorted() + q.Len(lane))
}

// refillSize is the maximum number of events that Refill gives a lane. More would lengthen every pass over the
// sorted array.
const refillSize = event.SortedSize / 2

// Refill moves the earliest events of each lane in needsRefill from its backlog to its sorted array, and sets
// its bound. It fails if the queue has no room, and those lanes must then be reset.
func (q *NamedQueue) Refill(needsRefill lanes.Mask) error {
	for lane := range needsRefill.Active() {
		places := q.lists[lane].sorted[:refillSize]
		for i := range places { // the kernel works on its own copy of the array, so this one may hold stale events
			places[i] = none()
		}
		q.refills[lane] = places[:0:refillSize]
	}
	defer clear(q.refills)
	q.wanted.Copy(needsRefill)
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
