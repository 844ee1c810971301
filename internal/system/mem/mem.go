// Package mem checks whether the process has room for an allocation, because Go kills a program that allocates
// too much (check.go). It also allocates storage for queues and kernels, aligned to cache lines (mem.go).
//
// The headroom is how many more bytes the operating system lets the process have. The reserve is the part of
// the headroom that the checks keep free.
package mem

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Words returns n zeroed words that start on a cache line. The caller must have made sure that they fit, with
// [Check] if need be. It is a variable so that tests can put guard pages around the words.
var Words = func(n int) []uint64 {
	words := make([]uint64, n+layout.Line-1)
	skip := int(-uintptr(unsafe.Pointer(&words[0])) / 8 % layout.Line)
	return words[skip : skip+n : skip+n]
}
