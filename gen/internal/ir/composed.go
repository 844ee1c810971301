package ir

import "math"

// These operations are one instruction on most targets, and several on a
// Partial one.

const lowHalf = 1<<32 - 1

func (b *Builder) bitsOf(x float64) Ints { return b.Ints(int64(math.Float64bits(x))) }

// Below returns the lanes where x < y, without signs.
func (x Ints) Below(y Ints) Mask {
	if !x.b.Partial {
		return x.compare(Below, y.value)
	}
	return x.flipSign().Less(y.flipSign())
}

func (x Ints) flipSign() Ints {
	if recipe, ok := x.b.f.Recipes[x.id]; ok && recipe.Op == OpConst {
		return x.b.Ints(recipe.Imm ^ math.MinInt64)
	}
	return x.Xor(x.b.Ints(math.MinInt64))
}

// Sar returns x >> c, for c in [1, 63], shifting in the sign.
func (x Ints) Sar(c int) Ints {
	if !x.b.Partial {
		return x.shift(OpSar, c)
	}
	if c == 63 {
		return Ints{x.Less(x.b.Ints(0)).unary(OpMove, KindInts, 0)}
	}
	return x.Shr(c).spread(x.b.Ints(1 << (63 - c)))
}

// SarBy returns x >> y in the lanes where y is in [0, 63], shifting in the sign.
func (x Ints) SarBy(y Ints) Ints {
	if !x.b.Partial {
		return Ints{x.binary(OpSar, y.value)}
	}
	return x.ShrBy(y).spread(x.b.Ints(math.MinInt64).ShrBy(y))
}

// spread copies a bit of x into the zeros above it.
func (x Ints) spread(bit Ints) Ints { return x.Xor(bit).Sub(bit) }

// ToFloats returns the floats nearest to x.
func (x Ints) ToFloats() Floats {
	if !x.b.Partial {
		return Floats{x.unary(OpToFloat, KindFloats, 0)}
	}
	return x.flipSign().floatLess(0x1p63)
}

// UnsignedToFloats is ToFloats without signs.
func (x Ints) UnsignedToFloats() Floats { return x.floatLess(0) }

// floatLess returns the unsigned x less a bias. An integer in the low bits of 2⁵²
// reads as 2⁵² plus that integer, so both halves convert exactly, and only their
// sum rounds.
func (x Ints) floatLess(bias float64) Floats {
	b := x.b
	high := x.Shr(32).Or(b.bitsOf(0x1p84)).AsFloats().Sub(b.Floats(0x1p84 + 0x1p52 + bias))
	return high.Add(x.And(b.Ints(lowHalf)).Or(b.bitsOf(0x1p52)).AsFloats())
}

// ToInts returns x without its fraction, in the lanes where that is an int64.
func (x Floats) ToInts() Ints {
	b := x.b
	if !b.Partial {
		return Ints{x.unary(OpToInt, KindInts, 0)}
	}
	whole := x.Round(ToZero)
	high := whole.Mul(b.Floats(0x1p-32)).Round(Down)
	low := whole.Sub(high.Mul(b.Floats(0x1p32)))
	// After this addition a small integer is in the low bits, with its sign.
	shifted := func(y Floats) Ints { return y.Add(b.Floats(0x1.8p52)).AsInts() }
	return shifted(high).Shl(32).Or(shifted(low).And(b.Ints(lowHalf)))
}

// Where masks live in vectors, an active lane is all ones. Arithmetic on that is
// cheaper than a blend, for which CPUs have fewer ports.

// Keep returns x in the lanes of m, and 0 in the others.
func (x Ints) Keep(m Mask) Ints {
	if x.b.Predicated || m.isAll() {
		return Select(m, x, x.b.Ints(0))
	}
	return Ints{x.binary(OpAnd, m.value)}
}

// AddIn returns x + y in the lanes of m, and x in the others.
func (x Ints) AddIn(m Mask, y Ints) Ints {
	switch b := x.b; {
	case m.isAll():
		return x.Add(y)
	case b.Predicated:
		return Ints{b.def(KindInts, Instr{Op: OpAdd, A: x.id, B: y.id, D: x.id, Mask: m.id})}
	case y == b.Ints(1):
		return Ints{x.binary(OpSub, m.value)}
	case y == b.Ints(-1):
		return Ints{x.binary(OpAdd, m.value)}
	}
	return x.Add(y.Keep(m))
}
