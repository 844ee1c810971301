package measure

import (
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/unified"
)

// Practical returns the queues that are worth timing at a size.
func Practical(size int) []string {
	const longestList = 1000
	return slices.DeleteFunc(calendar.Names(), func(name string) bool {
		return size > longestList && (name == "orderedlist" || name == "linkedlist")
	})
}

// InLanes reports whether a queue has a vector form. The others work one lane after another.
func InLanes(queue string) bool {
	q, _ := calendar.New(queue, 1, 0)
	_, ok := q.(unified.Profiler)
	return ok
}
