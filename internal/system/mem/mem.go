// Package mem says whether the process has room for an allocation, since Go ends a
// program that asks for too much. It also allocates the queues' storage, aligned to cache lines.
package mem

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Words returns n zeroed words that start on a cache line. The caller has made
// sure, with [Check] if need be, that they fit. Tests replace the function to
// put guard pages around the words.
var Words = func(n int) []uint64 {
	words := make([]uint64, n+layout.Line-1)
	skip := int(-uintptr(unsafe.Pointer(&words[0])) / 8 % layout.Line)
	return words[skip : skip+n : skip+n]
}
