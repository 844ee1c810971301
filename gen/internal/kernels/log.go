package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/fmath"
)

// logarithm is fmath.Log for positive, normal, finite numbers.
func logarithm(b *ir.Builder, x ir.Floats) ir.Floats {
	b.Block("logarithm")
	c := b.Floats
	shifted := x.AsInts().Add(b.Ints(fmath.OneBits - fmath.SqrtHalfBits))
	// A small integer in the low bits of 2⁵² reads as 2⁵² plus that integer.
	k := shifted.Shr(fmath.FractionBits).Or(b.Ints(int64(math.Float64bits(0x1p52)))).AsFloats().Sub(c(0x1p52 + fmath.ExponentBias))
	f := shifted.And(b.Ints(fmath.FractionMask)).Add(b.Ints(fmath.SqrtHalfBits)).AsFloats().Sub(c(1))

	s := f.Div(c(2).Add(f))
	z := s.Mul(s)
	z2 := z.Mul(z)
	linear := func(c0, c1 float64) ir.Floats { return c(c0).Add(c(c1).Mul(z)) }
	low := linear(fmath.P0, fmath.P1).Add(z2.Mul(linear(fmath.P2, fmath.P3)))
	high := linear(fmath.P4, fmath.P5).Add(z2.Mul(c(fmath.P6)))
	p := low.Add(z2.Mul(z2).Mul(high))

	h := c(0.5).Mul(f).Mul(f)
	small := s.Mul(h.Add(z.Mul(p))).Add(k.Mul(c(fmath.Ln2Low)))
	return k.Mul(c(fmath.Ln2High)).Add(f.Sub(h.Sub(small)))
}
