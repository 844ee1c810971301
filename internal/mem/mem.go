// Package mem allocates the queues' storage: aligned to cache lines, and only
// if the machine has room, since Go ends a program that asks for too much.
package mem

import (
	"fmt"
	"math"
	"runtime/debug"
	"unsafe"

	"github.com/lockstep/lockstep/internal/layout"
)

// unchecked is the size below which asking the system costs more than it is worth.
const unchecked = 16 << 20

// addressable bounds one allocation where the system cannot tell: a gibibyte on
// a 32-bit machine, a tebibyte on a 64-bit one.
const addressable = min(1<<40, math.MaxInt/2+1)

// Check returns an error if the given number of bytes cannot be had.
func Check(bytes uint64) error {
	if bytes < unchecked {
		return nil
	}
	free := room()
	if bytes > free && bytes <= addressable {
		debug.FreeOSMemory() // garbage may be what fills the machine
		free = room()
	}
	if bytes > free {
		return fmt.Errorf("%s of memory is needed and %s is available", size(bytes), size(free))
	}
	return nil
}

// room is what is available, less a share for Go's records of it.
func room() uint64 {
	free := available()
	return min(free-free/64, addressable)
}

func size(bytes uint64) string {
	if bytes < 1<<30 {
		return fmt.Sprintf("%d MiB", bytes>>20)
	}
	return fmt.Sprintf("%.1f GiB", float64(bytes)/(1<<30))
}

// Words returns n zeroed words that start on a cache line. The caller has made
// sure, with [Check] if need be, that they fit. Tests replace the function to
// put guard pages around the words.
var Words = func(n int) []uint64 {
	words := make([]uint64, n+layout.Line-1)
	skip := int(-uintptr(unsafe.Pointer(&words[0])) / 8 % layout.Line)
	return words[skip : skip+n : skip+n]
}
