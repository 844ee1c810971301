package calendar

import (
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/unified"
)

// A span is the sizes, from those of the span before, at which a structure is fastest.
type span struct {
	name string
	most int // events in a lane
}

// The batched list is fastest only while the lanes keep in step. When they do not, the
// heap takes its span and all after it.
const inStepOnly = "batched"

var heapSpan = span{"heap", unified.MaxLen}

// spansFor returns the ranges of docs/which-queue.md.
func spansFor(width int) []span {
	list := span{"orderedlist", 24}
	switch isa, _ := cpufeat.Active(); { // if it fails, so does every constructor
	case isa == cpufeat.Go:
		return []span{{"scalarheap", max(1000, 400_000/max(width, 1))}, heapSpan}
	case width <= layout.FewLanes:
		return []span{{"scalarheap", [layout.FewLanes]int{200_000, 50_000, 5000}[max(width, 1)-1]}, heapSpan}
	case isa == cpufeat.NEON:
		return []span{list, heapSpan}
	case width >= 48 || isa == cpufeat.AVX512 && width >= 10:
		return []span{list, {inStepOnly, unified.MaxLen}}
	}
	return []span{list, {inStepOnly, 1000}, heapSpan}
}

// from drops the spans that end below a size, but never the last.
func from(spans []span, size int) []span {
	for len(spans) > 1 && spans[0].most < size {
		spans = spans[1:]
	}
	return spans
}

// ForSize returns the name of the structure that [Auto] uses, on the active instruction
// set, for width lanes of so many events that keep in step.
func ForSize(width, events int) string { return from(spansFor(width), events)[0].name }
