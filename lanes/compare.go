package lanes

import (
	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/frame"
)

// compared checks the arguments of a comparison.
func compared[T Number](c call, result Mask, a, b []T) (d, x, y []uint64) {
	return c.mask("result", result), c.slice("a", asWords(a)), c.slice("b", asWords(b))
}

// Equal sets result to the active lanes where a[i] == b[i], and reports whether
// there is any. Result may be active itself. For the lanes that differ, pass
// another mask, and then call result.AndNot(active, result).
func Equal[T Number](active, result Mask, a, b []T) bool {
	c := begin("lanes.Equal", active)
	if d, x, y := compared(c, result, a, b); isFloat[T]() {
		asm.EqualFloats(c.isa, &frame.EqualFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.EqualInts(c.isa, &frame.EqualInts{Active: active.words(), Dst: d, A: x, B: y})
	}
	return result.Any()
}

// Less sets result to the active lanes where a[i] < b[i], and reports whether
// there is any. Result may be active itself.
func Less[T Number](active, result Mask, a, b []T) bool {
	c := begin("lanes.Less", active)
	if d, x, y := compared(c, result, a, b); isFloat[T]() {
		asm.LessFloats(c.isa, &frame.LessFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.LessInts(c.isa, &frame.LessInts{Active: active.words(), Dst: d, A: x, B: y})
	}
	return result.Any()
}

// LessEqual sets result to the active lanes where a[i] <= b[i], and reports
// whether there is any. Result may be active itself.
func LessEqual[T Number](active, result Mask, a, b []T) bool {
	c := begin("lanes.LessEqual", active)
	if d, x, y := compared(c, result, a, b); isFloat[T]() {
		asm.LessEqualFloats(c.isa, &frame.LessEqualFloats{Active: active.words(), Dst: d, A: x, B: y})
	} else {
		asm.LessEqualInts(c.isa, &frame.LessEqualInts{Active: active.words(), Dst: d, A: x, B: y})
	}
	return result.Any()
}
