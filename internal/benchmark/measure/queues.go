package measure

import (
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/unified"
)

// longestList is the most events at which a queue that takes O(n) is worth timing.
const longestList = 1000

// IsList reports whether a queue takes O(n) on any times.
func IsList(queue string) bool { return queue == "orderedlist" || queue == "linkedlist" }

// Practical returns the queues that are worth timing at a size.
func Practical(size int) []string {
	return slices.DeleteFunc(calendar.Names(), func(name string) bool { return size > longestList && IsList(name) })
}

// Practical returns the queues that are worth timing at the size that the plan is expected
// to reach. Among equal times, the pagoda is no better than a list.
func (p MarkovPlan) Practical() []string {
	growth := 0.0
	if p.Beta > p.Alpha {
		growth = (p.Beta - p.Alpha) / (2 - p.Alpha - p.Beta) * float64(p.Operations)
	}
	size := p.Size + int(min(growth, longestList))
	ties := p.Burst > 1 || p.AfterDelete == hold.Constant || p.AfterInsert == hold.Constant
	return slices.DeleteFunc(Practical(size), func(name string) bool { return name == "pagoda" && ties && size > longestList })
}

// InLanes reports whether a queue has a vector form. The others work one lane after another.
func InLanes(queue string) bool {
	q, _ := calendar.New(queue, 1, 0)
	_, ok := q.(unified.Profiler)
	return ok
}
