package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/fmath"
	"github.com/lockstep/lockstep/internal/layout"
)

// logarithms takes fmath.Log of each active lane's argument, which must be
// positive, normal and finite. The caller runs the last step, which it returns.
//
// In vectors the three steps are three loops. As one, their chain of
// instructions is longer than a CPU can look ahead.
func logarithms(t tile, argument func(member) ir.Floats) (ln func(member) ir.Floats) {
	b := t.b
	if b.Width == 1 {
		return func(m member) ir.Floats {
			k, f, s := reduce(b, argument(m))
			return assemble(b, k, f, s, series(b, s))
		}
	}
	ks, fs, ss, tails := b.Array(layout.Tile), b.Array(layout.Tile), b.Array(layout.Tile), b.Array(layout.Tile)
	t.inFlight(func(m member) {
		k, f, s := reduce(b, argument(m))
		m.of(ks).Set(k)
		m.of(fs).Set(f)
		m.of(ss).Set(s)
	})
	t.inFlight(func(m member) { m.of(tails).Set(series(b, m.of(ss).Floats())) })
	return func(m member) ir.Floats {
		return assemble(b, m.of(ks).Floats(), m.of(fs).Floats(), m.of(ss).Floats(), m.of(tails).Floats())
	}
}

func reduce(b *ir.Builder, x ir.Floats) (k, f, s ir.Floats) {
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

// series returns z·P(z).
func series(b *ir.Builder, s ir.Floats) ir.Floats {
	b.Block("logarithm: sum the series")
	c := b.Floats
	z := s.Mul(s)
	z2 := z.Mul(z)
	linear := func(c0, c1 float64) ir.Floats { return c(c0).Add(c(c1).Mul(z)) }
	low := linear(fmath.P0, fmath.P1).Add(z2.Mul(linear(fmath.P2, fmath.P3)))
	high := linear(fmath.P4, fmath.P5).Add(z2.Mul(c(fmath.P6)))
	return z.Mul(low.Add(z2.Mul(z2).Mul(high)))
}

func assemble(b *ir.Builder, k, f, s, tail ir.Floats) ir.Floats {
	b.Block("logarithm: add up the terms")
	c := b.Floats
	h := c(0.5).Mul(f).Mul(f)
	small := s.Mul(h.Add(tail)).Add(k.Mul(c(fmath.Ln2Low)))
	return k.Mul(c(fmath.Ln2High)).Add(f.Sub(h.Sub(small)))
}
