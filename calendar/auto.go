package calendar

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// An auto starts as the structure for its capacity, and moves its events into another
// soon after a lane outgrows that one's span, or its lanes are too often idle for it. It
// never moves back. It hides a structure's further methods, as that it has them would depend
// on the machine.
type auto struct {
	*autoState // so that a copy is the same queue
}

type autoState struct {
	unified.Queue
	spans           []span // the first is that of the Queue
	width, capacity int
	unwatched       int // insertions until the next review

	// waste sums, over the insertions, the idle lanes beyond those tolerated, in parts of a
	// lane. It is held from 0 to twice its limit, so it tells of recent calls.
	waste int
}

const (
	interval  = 128 // insertions between reviews, which look at every lane
	tolerance = 64  // one lane in so many may be idle
	patience  = 16  // so many calls' worth of further idle lanes are too many
)

func newAuto(width, capacity int) (unified.Queue, error) {
	spans := from(spansFor(width), capacity)
	q, err := New(spans[0].name, width, capacity)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Auto, err)
	}
	if width <= layout.FewLanes && spans[0].name == "scalarheap" {
		return q, nil // to watch it would add a tenth to its time
	}
	return &auto{&autoState{Queue: q, spans: spans, width: width, capacity: capacity, unwatched: interval}}, nil
}

func (a *autoState) limit() int { return tolerance * patience * a.width }

func (a *auto) Insert(active lanes.Mask, time []float64, id []uint32) error {
	if a.unwatched--; a.unwatched > 0 && a.waste == 0 && bitset.Set(active).Full(a.width) {
		return a.Queue.Insert(active, time, id)
	}
	return a.watchInsert(active, time, id)
}

// watchInsert stands apart so that the usual Insert need not save its arguments.
func (a *auto) watchInsert(active lanes.Mask, time []float64, id []uint32) error {
	if count := active.Count(); count > 0 { // no structure works for none
		a.waste = min(max(a.waste+tolerance*(a.width-count)-a.width, 0), 2*a.limit())
	}
	if a.unwatched == 0 {
		a.review()
	}
	return a.Queue.Insert(active, time, id)
}

// review moves on if a lane is past the span, or if the structure is for lanes in step
// and these are not.
func (a *auto) review() {
	longest := 0
	for lane := range a.width {
		longest = max(longest, a.Len(lane))
	}
	spans := from(a.spans, longest)
	if spans[0].name == inStepOnly && a.waste > a.limit() {
		spans = []span{heapSpan}
	}
	if a.unwatched = interval; spans[0] != a.spans[0] {
		a.spans = spans
		a.moveOn(longest)
	}
}

// moveOn takes the events out in order, which keeps that of equal times. Without the
// memory for a second queue, the present structure takes over the span.
func (a *auto) moveOn(longest int) {
	next, err := New(a.spans[0].name, a.width, max(a.capacity, min(2*longest, unified.MaxLen)))
	if err != nil {
		return
	}
	left, time, id := lanes.All(a.width), make([]float64, a.width), make([]uint32, a.width)
	for a.DeleteMin(left, left, time, id) {
		_ = next.Insert(left, time, id) // it has room, and no time is NaN
	}
	a.Queue = next
}
