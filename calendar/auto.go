package calendar

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// An auto is the queue named [Auto], except where newAuto returns the structure itself. It starts
// as the fastest structure for its capacity. It migrates its events to another structure soon after
// a lane outgrows the current one's size range, or when too many lanes are inactive for the batched
// list (orderedlist.Batched). It never migrates back.
//
// It exposes only the methods of [unified.Queue]. Whether it had others, such as Cancel, would
// otherwise depend on the machine.
type auto struct {
	*autoState // a pointer, so that a copy refers to the same queue
}

type autoState struct {
	unified.Queue
	ranges          []sizeRange // the size ranges still ahead, starting with the one that Queue now serves
	width, capacity int
	untilReview     int // the calls of Insert until the next review

	// excessIdle sums, over the insertions, the inactive lanes beyond the tolerated share, in units
	// of 1/lanesPerIdleLane of a lane. It is clamped between 0 and twice idleLimit, so it reflects
	// only recent calls.
	excessIdle int
}

const (
	reviewInterval   = 128 // insertions between reviews, each of which reads every lane's length
	lanesPerIdleLane = 64  // one lane in this many may be inactive
	maxIdleCalls     = 16  // sets idleLimit: the inactive lanes of this many wholly inactive calls
)

func newAuto(width, capacity int) (unified.Queue, error) {
	ranges := rangesFrom(rangesFor(width), capacity)
	q, err := New(ranges[0].name, width, capacity)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Auto, err)
	}
	if width <= layout.FewLanes && ranges[0].name == "scalarheap" {
		return q, nil // unwrapped, because monitoring would add a tenth to its time
	}
	return &auto{&autoState{Queue: q, ranges: ranges, width: width, capacity: capacity, untilReview: reviewInterval}}, nil
}

// idleLimit returns the excessIdle above which the batched list is abandoned.
func (a *autoState) idleLimit() int { return lanesPerIdleLane * maxIdleCalls * a.width }

func (a *auto) Insert(active lanes.Mask, time []float64, id []uint32) error {
	a.untilReview--
	if a.untilReview > 0 && a.excessIdle == 0 && bitset.Set(active).Full(a.width) { // a queue of over 64 lanes always takes the slow path
		return a.Queue.Insert(active, time, id)
	}
	return a.monitorAndInsert(active, time, id)
}

// monitorAndInsert is the slow path of Insert. It is a separate function so that the fast path need
// not spill its arguments.
func (a *auto) monitorAndInsert(active lanes.Mask, time []float64, id []uint32) error {
	if count := active.Count(); count > 0 { // a call with no active lane costs no structure any work
		a.excessIdle = min(max(a.excessIdle+lanesPerIdleLane*(a.width-count)-a.width, 0), 2*a.idleLimit())
	}
	if a.untilReview == 0 {
		a.review()
	}
	return a.Queue.Insert(active, time, id)
}

// review migrates if the longest lane is beyond the current size range, or if the structure for its
// size is the batched list and recent insertions had too many inactive lanes.
func (a *auto) review() {
	longest := 0
	for lane := range a.width {
		longest = max(longest, a.Len(lane))
	}
	ranges := rangesFrom(a.ranges, longest)
	if ranges[0].name == batchedName && a.excessIdle > a.idleLimit() {
		ranges = []sizeRange{heapRange}
	}
	a.untilReview = reviewInterval
	if ranges[0] != a.ranges[0] {
		a.ranges = ranges
		a.migrate(longest)
	}
}

// migrate moves the events to a new queue of the structure a.ranges[0], with room for at least
// 2*longest events in each lane. It moves them in order, so equal times keep their order. If there
// is not enough memory for a second queue, the current structure serves that size range as well.
func (a *auto) migrate(longest int) {
	next, err := New(a.ranges[0].name, a.width, max(a.capacity, min(2*longest, unified.MaxLen)))
	if err != nil {
		return
	}
	nonEmpty, time, id := lanes.All(a.width), make([]float64, a.width), make([]uint32, a.width)
	for a.DeleteMin(nonEmpty, nonEmpty, time, id) { // each call narrows nonEmpty to the lanes that had an event
		_ = next.Insert(nonEmpty, time, id) // it has room, and no time is NaN
	}
	a.Queue = next
}
