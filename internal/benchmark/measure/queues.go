package measure

import (
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/unified"
)

// maxListSize is the largest size at which a queue with O(n) operations is worth timing.
const maxListSize = 1000

// IsList reports whether the named queue is a plain list, whose insertion takes O(n) on average,
// even without ties.
func IsList(queue string) bool { return queue == "orderedlist" || queue == "linkedlist" }

// Practical returns the queues that are worth timing at a size.
func Practical(size int) []string {
	return slices.DeleteFunc(calendar.Names(), func(name string) bool { return size > maxListSize && IsList(name) })
}

// Practical returns the queues that are worth timing at the size that the plan is expected to
// reach. If many event times are equal, the pagoda is as slow as a list, and is treated as one.
func (p MarkovPlan) Practical() []string {
	growth := 0.0 // the expected insertions less the expected deletions
	if p.Beta > p.Alpha {
		growth = (p.Beta - p.Alpha) / (2 - p.Alpha - p.Beta) * float64(p.Operations)
	}
	size := p.Size + int(min(growth, maxListSize))
	ties := p.Burst > 1 || p.AfterDelete == hold.Constant || p.AfterInsert == hold.Constant
	return slices.DeleteFunc(Practical(size), func(name string) bool { return name == "pagoda" && ties && size > maxListSize })
}

// InLanes reports whether the named queue works on all lanes at once, and not on one lane after
// another. Exactly those queues can be profiled. It reports false for calendar.Auto.
func InLanes(queue string) bool {
	q, _ := calendar.New(queue, 1, 0)
	_, ok := q.(unified.Profiler)
	return ok
}
