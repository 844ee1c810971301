package lower

import (
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// divide returns the result of an integer division or remainder. No supported ISA has a vector
// instruction for either.
func (l *lowerer) divide(s *tree.Stmt, active ir.Mask) ir.Ints {
	x, y := l.value(s.A).ints, l.value(s.B).ints
	signed := s.Op == tree.OpDiv || s.Op == tree.OpRem

	var quotient ir.Ints
	c, constant := l.f.Constant(s.B)
	switch shift := bits.TrailingZeros64(c); {
	case constant && c == 1:
		quotient = x
	case constant && c == 1<<shift && shift < 63 && signed:
		quotient = x.Add(x.Sar(63).Shr(64 - shift)).Sar(shift) // the addition makes a negative quotient round towards zero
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

// quotient returns x/y. Its fast path divides in floating point, which is exact for the usual operands,
// those in [0, 2⁵²). If any active lane has other operands, longQuotient computes the result.
func (l *lowerer) quotient(x, y ir.Ints, signed bool, active ir.Mask) ir.Ints {
	b := l.b
	result := ir.Var(l.smallFloatsToInts(l.smallIntsToFloats(x).Div(l.smallIntsToFloats(y))))
	b.Unlikely(active.AndNot(x.Or(y).Shr(52).Equal(b.Ints(0))).Any(), func() {
		if !signed {
			ir.Set(result, l.longQuotient(x, y))
			return
		}
		// flip negates v where sign is -1. That gives the right magnitude even for the minimum int64, when read
		// as a uint64.
		flip := func(v, sign ir.Ints) ir.Ints { return v.Xor(sign).Sub(sign) }
		signX, signY := x.Sar(63), y.Sar(63)
		ir.Set(result, flip(l.longQuotient(flip(x, signX), flip(y, signY)), signX.Xor(signY)))
	})
	return result
}

// longQuotient returns x/y for any unsigned integers. It twice estimates the quotient in floating point,
// and subtracts that multiple of y from the remainder. The reciprocal is too low by more than all
// rounding errors together, so no estimate is too high. The first step leaves a remainder below
// 2¹⁵·y, and the second one below 2·y.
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

// twoTo52 is the bit pattern of the float64 2⁵². With an integer n in [0, 2⁵²) in its low bits, it is
// the pattern of 2⁵² + n. That gives fast conversions of such numbers on a target that has no
// instruction for them (AVX2, for which the builder's EmulatesOps is set).
const twoTo52 = 0x4330_0000_0000_0000

// smallIntsToFloats converts integers in [0, 2⁵²) to floats.
func (l *lowerer) smallIntsToFloats(x ir.Ints) ir.Floats {
	if !l.b.EmulatesOps {
		return x.ToFloats()
	}
	return x.Or(l.b.Ints(twoTo52)).AsFloats().Sub(l.b.Floats(0x1p52))
}

// smallFloatsToInts truncates floats in [0, 2⁵²) to integers.
func (l *lowerer) smallFloatsToInts(x ir.Floats) ir.Ints {
	if !l.b.EmulatesOps {
		return x.ToInts()
	}
	return x.Round(ir.ToZero).Add(l.b.Floats(0x1p52)).AsInts().Xor(l.b.Ints(twoTo52))
}
