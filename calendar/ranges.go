package calendar

import (
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/unified"
)

// A sizeRange names the structure that is fastest for lanes of up to maxLen events. In a list of
// ranges, each starts where the previous one ends.
type sizeRange struct {
	name   string
	maxLen int
}

// batchedName names the batched list, which is fastest only while nearly all lanes are active in
// each call. When they are not, the heap takes over the batched list's range and all later ranges.
const batchedName = "batched"

// heapRange is a last range, in which the 8-ary heap serves all remaining sizes.
var heapRange = sizeRange{"heap", unified.MaxLen}

// rangesFor returns the size ranges for width lanes on the active instruction set. They come from
// measurements, and docs/reference/queues.md lists them.
func rangesFor(width int) []sizeRange {
	list := sizeRange{"orderedlist", 24}
	switch isa, _ := cpufeat.Active(); { // if it fails, so does every constructor
	case isa == cpufeat.Go:
		return []sizeRange{{"scalarheap", max(1000, 400_000/max(width, 1))}, heapRange}
	case width <= layout.FewLanes: // the limits are for 1, 2 and 3 lanes
		return []sizeRange{{"scalarheap", [layout.FewLanes]int{200_000, 50_000, 5000}[max(width, 1)-1]}, heapRange}
	case isa == cpufeat.NEON:
		return []sizeRange{list, heapRange}
	case width >= 48 || isa == cpufeat.AVX512 && width >= 10:
		return []sizeRange{list, {batchedName, unified.MaxLen}}
	}
	return []sizeRange{list, {batchedName, 1000}, heapRange}
}

// rangesFrom drops the leading ranges that end below size, but never the last range.
func rangesFrom(ranges []sizeRange, size int) []sizeRange {
	for len(ranges) > 1 && ranges[0].maxLen < size {
		ranges = ranges[1:]
	}
	return ranges
}

// ForSize returns the name of the structure that is fastest, on the active instruction set, for
// width lanes that each hold the given number of events and are nearly always all active. [Auto]
// starts as that structure.
func ForSize(width, events int) string { return rangesFrom(rangesFor(width), events)[0].name }
