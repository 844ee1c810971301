// Package bulk copies and clears slices that may be huge. Go cannot preempt copy, clear or the growth of
// append, so a garbage collection that begins during one of them keeps every other goroutine stopped until it
// ends. These functions work in chunks, with a preemption point after each.
package bulk

import (
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// chunkBytes is the size of a chunk. One takes only tens of microseconds, even if every page faults.
const chunkBytes = 64 << 10

// chunkLen returns how many elements to handle between two preemption points.
func chunkLen[T any]() int {
	var element T
	return 1 + chunkBytes/max(1, int(unsafe.Sizeof(element)))
}

// Copy is like the built-in copy, but the slices must not overlap.
func Copy[T any](to, from []T) (copied int) {
	for chunk := range slices.Chunk(from[:min(len(to), len(from))], chunkLen[T]()) {
		copied += copy(to[copied:], chunk)
		exit.PreemptionPoint()
	}
	return copied
}

// Clear is like the built-in clear.
func Clear[T any](s []T) {
	for chunk := range slices.Chunk(s, chunkLen[T]()) {
		clear(chunk)
		exit.PreemptionPoint()
	}
}

// Append is like the built-in append of one element.
func Append[T any](s []T, element T) []T {
	if len(s) == cap(s) {
		s = growByChunks(s)
	}
	return append(s, element)
}

// growByChunks returns a copy of s with a greater capacity.
func growByChunks[T any](s []T) []T {
	if len(s) < chunkLen[T]() {
		return slices.Grow(s, 1)
	}
	grown := make([]T, len(s), len(s)+len(s)/4+1) // as append grows a long slice
	Copy(grown, s)
	return grown
}
