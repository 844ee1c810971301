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
	c := begin("lanes.Blend", active)
	d, x, y := operands(c, dst, a, b)
	asm.Blend(c.isa, &frame.Blend{Active: active.words(), Choice: c.mask("choice", choice), Dst: d, A: x, B: y})
}

// Swap exchanges a[i] and b[i] in the active lanes.
func Swap[T Number](active Mask, a, b []T) {
	c := begin("lanes.Swap", active)
	x := c.slice("a", asWords(a))
	asm.Swap(c.isa, &frame.Swap{Active: active.words(), A: x, B: c.source("b", asWords(b), x)})
}

// Gather sets dst[i] = table[index[i]] in the active lanes. The table may have
// any length, and must not overlap dst. An index out of range in an active lane
// panics with a [runtime.Error] before anything changes.
func Gather[T Number](active Mask, dst, table []T, index []int64) {
	c := begin("lanes.Gather", active)
	k := frame.Gather{Active: active.words(), Values: c.slice("dst", asWords(dst)), Table: asWords(table)}
	k.Index = c.source("index", asWords(index), k.Values)
	c.apart("dst", k.Values, k.Table)
	if asm.Gather(c.isa, &k) == exit.OutOfRange {
		c.outOfRange(k.Lane, index, len(table))
	}
}

// Scatter sets table[index[i]] = src[i] in the active lanes. Of lanes with the
// same index, the highest wins. The table may have any length, and must not
// overlap index or src. An index out of range in an active lane panics with a
// [runtime.Error] before anything changes.
func Scatter[T Number](active Mask, table []T, index []int64, src []T) {
	c := begin("lanes.Scatter", active)
	k := frame.Scatter{
		Active: active.words(), Table: asWords(table),
		Index: c.slice("index", asWords(index)), Values: c.slice("src", asWords(src)),
	}
	c.apart("index", k.Index, k.Table)
	c.apart("src", k.Values, k.Table)
	if asm.Scatter(c.isa, &k) == exit.OutOfRange {
		c.outOfRange(k.Lane, index, len(table))
	}
}

func (c call) outOfRange(lane int64, index []int64, length int) {
	panic(runtimeError(fmt.Sprintf("index out of range [%d] with length %d (%s, lane %d)", index[lane], length, c.name, lane)))
}
