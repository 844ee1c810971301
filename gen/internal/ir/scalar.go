package ir

// An Int is an int64 that is the same in all lanes.
type Int struct{ value }

// Add returns x + y.
func (x Int) Add(y Int) Int { return Int{x.binary(OpAdd, y.value)} }

// Plus returns x + c. If c is 0, the result is the variable x itself, not a copy.
func (x Int) Plus(c int) Int {
	if c == 0 {
		return x
	}
	return x.Add(x.b.Int(int64(c)))
}

// Sub returns x - y.
func (x Int) Sub(y Int) Int { return Int{x.binary(OpSub, y.value)} }

// Mul returns x * y.
func (x Int) Mul(y Int) Int { return Int{x.binary(OpMul, y.value)} }

// And returns x & y.
func (x Int) And(y Int) Int { return Int{x.binary(OpAnd, y.value)} }

// Or returns x | y.
func (x Int) Or(y Int) Int { return Int{x.binary(OpOr, y.value)} }

// Xor returns x ^ y.
func (x Int) Xor(y Int) Int { return Int{x.binary(OpXor, y.value)} }

// AndNot returns x &^ y.
func (x Int) AndNot(y Int) Int { return Int{x.binary(OpAndNot, y.value)} }

// Shl returns x << c, for c in [0, 63].
func (x Int) Shl(c int) Int { return x.ShlBy(x.b.Int(int64(c))) }

// Shr returns x >> c, for c in [0, 63], shifting in zeros.
func (x Int) Shr(c int) Int { return x.ShrBy(x.b.Int(int64(c))) }

// ShlBy returns x << (y mod 64).
func (x Int) ShlBy(y Int) Int { return Int{x.binary(OpShl, y.value)} }

// ShrBy returns x >> (y mod 64), shifting in zeros.
func (x Int) ShrBy(y Int) Int { return Int{x.binary(OpShr, y.value)} }

// SarBy returns x >> (y mod 64), shifting in the sign.
func (x Int) SarBy(y Int) Int { return Int{x.binary(OpSar, y.value)} }

// TrailingZeros returns the index of x's lowest set bit, or 64.
func (x Int) TrailingZeros() Int { return Int{x.unary(OpTrailingZeros, KindInt, 0)} }

// ClearLowest returns x without its lowest set bit.
func (x Int) ClearLowest() Int { return Int{x.unary(OpClearLowest, KindInt, 0)} }

// Splat returns x in every lane.
func (x Int) Splat() Ints { return Ints{x.unary(OpSplat, KindInts, 0)} }

// Mask returns the mask whose lane i is bit i of x.
func (x Int) Mask() Mask { return Mask{x.unary(OpMaskOf, KindMask, 0)} }

// Is tests x against y.
func (x Int) Is(c Cond, y Int) Test { return Test{Instr{Op: OpBranch, Cond: c, A: x.id, B: y.id}} }

// Less tests x < y.
func (x Int) Less(y Int) Test { return x.Is(Lt, y) }

// NonZero tests x != 0.
func (x Int) NonZero() Test { return x.Is(Ne, x.b.Int(0)) }

// Choose returns x if t, a comparison of scalars, holds, and otherwise y. It
// does not branch.
func Choose(t Test, x, y Int) Int {
	in := t.branch
	if in.Op != OpBranch {
		panic("ir: Choose needs a comparison of scalars")
	}
	in.Op, in.C, in.D = OpChoose, x.id, y.id
	return Int{x.b.def(KindInt, in)}
}
