package ir

// Ints holds an int64 for each lane.
type Ints struct{ value }

// Add returns x + y.
func (x Ints) Add(y Ints) Ints { return Ints{x.binary(OpAdd, y.value)} }

// Sub returns x - y.
func (x Ints) Sub(y Ints) Ints { return Ints{x.binary(OpSub, y.value)} }

// Mul returns x * y.
func (x Ints) Mul(y Ints) Ints { return Ints{x.binary(OpMul, y.value)} }

// MulLow returns the product of the low 32 bits of x and y. It is faster than Mul.
func (x Ints) MulLow(y Ints) Ints { return Ints{x.binary(OpMulLow, y.value)} }

// Div returns x / y. The width must be 1, and y not 0.
func (x Ints) Div(y Ints) Ints { return Ints{x.binary(OpDiv, y.value)} }

// DivUnsigned is like Div, for unsigned integers.
func (x Ints) DivUnsigned(y Ints) Ints { return Ints{x.binary(OpDivUnsigned, y.value)} }

// And returns x & y.
func (x Ints) And(y Ints) Ints { return Ints{x.binary(OpAnd, y.value)} }

// Or returns x | y.
func (x Ints) Or(y Ints) Ints { return Ints{x.binary(OpOr, y.value)} }

// Xor returns x ^ y.
func (x Ints) Xor(y Ints) Ints { return Ints{x.binary(OpXor, y.value)} }

// AndNot returns x &^ y.
func (x Ints) AndNot(y Ints) Ints { return Ints{x.binary(OpAndNot, y.value)} }

// Max returns the larger of x and y.
func (x Ints) Max(y Ints) Ints { return Select(x.Less(y), y, x) }

// Shl returns x << c, for c in [1, 63].
func (x Ints) Shl(c int) Ints { return x.shift(OpShl, c) }

// Shr returns x >> c, for c in [1, 63], shifting in zeros.
func (x Ints) Shr(c int) Ints { return x.shift(OpShr, c) }

// Rotl returns x rotated left by c bits, for c in [1, 63].
func (x Ints) Rotl(c int) Ints { return x.shift(OpRotl, c) }

// ShlBy returns x << y in the lanes where y is in [0, 63].
func (x Ints) ShlBy(y Ints) Ints { return Ints{x.binary(OpShl, y.value)} }

// ShrBy returns x >> y in the lanes where y is in [0, 63], shifting in zeros.
func (x Ints) ShrBy(y Ints) Ints { return Ints{x.binary(OpShr, y.value)} }

func (x Ints) shift(op Op, c int) Ints {
	if c < 1 || c > 63 {
		panic("ir: shift count outside [1, 63]")
	}
	return Ints{x.unary(op, KindInts, c)}
}

// Equal returns the lanes where x == y.
func (x Ints) Equal(y Ints) Mask { return x.compare(Eq, y.value) }

// Less returns the lanes where x < y.
func (x Ints) Less(y Ints) Mask { return x.compare(Lt, y.value) }

// LessEqual returns the lanes where x <= y.
func (x Ints) LessEqual(y Ints) Mask { return y.Less(x).Not() }

// First returns lane 0.
func (x Ints) First() Int { return Int{x.unary(OpFirst, KindInt, 0)} }

// AsFloats returns the floats that have the bits of x.
func (x Ints) AsFloats() Floats { return Floats{x.unary(OpMove, KindFloats, 0)} }

// Floats holds a float64 for each lane.
type Floats struct{ value }

// Add returns x + y.
func (x Floats) Add(y Floats) Floats { return Floats{x.binary(OpAdd, y.value)} }

// Sub returns x - y.
func (x Floats) Sub(y Floats) Floats { return Floats{x.binary(OpSub, y.value)} }

// Mul returns x * y.
func (x Floats) Mul(y Floats) Floats { return Floats{x.binary(OpMul, y.value)} }

// Div returns x / y.
func (x Floats) Div(y Floats) Floats { return Floats{x.binary(OpDiv, y.value)} }

// FMA returns x*y + z, rounded once.
func (x Floats) FMA(y, z Floats) Floats {
	return Floats{x.b.def(KindFloats, Instr{Op: OpFMA, A: x.id, B: y.id, C: z.id})}
}

// Sqrt returns the square root of x.
func (x Floats) Sqrt() Floats { return Floats{x.unary(OpSqrt, KindFloats, 0)} }

// Round returns x rounded to a whole number.
func (x Floats) Round(r Rounding) Floats { return Floats{x.unary(OpRound, KindFloats, int(r))} }

// Min returns the smaller of x and y, neither of which may be NaN. A zero may
// come back with either sign.
func (x Floats) Min(y Floats) Floats { return Floats{x.binary(OpMin, y.value)} }

// Equal returns the lanes where x == y.
func (x Floats) Equal(y Floats) Mask { return x.compare(Eq, y.value) }

// Less returns the lanes where x < y.
func (x Floats) Less(y Floats) Mask { return x.compare(Lt, y.value) }

// LessEqual returns the lanes where x <= y.
func (x Floats) LessEqual(y Floats) Mask { return x.compare(Le, y.value) }

// IsNumber returns the lanes where x is not NaN.
func (x Floats) IsNumber() Mask { return x.compare(Eq, x.value) }

// AsInts returns the bits of x.
func (x Floats) AsInts() Ints { return Ints{x.unary(OpMove, KindInts, 0)} }

// A Mask is a set of lanes.
type Mask struct{ value }

// isAll reports whether m is the constant [Builder.AllLanes]. It says nothing about a mask that is
// computed at run time.
func (m Mask) isAll() bool { return m == m.b.AllLanes() }

// And returns the lanes in both m and n.
func (m Mask) And(n Mask) Mask {
	if m.isAll() {
		return Var(n)
	}
	return Mask{m.binary(OpAnd, n.value)}
}

// Or returns the lanes in m or n.
func (m Mask) Or(n Mask) Mask { return Mask{m.binary(OpOr, n.value)} }

// AndNot returns the lanes in m but not in n.
func (m Mask) AndNot(n Mask) Mask {
	if m.isAll() {
		return n.Not()
	}
	return Mask{m.binary(OpAndNot, n.value)}
}

// Not returns the lanes outside m.
func (m Mask) Not() Mask {
	outside := Mask{m.unary(OpNot, KindMask, 0)}
	m.b.complements[outside.id] = m
	return outside
}

// Bits returns m with lane i as bit i.
func (m Mask) Bits() Int { return Int{m.b.def(KindInt, Instr{Op: OpBits, Mask: m.id})} }

// Any tests whether any lane of m is set.
func (m Mask) Any() Test { return Test{Instr{Op: OpBranchAny, Mask: m.id}} }

// Within returns active & m, or active &^ m if outside is true. If m is the result of a comparison
// or of Not, that operation's operands must not have changed since. The reason is that a target
// with mask registers repeats the comparison under the mask, which takes one instruction.
func (m Mask) Within(active Mask, outside bool) Mask {
	b := m.b
	if operand, ok := b.complements[m.id]; ok {
		return operand.Within(active, !outside)
	}
	if in, ok := b.comparisons[m.id]; ok && b.Predicated && !active.isAll() {
		in.Mask = active.id
		if outside {
			in.Imm = 1
		}
		return Mask{b.def(KindMask, in)}
	}
	if outside {
		return active.AndNot(m)
	}
	return active.And(m)
}
