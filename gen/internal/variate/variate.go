// Package variate has the vector forms of the generator and the logarithm that
// packages random and internal/numeric/fmath specify, for code that is scheduled by hand.
//
// The logarithm comes in three steps, which vectors should take in three loops. As
// one, their chain of instructions is longer than a CPU can look ahead.
package variate

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// A State is the variables of a vector of xoshiro256++ generators.
type State [4]ir.Ints

// Next steps the generators, and returns their 64 random bits.
func (w State) Next(b *ir.Builder) ir.Ints {
	b.Block("next uniform")
	bits := w[0].Add(w[3]).Rotl(23).Add(w[0])
	shifted := w[1].Shl(17)
	ir.Set(w[2], w[2].Xor(w[0]))
	ir.Set(w[3], w[3].Xor(w[1]))
	ir.Set(w[1], w[1].Xor(w[2]))
	ir.Set(w[0], w[0].Xor(w[3]))
	ir.Set(w[2], w[2].Xor(shifted))
	ir.Set(w[3], w[3].Rotl(45))
	return bits
}

// Uniform turns random bits into a number between 0 and 1.
func Uniform(b *ir.Builder, bits ir.Ints) ir.Floats {
	return bits.Shr(64 - fmath.FractionBits).Or(b.Ints(fmath.OneBits)).AsFloats().Sub(b.Floats(1 - 0x1p-53))
}

// Log takes all three steps. Its argument must be positive, normal and finite.
func Log(b *ir.Builder, x ir.Floats) ir.Floats {
	k, f, s := Reduce(b, x)
	return Assemble(b, k, f, s, Series(b, s))
}

// Reduce is the first step.
func Reduce(b *ir.Builder, x ir.Floats) (k, f, s ir.Floats) {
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

// Series returns z·P(z).
func Series(b *ir.Builder, s ir.Floats) ir.Floats {
	b.Block("logarithm: sum the series")
	c := b.Floats
	z := s.Mul(s)
	z2 := z.Mul(z)
	linear := func(c0, c1 float64) ir.Floats { return c(c0).Add(c(c1).Mul(z)) }
	low := linear(fmath.P0, fmath.P1).Add(z2.Mul(linear(fmath.P2, fmath.P3)))
	high := linear(fmath.P4, fmath.P5).Add(z2.Mul(c(fmath.P6)))
	return z.Mul(low.Add(z2.Mul(z2).Mul(high)))
}

// Assemble returns the logarithm.
func Assemble(b *ir.Builder, k, f, s, tail ir.Floats) ir.Floats {
	b.Block("logarithm: add up the terms")
	// Where a product is exact, fusing it with a sum changes no bit. Go may have to emulate that.
	exact := func(x ir.Floats, c float64, plus ir.Floats) ir.Floats {
		if b.Width == 1 {
			return x.Mul(b.Floats(c)).Add(plus)
		}
		return x.FMA(b.Floats(c), plus)
	}
	square := f.Mul(f)
	small := s.Mul(exact(square, 0.5, tail)).Add(k.Mul(b.Floats(fmath.Ln2Low)))
	return exact(k, fmath.Ln2High, f.Add(exact(square, -0.5, small)))
}
