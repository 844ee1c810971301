package lanes

import (
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
)

// Number is what a lane can hold.
type Number interface{ ~float64 | ~int64 }

func isFloat[T Number]() bool { return T(1)/2 != 0 }

// asWords returns the same memory as the kernels see it.
func asWords[T Number](s []T) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

// A call checks the arguments of one function before they reach a kernel.
type call struct {
	name  string
	width int
	isa   cpufeat.ISA
}

func begin(name string, active Mask) call {
	isa, err := cpufeat.Active()
	if err != nil {
		panic(name + ": " + err.Error())
	}
	return call{name, active.Width(), isa}
}

func (c call) mask(argument string, m Mask) []uint64 {
	bitset.CheckWidth(c.name, argument, m.Width(), c.width)
	return m.words()
}

func (c call) slice(argument string, s []uint64) []uint64 {
	bitset.CheckWidth(c.name, argument, len(s), c.width)
	return s
}

// source checks a slice that is read while dst is written. If the two were
// shifted against each other, the result would depend on the vector's width.
func (c call) source(argument string, s, dst []uint64) []uint64 {
	if overlap(c.slice(argument, s), dst) && &s[0] != &dst[0] {
		panic(c.name + ": " + argument + " partly overlaps the slice that is written; use the same slice or a separate one")
	}
	return s
}

// apart checks that s shares no memory with a table.
func (c call) apart(argument string, s, table []uint64) {
	if overlap(s, table) {
		panic(c.name + ": " + argument + " overlaps table; use a separate slice")
	}
}

func overlap(a, b []uint64) bool {
	return len(a) > 0 && len(b) > 0 &&
		uintptr(unsafe.Pointer(&a[0])) <= uintptr(unsafe.Pointer(&b[len(b)-1])) &&
		uintptr(unsafe.Pointer(&b[0])) <= uintptr(unsafe.Pointer(&a[len(a)-1]))
}

// A runtimeError is the runtime.Error that Go would raise, and names the lane.
type runtimeError string

func (e runtimeError) Error() string { return "runtime error: " + string(e) }
func (runtimeError) RuntimeError()   {}
