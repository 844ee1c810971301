package measure

import "slices"

// Vectors names the queues that work in SIMD lanes, and have packages of their own.
var Vectors = []string{"orderedlist", "heap", "binaryheap", "skew", "splay", "skiplist"}

// Practical returns those of some queues that are worth timing at a size.
func Practical(queues []string, size int) []string {
	const longestList = 1000
	return slices.DeleteFunc(slices.Clone(queues), func(name string) bool {
		return size > longestList && (name == "orderedlist" || name == "linkedlist")
	})
}
