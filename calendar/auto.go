package calendar

import (
	"fmt"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A span is the sizes, from those of the span before, at which a structure is fastest.
type span struct {
	name string
	most int // events in a lane
}

// spansFor returns the ranges that docs/which-queue.md has measured. NEON has not been
// timed, and takes those of AVX2.
func spansFor(width int) []span {
	switch isa, _ := cpufeat.Active(); { // if it fails, so does every constructor
	case isa == cpufeat.Go || width == 1:
		return []span{{"orderedlist", 70}, {"calendarqueue", unified.MaxLen}}
	case isa == cpufeat.AVX512:
		return []span{{"orderedlist", 40}, {"heap", unified.MaxLen}}
	}
	return []span{{"orderedlist", 24}, {"heap", unified.MaxLen}}
}

// from drops the spans that end below a size, but never the last.
func from(spans []span, size int) []span {
	for len(spans) > 1 && spans[0].most < size {
		spans = spans[1:]
	}
	return spans
}

// ForSize returns the name of the structure that [Auto] uses, on the active instruction
// set, for width lanes of so many events.
func ForSize(width, events int) string { return from(spansFor(width), events)[0].name }

// An auto starts as the structure for its capacity, and moves its events into another
// when a lane outgrows that one's span. It never moves back. It hides a structure's
// further methods, as that it has them would depend on the machine.
type auto struct {
	*autoState // so that a copy is the same queue
}

type autoState struct {
	unified.Queue
	spans []span // the first is that of the Queue
	width int
	room  int // so many insertions are sure to stay within the span
}

func newAuto(width, capacity int) (unified.Queue, error) {
	spans := from(spansFor(width), capacity)
	q, err := New(spans[0].name, width, capacity)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Auto, err)
	}
	return &auto{&autoState{q, spans, width, spans[0].most}}, nil
}

func (a *auto) Insert(active lanes.Mask, time []float64, id []uint32) error {
	if a.room <= 0 {
		a.review(active)
	}
	a.room--
	return a.Queue.Insert(active, time, id)
}

func (a *auto) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	some := a.Queue.DeleteMin(active, found, time, id)
	if found.Count() == a.width {
		a.room++
	}
	return some
}

// review works out the room anew, and moves on if an active lane has none.
func (a *auto) review(active lanes.Mask) {
	longest, full := 0, false
	for lane := range a.width {
		length := a.Len(lane)
		longest = max(longest, length)
		full = full || length >= a.spans[0].most && active.Width() == a.width && active.Has(lane)
	}
	if full && len(a.spans) > 1 {
		a.moveOn(longest)
	}
	a.room = a.spans[0].most - longest
}

// moveOn takes the events out in order, which keeps that of equal times. Without the
// memory for a second queue, the present structure takes over the next span.
func (a *auto) moveOn(longest int) {
	a.spans = a.spans[1:]
	next, err := New(a.spans[0].name, a.width, min(2*longest, unified.MaxLen))
	if err != nil {
		return
	}
	left, time, id := lanes.All(a.width), make([]float64, a.width), make([]uint32, a.width)
	for a.Queue.DeleteMin(left, left, time, id) {
		_ = next.Insert(left, time, id) // it has room, and no time is NaN
	}
	a.Queue = next
}
