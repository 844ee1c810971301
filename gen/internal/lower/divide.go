package lower

import (
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// divide returns a quotient or a remainder. No vector unit divides integers.
func (l *lowerer) divide(s *tree.Stmt, active ir.Mask) ir.Ints {
	x, y := l.value(s.A).ints, l.value(s.B).ints
	signed := s.Op == tree.OpDiv || s.Op == tree.OpRem

	var quotient ir.Ints
	c, constant := l.f.Constant(s.B)
	switch shift := bits.TrailingZeros64(c); {
	case constant && c == 1:
		quotient = x
	case constant && c == 1<<shift && shift < 63 && signed:
		quotient = x.Add(x.Sar(63).Shr(64 - shift)).Sar(shift) // the sum makes it round towards zero
	case constant && c == 1<<shift && shift < 63:
		quotient = x.Shr(shift)
	case l.b.Width == 1 && signed:
		quotient = x.Div(y)
	case l.b.Width == 1:
		quotient = x.DivUnsigned(y)
	default:
		quotient = l.quotient(x, y, signed, active)
	}
	switch {
	case s.Op == tree.OpDiv || s.Op == tree.OpDivUnsigned:
		return quotient
	case constant:
		return x.Sub(l.times(quotient, c))
	}
	return x.Sub(quotient.Mul(y))
}

// quotient divides in floating point. That is exact for natural numbers below
// 2⁵², which are the usual ones.
func (l *lowerer) quotient(x, y ir.Ints, signed bool, active ir.Mask) ir.Ints {
	b := l.b
	result := ir.Var(l.naturalToInts(l.naturalToFloats(x).Div(l.naturalToFloats(y))))
	b.Unlikely(active.AndNot(x.Or(y).Shr(52).Equal(b.Ints(0))).Any(), func() {
		if !signed {
			ir.Set(result, l.longQuotient(x, y))
			return
		}
		// Given -1, this negates. The magnitude of the lowest int64 is right as a uint64.
		flip := func(v, sign ir.Ints) ir.Ints { return v.Xor(sign).Sub(sign) }
		signX, signY := x.Sar(63), y.Sar(63)
		ir.Set(result, flip(l.longQuotient(flip(x, signX), flip(y, signY)), signX.Xor(signY)))
	})
	return result
}

// longQuotient divides any unsigned integers. It twice takes an estimate off the
// remainder, with a reciprocal that is too low by more than all rounding errors.
// The first leaves less than 2¹⁵·y and the second less than 2·y.
func (l *lowerer) longQuotient(x, y ir.Ints) ir.Ints {
	b := l.b
	reciprocal := b.Floats(1 - 0x1p-50).Div(y.UnsignedToFloats())
	// Halving keeps the first estimate within an int64.
	first := x.UnsignedToFloats().Mul(reciprocal).Mul(b.Floats(0.5)).ToInts().Shl(1)
	rest := x.Sub(first.Mul(y))
	second := rest.UnsignedToFloats().Mul(reciprocal).ToInts()
	rest = rest.Sub(second.Mul(y))
	return first.Add(second).Add(ir.Select(rest.Below(y), b.Ints(0), b.Ints(1)))
}

// A natural number below 2⁵² in the low bits of 2⁵² reads as their sum. That gives a target
// without conversions quick ones for such numbers.
const twoTo52 = 0x4330_0000_0000_0000

func (l *lowerer) naturalToFloats(x ir.Ints) ir.Floats {
	if !l.b.Partial {
		return x.ToFloats()
	}
	return x.Or(l.b.Ints(twoTo52)).AsFloats().Sub(l.b.Floats(0x1p52))
}

func (l *lowerer) naturalToInts(x ir.Floats) ir.Ints {
	if !l.b.Partial {
		return x.ToInts()
	}
	return x.Round(ir.ToZero).Add(l.b.Floats(0x1p52)).AsInts().Xor(l.b.Ints(twoTo52))
}
