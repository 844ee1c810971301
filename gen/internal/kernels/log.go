package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// This file has the vector form of fmath.Log. The logarithm is computed in three steps, which a
// kernel should run as three separate loops. As one dependency chain they would be too long for the
// CPU's out-of-order window to overlap several vectors.

// logarithms emits the first two steps of fmath.Log for each active lane of t. The values that
// argument returns must be positive, normal and finite. The result, ln, emits the last step, so
// that the caller can put that step into its own loop. At a width of 1, ln emits all three steps.
func logarithms(t tile, argument func(bundleMember) ir.Floats) (ln func(bundleMember) ir.Floats) {
	b := t.b
	if b.Width == 1 {
		return func(m bundleMember) ir.Floats { return logarithm(b, argument(m)) }
	}
	ks, fs, ss, tails := b.Array(layout.Tile), b.Array(layout.Tile), b.Array(layout.Tile), b.Array(layout.Tile)
	t.eachInterleaved(func(m bundleMember) {
		k, f, s := logReduce(b, argument(m))
		m.partOf(ks).Set(k)
		m.partOf(fs).Set(f)
		m.partOf(ss).Set(s)
	})
	t.eachInterleaved(func(m bundleMember) { m.partOf(tails).Set(logSeries(b, m.partOf(ss).Floats())) })
	return func(m bundleMember) ir.Floats {
		return logAssemble(b, m.partOf(ks).Floats(), m.partOf(fs).Floats(), m.partOf(ss).Floats(), m.partOf(tails).Floats())
	}
}

// logarithm returns the logarithm of x, with all three steps together. x must be positive, normal
// and finite.
func logarithm(b *ir.Builder, x ir.Floats) ir.Floats {
	k, f, s := logReduce(b, x)
	return logAssemble(b, k, f, s, logSeries(b, s))
}

// logReduce is the first step, the argument reduction. It returns k and f such that x = 2ᵏ·(1+f),
// and s = f/(2+f).
func logReduce(b *ir.Builder, x ir.Floats) (k, f, s ir.Floats) {
	b.Block("logarithm: reduce the argument")
	c := b.Floats
	shifted := x.AsInts().Add(b.Ints(fmath.OneBits - fmath.SqrtHalfBits))
	m := shifted.And(b.Ints(fmath.FractionMask)).Add(b.Ints(fmath.SqrtHalfBits)).AsFloats()
	f = m.Sub(c(1))
	s = f.Div(m.Add(c(1)))
	// A small integer in the low bits of 2⁵² reads as 2⁵² plus that integer.
	k = shifted.Shr(fmath.FractionBits).Or(b.Ints(int64(math.Float64bits(0x1p52)))).AsFloats().Sub(c(0x1p52 + fmath.ExponentBias))
	return k, f, s
}

// logSeries is the second step. It returns z·P(z), where z = s² and P is fmath's polynomial.
func logSeries(b *ir.Builder, s ir.Floats) ir.Floats {
	b.Block("logarithm: sum the series")
	c := b.Floats
	z := s.Mul(s)
	z2 := z.Mul(z)
	linear := func(c0, c1 float64) ir.Floats { return c(c0).Add(c(c1).Mul(z)) }
	low := linear(fmath.P0, fmath.P1).Add(z2.Mul(linear(fmath.P2, fmath.P3)))
	high := linear(fmath.P4, fmath.P5).Add(z2.Mul(c(fmath.P6)))
	return z.Mul(low.Add(z2.Mul(z2).Mul(high)))
}

// logAssemble is the last step. It returns the logarithm, given the results of logReduce and tail,
// the result of logSeries.
func logAssemble(b *ir.Builder, k, f, s, tail ir.Floats) ir.Floats {
	b.Block("logarithm: add up the terms")
	// These products are exact, so a fused multiply-add gives the same bits. The pure-Go form
	// avoids it, since Go may have to emulate it in software.
	mulAdd := func(x ir.Floats, c float64, plus ir.Floats) ir.Floats {
		if b.Width == 1 {
			return x.Mul(b.Floats(c)).Add(plus)
		}
		return x.FMA(b.Floats(c), plus)
	}
	square := f.Mul(f)
	small := s.Mul(mulAdd(square, 0.5, tail)).Add(k.Mul(b.Floats(fmath.Ln2Low)))
	return mulAdd(k, fmath.Ln2High, f.Add(mulAdd(square, -0.5, small)))
}
