package lower

import (
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// These tables give the IR method that emits each tree operation. scalarOps is for uniform integers.
var (
	scalarOps = map[tree.Op]func(x, y ir.Int) ir.Int{
		tree.OpAdd: ir.Int.Add, tree.OpSub: ir.Int.Sub, tree.OpMul: ir.Int.Mul,
		tree.OpAnd: ir.Int.And, tree.OpOr: ir.Int.Or, tree.OpXor: ir.Int.Xor, tree.OpAndNot: ir.Int.AndNot,
		tree.OpShl: ir.Int.ShlBy, tree.OpShr: ir.Int.ShrBy, tree.OpSar: ir.Int.SarBy,
	}
	intOps = map[tree.Op]func(x, y ir.Ints) ir.Ints{
		tree.OpAdd: ir.Ints.Add, tree.OpSub: ir.Ints.Sub, tree.OpMul: ir.Ints.Mul, tree.OpMulLow: ir.Ints.MulLow,
		tree.OpAnd: ir.Ints.And, tree.OpOr: ir.Ints.Or, tree.OpXor: ir.Ints.Xor, tree.OpAndNot: ir.Ints.AndNot,
		tree.OpShl: ir.Ints.ShlBy, tree.OpShr: ir.Ints.ShrBy, tree.OpSar: ir.Ints.SarBy,
	}
	constantShifts = map[tree.Op]func(x ir.Ints, count int) ir.Ints{
		tree.OpShl: ir.Ints.Shl, tree.OpShr: ir.Ints.Shr, tree.OpSar: ir.Ints.Sar, tree.OpRotl: ir.Ints.Rotl,
	}
	floatOps = map[tree.Op]func(x, y ir.Floats) ir.Floats{
		tree.OpAdd: ir.Floats.Add, tree.OpSub: ir.Floats.Sub, tree.OpMul: ir.Floats.Mul, tree.OpDiv: ir.Floats.Div,
	}

	floatComparisons = map[tree.Op]func(x, y ir.Floats) ir.Mask{
		tree.OpEqual: ir.Floats.Equal, tree.OpLess: ir.Floats.Less, tree.OpLessEqual: ir.Floats.LessEqual,
	}
	intComparisons = map[tree.Op]struct {
		vector func(x, y ir.Ints) ir.Mask
		scalar ir.Cond
	}{tree.OpEqual: {ir.Ints.Equal, ir.Eq}, tree.OpLess: {ir.Ints.Less, ir.Lt}, tree.OpBelow: {ir.Ints.Below, ir.Below}}
)

// compute emits the pure statement s, and returns its result. Unless the result is uniform, its inactive lanes
// hold arbitrary values.
func (l *lowerer) compute(s *tree.Stmt, active ir.Mask) value {
	operand := func(v tree.Var) value {
		if v == 0 {
			return value{}
		}
		return l.value(v)
	}
	x, y, z := operand(s.A), operand(s.B), operand(s.C)
	switch kind, uniform := l.f.Kind(s.Dst), l.f.Uniform(s.Dst); {
	case kind == tree.Bool:
		return l.boolean(s, x, y, z)
	case kind == tree.Float:
		return value{floats: l.floats(s, x, y, z)}
	case !uniform:
		return value{ints: l.ints(s, x, y, z, active)}
	case s.Op == tree.OpAny:
		some := x.mask.And(active)
		result := uniformInt(ir.Choose(some.Bits().NonZero(), l.b.Int(1), l.b.Int(0)))
		result.test, result.isAny = some.Any(), true
		return result
	case s.Op == tree.OpCommon:
		first := l.firstOf(x.ints, active)
		return uniformInt(ir.Choose(active.AndNot(x.ints.Equal(first.Splat())).Bits().NonZero(), l.b.Int(0), first))
	case s.Op == tree.OpParam:
		return uniformInt(l.params[s.Imm])
	case s.Op == tree.OpExtend:
		return uniformInt(x.scalar.Shl(int(64 - s.Imm)).SarBy(l.b.Int(64 - s.Imm)))
	case scalarOps[s.Op] != nil:
		return uniformInt(scalarOps[s.Op](x.scalar, y.scalar))
	}
	// The operation has no scalar form, so compute it in a vector and take one lane.
	all := l.ints(s, x, y, z, l.b.AllLanes())
	return value{ints: all, scalar: all.First()}
}

// firstOf returns the element of x in the lowest lane of the mask, which must not be empty.
func (l *lowerer) firstOf(x ir.Ints, mask ir.Mask) ir.Int {
	staging := l.b.Array(l.b.Width)
	staging.At(l.b.Int(0)).Set(x)
	return staging.At(mask.Bits().TrailingZeros()).Int()
}

// boolean is compute for a result of kind Bool. x, y and z are the operands A, B and C.
func (l *lowerer) boolean(s *tree.Stmt, x, y, z value) value {
	switch {
	case s.Op == tree.OpNot:
		return value{mask: x.mask.Not(), test: x.test.Not()}
	case s.Op == tree.OpSelect:
		return boolean(selectMask(x.mask, y.mask, z.mask))
	case s.Op == tree.OpOr:
		return boolean(x.mask.Or(y.mask))
	case l.f.Kind(s.A) == tree.Bool: // And or AndNot
		return boolean(y.mask.Within(x.mask, s.Op == tree.OpAndNot))
	case l.f.Kind(s.A) == tree.Float:
		return boolean(floatComparisons[s.Op](x.floats, y.floats))
	}
	comparison := intComparisons[s.Op]
	result := boolean(comparison.vector(x.ints, y.ints))
	switch bound, constant := l.f.Constant(s.B); {
	case s.Op != tree.OpBelow:
	case s.A == l.f.Int(0): // as unsigned integers, 0 < y means y != 0
		result = boolean(y.ints.Equal(x.ints).Not())
	case constant && l.b.EmulatesOps:
		// AVX2 has no unsigned comparison, so both sign bits are flipped. The constant's sign bit is flipped at compile time.
		result = boolean(x.ints.Xor(l.b.Ints(math.MinInt64)).Less(l.b.Ints(int64(bound) ^ math.MinInt64)))
	}
	if l.f.Uniform(s.Dst) {
		result.test = x.scalar.Is(comparison.scalar, y.scalar)
	}
	if x.isAny && s.Op == tree.OpEqual && s.B == l.f.Int(0) {
		result.test = x.test.Not()
	}
	return result
}

// floats is compute for a result of kind Float.
func (l *lowerer) floats(s *tree.Stmt, x, y, z value) ir.Floats {
	switch s.Op {
	case tree.OpFence:
		return x.floats
	case tree.OpBitcast:
		return x.ints.AsFloats()
	case tree.OpSelect:
		return ir.Select(x.mask, y.floats, z.floats)
	case tree.OpNeg:
		return x.floats.AsInts().Xor(l.b.Ints(math.MinInt64)).AsFloats()
	case tree.OpSqrt:
		return x.floats.Sqrt()
	case tree.OpRound:
		return x.floats.Round(ir.Rounding(s.Imm))
	case tree.OpFMA:
		return x.floats.FMA(y.floats, z.floats)
	case tree.OpToFloat:
		if s.Imm == tree.SmallNonNegative {
			return l.smallIntsToFloats(x.ints)
		}
		return x.ints.ToFloats()
	case tree.OpUnsignedToFloat:
		return x.ints.UnsignedToFloats()
	default:
		return floatOps[s.Op](x.floats, y.floats)
	}
}

// ints is compute for a result of kind Int, in vector form.
func (l *lowerer) ints(s *tree.Stmt, x, y, z value, active ir.Mask) ir.Ints {
	b := l.b
	c, constant := l.f.Constant(s.B)
	if shift := constantShifts[s.Op]; shift != nil && constant {
		return shift(x.ints, int(c))
	}
	switch s.Op {
	case tree.OpLane:
		return l.lane.Splat().Add(b.Iota())
	case tree.OpBitcast:
		return x.floats.AsInts()
	case tree.OpSelect:
		return ir.Select(x.mask, y.ints, z.ints)
	case tree.OpToInt:
		if s.Imm == tree.SmallNonNegative {
			return l.smallFloatsToInts(x.floats)
		}
		return x.floats.ToInts()
	case tree.OpExtend:
		return x.ints.Shl(int(64 - s.Imm)).Sar(int(64 - s.Imm))
	case tree.OpRotl:
		return x.ints.ShlBy(y.ints.And(b.Ints(63))).Or(x.ints.ShrBy(b.Ints(0).Sub(y.ints).And(b.Ints(63))))
	case tree.OpDiv, tree.OpRem, tree.OpDivUnsigned, tree.OpRemUnsigned:
		return l.divide(s, active)
	case tree.OpMul:
		if constant {
			return l.times(x.ints, c)
		}
	}
	return intOps[s.Op](x.ints, y.ints)
}

// times returns x*c. If c has two bits set, it uses two shifts and an addition, which are faster than a
// 64-bit vector multiplication. A power of two gets no special case, since the optimizer has turned
// such a Mul into a shift.
func (l *lowerer) times(x ir.Ints, c uint64) ir.Ints {
	shifted := func(count int) ir.Ints {
		if count == 0 {
			return x
		}
		return x.Shl(count)
	}
	if bits.OnesCount64(c) == 2 {
		return shifted(bits.TrailingZeros64(c)).Add(shifted(bits.Len64(c) - 1))
	}
	return x.Mul(l.b.Ints(int64(c)))
}
