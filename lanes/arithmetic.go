package lanes

import (
	"fmt"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/frame"
)

// checkOperands checks the slices of dst = a op b, and returns them as words in the same order.
func checkOperands[T Number](c call, dst, a, b []T) (d, x, y []uint64) {
	d = c.checkSlice("dst", asWords(dst))
	return d, c.checkSource("a", asWords(a), d), c.checkSource("b", asWords(b), d)
}

// Add sets dst[i] = a[i] + b[i] in the active lanes.
func Add[T Number](active Mask, dst, a, b []T) {
	c := newCall("lanes.Add", active)
	d, x, y := checkOperands(c, dst, a, b)
	if isFloat[T]() {
		asm.AddFloats(c.isa, &frame.AddFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.AddInts(c.isa, &frame.AddInts{Active: active.words(), Dst: d, A: x, B: y})
	}
}

// Sub sets dst[i] = a[i] - b[i] in the active lanes.
func Sub[T Number](active Mask, dst, a, b []T) {
	c := newCall("lanes.Sub", active)
	d, x, y := checkOperands(c, dst, a, b)
	if isFloat[T]() {
		asm.SubFloats(c.isa, &frame.SubFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.SubInts(c.isa, &frame.SubInts{Active: active.words(), Dst: d, A: x, B: y})
	}
}

// Mul sets dst[i] = a[i] * b[i] in the active lanes.
func Mul[T Number](active Mask, dst, a, b []T) {
	c := newCall("lanes.Mul", active)
	d, x, y := checkOperands(c, dst, a, b)
	if isFloat[T]() {
		asm.MulFloats(c.isa, &frame.MulFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.MulInts(c.isa, &frame.MulInts{Active: active.words(), Dst: d, A: x, B: y})
	}
}

// Div sets dst[i] = a[i] / b[i] in the active lanes. Integers are divided one
// at a time, since no vector instruction does it; an integer divisor of zero in
// an active lane panics before anything changes.
func Div[T Number](active Mask, dst, a, b []T) {
	c := newCall("lanes.Div", active)
	d, x, y := checkOperands(c, dst, a, b)
	if isFloat[T]() {
		asm.DivFloats(c.isa, &frame.DivFloats{Active: active.words(), Dst: d, A: x, B: y})
		return
	}
	for lane := range active.Active() {
		if b[lane] == 0 {
			panic(runtimeError(fmt.Sprintf("integer divide by zero (lanes.Div, lane %d)", lane)))
		}
	}
	for lane := range active.Active() {
		dst[lane] = a[lane] / b[lane]
	}
}
