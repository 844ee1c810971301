package frontend

import (
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

var (
	arithmetic = map[token.Token]tree.Op{
		token.ADD: tree.OpAdd, token.SUB: tree.OpSub, token.MUL: tree.OpMul, token.QUO: tree.OpDiv, token.REM: tree.OpRem,
		token.AND: tree.OpAnd, token.OR: tree.OpOr, token.XOR: tree.OpXor, token.AND_NOT: tree.OpAndNot,
	}
	unsignedOps = map[tree.Op]tree.Op{tree.OpDiv: tree.OpDivUnsigned, tree.OpRem: tree.OpRemUnsigned}
)

func isUnsigned(typ types.Type) bool { return subset.IsBasic(typ, types.IsUnsigned) }

// isUint64 reports whether typ is an unsigned 64-bit type, whose values do not all fit an int64.
func isUint64(typ types.Type) bool { return isUnsigned(typ) && sizeOf(typ) == 8 }

// wrap truncates x to the size of the integer type typ, and extends the result to 64 bits again.
func (t *translator) wrap(x tree.Var, typ types.Type) tree.Var {
	switch size := sizeOf(typ); {
	case size == 8:
		return x
	case isUnsigned(typ):
		return t.opConst(tree.OpAnd, x, lowBytesMask(size))
	default:
		return t.Compute(tree.Int, tree.Stmt{Op: tree.OpExtend, A: x, Imm: 8 * size})
	}
}

// binary emits x op y, whose result has the type typ. op must not be && or ||.
func (t *translator) binary(op token.Token, typ types.Type, x, y value) value {
	result := value{typ: typ}
	switch op {
	case token.EQL:
		result.scalar = t.equal(x, y)
	case token.NEQ:
		result.scalar = t.not(t.equal(x, y))
	case token.LSS:
		result.scalar = t.less(x, y)
	case token.GTR:
		result.scalar = t.less(y, x)
	case token.LEQ:
		result.scalar = t.lessEqual(x, y)
	case token.GEQ:
		result.scalar = t.lessEqual(y, x)
	case token.SHL, token.SHR:
		result.scalar = t.shift(op, x, y)
	default:
		result.scalar = t.arithmeticOp(arithmetic[op], typ, x.scalar, y.scalar)
	}
	return result
}

// arithmeticOp emits x op y for operands of type typ, with Go's wrapping and its check for division by
// zero.
func (t *translator) arithmeticOp(op tree.Op, typ types.Type, x, y tree.Var) tree.Var {
	switch {
	case kindOf(typ) == tree.Float, op == tree.OpAnd, op == tree.OpOr, op == tree.OpXor, op == tree.OpAndNot:
		return t.Op(op, x, y)
	case op == tree.OpMul && sizeOf(typ) <= 4:
		op = tree.OpMulLow
	case op == tree.OpDiv || op == tree.OpRem:
		if c, constant := t.f.Constant(y); !constant || c == 0 {
			t.panicIf(t.Compare(tree.OpEqual, y, t.f.Int(0)), Fault{Format: "integer divide by zero"})
		}
		if isUnsigned(typ) {
			return t.Op(unsignedOps[op], x, y)
		}
	}
	return t.wrap(t.Op(op, x, y), typ)
}

// shift emits x << count or x >> count. It follows Go's rules for counts that are negative or above 63,
// which the tree's shifts leave unspecified.
func (t *translator) shift(op token.Token, x, count value) tree.Var {
	if !isUnsigned(count.typ) {
		t.panicIf(t.Compare(tree.OpLess, count.scalar, t.f.Int(0)), Fault{Format: "negative shift amount"})
	}
	inRange := t.Compare(tree.OpBelow, count.scalar, t.f.Int(64))
	switch {
	case op == token.SHL:
		return t.wrap(t.Select(inRange, t.Op(tree.OpShl, x.scalar, count.scalar), t.f.Int(0)), x.typ)
	case isUnsigned(x.typ):
		return t.Select(inRange, t.Op(tree.OpShr, x.scalar, count.scalar), t.f.Int(0))
	}
	return t.Op(tree.OpSar, x.scalar, t.Select(inRange, count.scalar, t.f.Int(63)))
}

// lessOp returns the operation that compares two values of type typ by <.
func lessOp(typ types.Type) tree.Op {
	if isUint64(typ) {
		return tree.OpBelow
	}
	return tree.OpLess
}

func (t *translator) less(x, y value) tree.Var { return t.Compare(lessOp(x.typ), x.scalar, y.scalar) }

func (t *translator) lessEqual(x, y value) tree.Var {
	if kindOf(x.typ) == tree.Float {
		return t.Compare(tree.OpLessEqual, x.scalar, y.scalar)
	}
	return t.not(t.less(y, x))
}

// equal emits x == y. It rejects slices, and types that are outside the subset.
func (t *translator) equal(x, y value) tree.Var {
	switch class := subset.ClassOf(x.typ); {
	case class == subset.Unsupported:
		t.requireType(nil, x.typ)
	case class == subset.Reference:
		return t.samePointer(x, y)
	case class == subset.Aggregate:
		all := t.newMutable(t.f.Bool(true))
		t.eachLeaf(x.place, y.place, func() {}, func(a, b place) { t.Set(all, t.Op(tree.OpAnd, t.Get(all), t.equal(t.read(a), t.read(b)))) })
		return t.Get(all)
	case kindOf(x.typ) == tree.Bool:
		return t.Select(x.scalar, y.scalar, t.not(y.scalar))
	}
	return t.Compare(tree.OpEqual, x.scalar, y.scalar)
}

// samePointer emits the comparison x == y of two pointers.
func (t *translator) samePointer(x, y value) tree.Var {
	if isSlice(x.typ) || isSlice(y.typ) {
		t.reject(nil, "a comparison of a slice with nil", "test its length")
	}
	p, q := x.pointer, y.pointer
	// Two areas (objects that stand for memory) may alias if both are Go memory, so all such areas get the
	// same id here, and the address alone decides.
	targetOf := func(p *pointer) tree.Var {
		which := p.targetID
		for _, target := range p.targets {
			if target.region != nil && target.region.Space == tree.Heap {
				which = t.Select(t.Compare(tree.OpEqual, p.targetID, t.f.Int(target.id)), t.f.Int(t.tables.id), which)
			}
		}
		return which
	}
	address := func(p *pointer) tree.Var { return t.plus(t.opConst(tree.OpShl, p.word, 3), p.bytes) }
	same := t.Compare(tree.OpEqual, targetOf(p), targetOf(q))
	if null := []*object{t.null}; slices.Equal(p.targets, null) || slices.Equal(q.targets, null) {
		return same
	}
	return t.Op(tree.OpAnd, same, t.Compare(tree.OpEqual, address(p), address(q)))
}

// convert converts x to the type to. at is the conversion, for error messages.
func (t *translator) convert(at ast.Node, x value, to types.Type) value {
	from := x.typ
	x.typ, x.place.typ = to, to
	switch {
	case subset.ClassOf(from) != subset.ClassOf(to) || isSlice(from) && !isSlice(to):
		t.reject(at, "a conversion from a slice to an array", "index the slice")
	case subset.ClassOf(to) != subset.Scalar || kindOf(to) == tree.Bool:
	case kindOf(from) == tree.Float && kindOf(to) == tree.Float:
		x.scalar = t.Op(tree.OpFence, x.scalar, noVar) // in Go, an explicit conversion prevents a fused multiply-add
	case kindOf(from) == tree.Float:
		x.scalar = t.floatToInt(x.scalar, to)
	case kindOf(to) == tree.Float && isUint64(from):
		x.scalar = t.Compute(tree.Float, tree.Stmt{Op: tree.OpUnsignedToFloat, A: x.scalar})
	case kindOf(to) == tree.Float:
		x.scalar = t.Compute(tree.Float, tree.Stmt{Op: tree.OpToFloat, A: x.scalar})
	default:
		x.scalar = t.wrap(x.scalar, to)
	}
	return x
}

// floatToInt converts the float x to the integer type to. A value that is out of range gives the nearest
// integer of that type, and NaN gives 0.
func (t *translator) floatToInt(x tree.Var, to types.Type) tree.Var {
	if sizeOf(to) < 8 || t.kernel.Model == nil {
		return t.saturate(x, to)
	}
	// A model nearly always converts an index, a count or a time, so the range [0, 2⁵²) gets a fast path.
	// One unsigned comparison of the bits tests for it, as the bits of a negative float or a NaN exceed
	// those of 2⁵².
	result := t.newMutable(t.Compute(tree.Int, tree.Stmt{Op: tree.OpToInt, A: x, Imm: tree.SmallNonNegative}))
	isSmall := t.Compare(tree.OpBelow, t.bitcast(tree.Int, x), t.f.Const(tree.Int, math.Float64bits(0x1p52)))
	t.ifElse(t.not(isSmall), func() { t.Set(result, t.saturate(x, to)) }, func() {}).Placement = tree.Seldom
	return t.Get(result)
}

// saturate is the general case of floatToInt, without branches.
func (t *translator) saturate(x tree.Var, to types.Type) tree.Var {
	f := t.f
	toInt := func(x tree.Var) tree.Var { return t.Compute(tree.Int, tree.Stmt{Op: tree.OpToInt, A: x}) }
	minValue, maxValue, limit := int64(0), lowBytesMask(sizeOf(to)), math.Ldexp(1, 8*int(sizeOf(to)))
	if !isUnsigned(to) {
		maxValue, limit = int64(uint64(maxValue)>>1), limit/2
		minValue = ^maxValue
	}
	whole := toInt(x)
	if isUint64(to) { // ToInt is signed, so convert x-2⁶³ and then set the top bit
		high := t.opConst(tree.OpXor, toInt(t.Op(tree.OpSub, x, f.Float(0x1p63))), math.MinInt64)
		whole = t.Select(t.Compare(tree.OpLess, x, f.Float(0x1p63)), whole, high)
	}
	low := t.Select(t.Compare(tree.OpLess, x, f.Float(0)), f.Int(minValue), f.Int(0)) // for x below the range, or NaN
	whole = t.Select(t.Compare(tree.OpLessEqual, f.Float(float64(minValue)), x), whole, low)
	return t.Select(t.Compare(tree.OpLessEqual, f.Float(limit), x), f.Int(maxValue), whole)
}
