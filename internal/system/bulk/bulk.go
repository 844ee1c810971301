// Package bulk copies and clears slices that may be huge. Go cannot interrupt copy,
// clear or the growth of append, so a garbage collection that begins during one keeps
// every other goroutine stopped until it ends. These functions work in pieces.
package bulk

import (
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// pieceBytes takes tens of microseconds even when each page is touched for the first time.
const pieceBytes = 64 << 10

// piece returns how many elements to handle between two preemption points.
func piece[T any]() int {
	var element T
	return 1 + pieceBytes/max(1, int(unsafe.Sizeof(element)))
}

// Copy is copy, for slices that do not overlap.
func Copy[T any](to, from []T) (copied int) {
	for part := range slices.Chunk(from[:min(len(to), len(from))], piece[T]()) {
		copied += copy(to[copied:], part)
		exit.PreemptionPoint()
	}
	return copied
}

// Clear is clear.
func Clear[T any](s []T) {
	for part := range slices.Chunk(s, piece[T]()) {
		clear(part)
		exit.PreemptionPoint()
	}
}

// Append is append, for one element.
func Append[T any](s []T, element T) []T {
	if len(s) == cap(s) {
		s = roomier(s)
	}
	return append(s, element)
}

func roomier[T any](s []T) []T {
	if len(s) < piece[T]() {
		return slices.Grow(s, 1)
	}
	grown := make([]T, len(s), len(s)+len(s)/4+1) // as append grows a long slice
	Copy(grown, s)
	return grown
}
