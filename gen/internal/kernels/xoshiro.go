package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// This file has the vector form of the random generator that package random specifies.

// A xoshiroState holds the state of one xoshiro256++ generator for each lane.
type xoshiroState [4]ir.Ints

// next advances the generators, and returns 64 random bits from each.
func (w xoshiroState) next(b *ir.Builder) ir.Ints {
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

// uniformFromBits turns random bits into a number in the open interval (0, 1). The top 52 bits
// become the fraction of a float in [1, 2), from which it subtracts a little less than 1.
func uniformFromBits(b *ir.Builder, bits ir.Ints) ir.Floats {
	return bits.Shr(64 - fmath.FractionBits).Or(b.Ints(fmath.OneBits)).AsFloats().Sub(b.Floats(1 - 0x1p-53))
}
