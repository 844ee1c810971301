package lanes

import (
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
)

// Number is the set of types that a lane can hold.
type Number interface{ ~float64 | ~int64 }

func isFloat[T Number]() bool { return T(1)/2 != 0 }

// asWords returns the memory of s as the 64-bit words that kernels take.
func asWords[T Number](s []T) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

// A call is one call of a function of this package. Its methods check the arguments before they reach a
// kernel, and panic with a message that names the function and the argument.
type call struct {
	name  string
	width int
	isa   cpufeat.ISA
}

// newCall starts a call of the named function. It panics if [cpufeat.Active] fails.
func newCall(name string, active Mask) call {
	isa, err := cpufeat.Active()
	if err != nil {
		panic(name + ": " + err.Error())
	}
	return call{name, active.Width(), isa}
}

// checkMask checks the width of m, and returns its words.
func (c call) checkMask(argument string, m Mask) []uint64 {
	bitset.CheckWidth(c.name, argument, m.Width(), c.width)
	return m.words()
}

// checkSlice checks the length of s, and returns s.
func (c call) checkSlice(argument string, s []uint64) []uint64 {
	bitset.CheckWidth(c.name, argument, len(s), c.width)
	return s
}

// checkSource is checkSlice for a slice s that is read while dst is written. The two must be the same slice or
// disjoint. If they overlapped at an offset, the result would depend on the vector's width.
func (c call) checkSource(argument string, s, dst []uint64) []uint64 {
	if overlap(c.checkSlice(argument, s), dst) && &s[0] != &dst[0] {
		panic(c.name + ": " + argument + " partly overlaps the slice that is written; use the same slice or a separate one")
	}
	return s
}

// checkDisjoint checks that s shares no memory with table, the table of a Gather or a Scatter.
func (c call) checkDisjoint(argument string, s, table []uint64) {
	if overlap(s, table) {
		panic(c.name + ": " + argument + " overlaps table; use a separate slice")
	}
}

func overlap(a, b []uint64) bool {
	return len(a) > 0 && len(b) > 0 &&
		uintptr(unsafe.Pointer(&a[0])) <= uintptr(unsafe.Pointer(&b[len(b)-1])) &&
		uintptr(unsafe.Pointer(&b[0])) <= uintptr(unsafe.Pointer(&a[len(a)-1]))
}

// A runtimeError is a runtime.Error like the one that Go would raise, but its message also names the lane.
type runtimeError string

func (e runtimeError) Error() string { return "runtime error: " + string(e) }
func (runtimeError) RuntimeError()   {}
