package lanes

import (
	"fmt"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/frame"
)

// Blend sets dst[i], in the active lanes, to a[i] where choice has lane i and to
// b[i] where it does not.
func Blend[T Number](active, choice Mask, dst, a, b []T) {
	c := newCall("lanes.Blend", active)
	d, x, y := checkOperands(c, dst, a, b)
	asm.Blend(c.isa, &frame.Blend{Active: active.words(), Choice: c.checkMask("choice", choice), Dst: d, A: x, B: y})
}

// Swap exchanges a[i] and b[i] in the active lanes.
func Swap[T Number](active Mask, a, b []T) {
	c := newCall("lanes.Swap", active)
	x := c.checkSlice("a", asWords(a))
	asm.Swap(c.isa, &frame.Swap{Active: active.words(), A: x, B: c.checkSource("b", asWords(b), x)})
}

// Gather sets dst[i] = table[index[i]] in the active lanes. The table may have
// any length, and must not overlap dst. An index out of range in an active lane
// panics with a [runtime.Error] before anything changes.
func Gather[T Number](active Mask, dst, table []T, index []int64) {
	c := newCall("lanes.Gather", active)
	k := frame.Gather{Active: active.words(), Values: c.checkSlice("dst", asWords(dst)), Table: asWords(table)}
	k.Index = c.checkSource("index", asWords(index), k.Values)
	c.checkDisjoint("dst", k.Values, k.Table)
	if asm.Gather(c.isa, &k) == exit.OutOfRange {
		c.panicOutOfRange(k.Lane, index, len(table))
	}
}

// Scatter sets table[index[i]] = src[i] in the active lanes. If lanes have the
// same index, the highest lane wins. The table may have any length, and must not
// overlap index or src. An index out of range in an active lane panics with a
// [runtime.Error] before anything changes.
func Scatter[T Number](active Mask, table []T, index []int64, src []T) {
	c := newCall("lanes.Scatter", active)
	k := frame.Scatter{
		Active: active.words(), Table: asWords(table),
		Index: c.checkSlice("index", asWords(index)), Values: c.checkSlice("src", asWords(src)),
	}
	c.checkDisjoint("index", k.Index, k.Table)
	c.checkDisjoint("src", k.Values, k.Table)
	if asm.Scatter(c.isa, &k) == exit.OutOfRange {
		c.panicOutOfRange(k.Lane, index, len(table))
	}
}

func (c call) panicOutOfRange(lane int64, index []int64, length int) {
	panic(runtimeError(fmt.Sprintf("index out of range [%d] with length %d (%s, lane %d)", index[lane], length, c.name, lane)))
}
