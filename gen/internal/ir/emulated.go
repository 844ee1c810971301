package ir

import "math"

// The operations below are one instruction on most targets. AVX2 lacks those instructions, which
// [Target.EmulatesOps] indicates, so there the builder emulates each with several.

const low32Bits = 1<<32 - 1

func (b *Builder) bitsOf(x float64) Ints { return b.Ints(int64(math.Float64bits(x))) }

// Below returns the lanes where x < y as unsigned integers.
func (x Ints) Below(y Ints) Mask {
	if !x.b.EmulatesOps {
		return x.compare(Below, y.value)
	}
	return x.flipSign().Less(y.flipSign())
}

// flipSign inverts the top bit of x. That maps the unsigned order to the signed order, and back.
func (x Ints) flipSign() Ints {
	if remat, ok := x.b.f.Remat[x.id]; ok && remat.Op == OpConst {
		return x.b.Ints(remat.Imm ^ math.MinInt64)
	}
	return x.Xor(x.b.Ints(math.MinInt64))
}

// Sar returns x >> c, for c in [1, 63], shifting in the sign.
func (x Ints) Sar(c int) Ints {
	if !x.b.EmulatesOps {
		return x.shift(OpSar, c)
	}
	if c == 63 {
		return Ints{x.Less(x.b.Ints(0)).unary(OpMove, KindInts, 0)} // a mask's active lanes are all ones
	}
	return x.Shr(c).signExtend(x.b.Ints(1 << (63 - c)))
}

// SarBy returns x >> y in the lanes where y is in [0, 63], shifting in the sign.
func (x Ints) SarBy(y Ints) Ints {
	if !x.b.EmulatesOps {
		return Ints{x.binary(OpSar, y.value)}
	}
	return x.ShrBy(y).signExtend(x.b.Ints(math.MinInt64).ShrBy(y))
}

// signExtend treats the given single bit as the sign of x, and copies it into the higher bits,
// which must be zero.
func (x Ints) signExtend(bit Ints) Ints { return x.Xor(bit).Sub(bit) }

// ToFloats returns the floats nearest to x.
func (x Ints) ToFloats() Floats {
	if !x.b.EmulatesOps {
		return Floats{x.unary(OpToFloat, KindFloats, 0)}
	}
	return x.flipSign().toFloatsMinus(0x1p63)
}

// UnsignedToFloats is like ToFloats, for unsigned integers.
func (x Ints) UnsignedToFloats() Floats { return x.toFloatsMinus(0) }

// toFloatsMinus returns x - bias as floats, where x is unsigned. It converts the two 32-bit halves
// separately: an integer placed in the low bits of 2⁵² reads as 2⁵² plus that integer. Both halves
// convert exactly, so only their sum rounds.
func (x Ints) toFloatsMinus(bias float64) Floats {
	b := x.b
	high := x.Shr(32).Or(b.bitsOf(0x1p84)).AsFloats().Sub(b.Floats(0x1p84 + 0x1p52 + bias))
	return high.Add(x.And(b.Ints(low32Bits)).Or(b.bitsOf(0x1p52)).AsFloats())
}

// ToInts truncates x to integers. A lane whose result does not fit in an int64 gets an unspecified
// value.
func (x Floats) ToInts() Ints {
	b := x.b
	if !b.EmulatesOps {
		return Ints{x.unary(OpToInt, KindInts, 0)}
	}
	whole := x.Round(ToZero)
	high := whole.Mul(b.Floats(0x1p-32)).Round(Down)
	low := whole.Sub(high.Mul(b.Floats(0x1p32)))
	// Adding 1.5·2⁵² to a small whole number leaves it in the low bits, in two's complement.
	shifted := func(y Floats) Ints { return y.Add(b.Floats(0x1.8p52)).AsInts() }
	return shifted(high).Shl(32).Or(shifted(low).And(b.Ints(low32Bits)))
}

// On a target that keeps masks in vector registers, an active lane is all ones. The next two
// operations use the mask as an arithmetic operand there, which is cheaper than a blend because
// CPUs have fewer execution ports for blends.

// ZeroOutside returns x in the lanes of m, and 0 in the others.
func (x Ints) ZeroOutside(m Mask) Ints {
	if x.b.Predicated || m.isAll() {
		return Select(m, x, x.b.Ints(0))
	}
	return Ints{x.binary(OpAnd, m.value)}
}

// AddMasked returns x + y in the lanes of m, and x in the others.
func (x Ints) AddMasked(m Mask, y Ints) Ints {
	switch b := x.b; {
	case m.isAll():
		return x.Add(y)
	case b.Predicated:
		return Ints{b.def(KindInts, Instr{Op: OpAdd, A: x.id, B: y.id, D: x.id, Mask: m.id})}
	case y == b.Ints(1):
		return Ints{x.binary(OpSub, m.value)} // an active lane of m is -1
	case y == b.Ints(-1):
		return Ints{x.binary(OpAdd, m.value)}
	}
	return x.Add(y.ZeroOutside(m))
}
