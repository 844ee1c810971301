package lanes

import (
	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/frame"
)

// checkComparison checks the arguments of a comparison, and returns them as words in the same order.
func checkComparison[T Number](c call, result Mask, a, b []T) (d, x, y []uint64) {
	return c.checkMask("result", result), c.checkSlice("a", asWords(a)), c.checkSlice("b", asWords(b))
}

// Equal sets result to the active lanes where a[i] == b[i], and reports whether
// there is any. The same mask may be passed as active and result. To get the lanes
// that differ, use a separate result, and then call result.AndNot(active, result).
func Equal[T Number](active, result Mask, a, b []T) bool {
	c := newCall("lanes.Equal", active)
	d, x, y := checkComparison(c, result, a, b)
	if isFloat[T]() {
		asm.EqualFloats(c.isa, &frame.EqualFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.EqualInts(c.isa, &frame.EqualInts{Active: active.words(), Dst: d, A: x, B: y})
	}
	return result.Any()
}

// Less sets result to the active lanes where a[i] < b[i], and reports whether
// there is any. The same mask may be passed as active and result.
func Less[T Number](active, result Mask, a, b []T) bool {
	c := newCall("lanes.Less", active)
	d, x, y := checkComparison(c, result, a, b)
	if isFloat[T]() {
		asm.LessFloats(c.isa, &frame.LessFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.LessInts(c.isa, &frame.LessInts{Active: active.words(), Dst: d, A: x, B: y})
	}
	return result.Any()
}

// LessEqual sets result to the active lanes where a[i] <= b[i], and reports
// whether there is any. The same mask may be passed as active and result.
func LessEqual[T Number](active, result Mask, a, b []T) bool {
	c := newCall("lanes.LessEqual", active)
	d, x, y := checkComparison(c, result, a, b)
	if isFloat[T]() {
		asm.LessEqualFloats(c.isa, &frame.LessEqualFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.LessEqualInts(c.isa, &frame.LessEqualInts{Active: active.words(), Dst: d, A: x, B: y})
	}
	return result.Any()
}
