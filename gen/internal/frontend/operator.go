package frontend

import (
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

var (
	arithmetic = map[token.Token]tree.Op{
		token.ADD: tree.OpAdd, token.SUB: tree.OpSub, token.MUL: tree.OpMul, token.QUO: tree.OpDiv, token.REM: tree.OpRem,
		token.AND: tree.OpAnd, token.OR: tree.OpOr, token.XOR: tree.OpXor, token.AND_NOT: tree.OpAndNot,
	}
	withoutSign = map[tree.Op]tree.Op{tree.OpDiv: tree.OpDivUnsigned, tree.OpRem: tree.OpRemUnsigned}
)

func isUnsigned(typ types.Type) bool { return has(typ, types.IsUnsigned) }

// needsUnsigned reports whether a type has values that an int64 lacks.
func needsUnsigned(typ types.Type) bool { return isUnsigned(typ) && sizeOf(typ) == 8 }

// wrap returns the value of an integer type that has the low bits of x.
func (t *translator) wrap(x tree.Var, typ types.Type) tree.Var {
	switch size := sizeOf(typ); {
	case size == 8:
		return x
	case isUnsigned(typ):
		return t.with(tree.OpAnd, x, lowBytes(size))
	default:
		return t.compute(tree.Int, tree.Stmt{Op: tree.OpExtend, A: x, Imm: 8 * size})
	}
}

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
		result.scalar = t.calculate(arithmetic[op], typ, x.scalar, y.scalar)
	}
	return result
}

func (t *translator) calculate(op tree.Op, typ types.Type, x, y tree.Var) tree.Var {
	switch {
	case kindOf(typ) == tree.Float, op == tree.OpAnd, op == tree.OpOr, op == tree.OpXor, op == tree.OpAndNot:
		return t.op(op, x, y)
	case op == tree.OpMul && sizeOf(typ) <= 4:
		op = tree.OpMulLow
	case op == tree.OpDiv || op == tree.OpRem:
		if c, constant := t.f.Constant(y); !constant || c == 0 {
			t.failIf(t.compare(tree.OpEqual, y, t.f.Int(0)), Fault{Format: "integer divide by zero"})
		}
		if isUnsigned(typ) {
			return t.op(withoutSign[op], x, y)
		}
	}
	return t.wrap(t.op(op, x, y), typ)
}

func (t *translator) shift(op token.Token, x, count value) tree.Var {
	if !isUnsigned(count.typ) {
		t.failIf(t.compare(tree.OpLess, count.scalar, t.f.Int(0)), Fault{Format: "negative shift amount"})
	}
	inside := t.compare(tree.OpBelow, count.scalar, t.f.Int(64))
	switch {
	case op == token.SHL:
		return t.wrap(t.choose(inside, t.op(tree.OpShl, x.scalar, count.scalar), t.f.Int(0)), x.typ)
	case isUnsigned(x.typ):
		return t.choose(inside, t.op(tree.OpShr, x.scalar, count.scalar), t.f.Int(0))
	}
	return t.op(tree.OpSar, x.scalar, t.choose(inside, count.scalar, t.f.Int(63)))
}

func lessOp(typ types.Type) tree.Op {
	if needsUnsigned(typ) {
		return tree.OpBelow
	}
	return tree.OpLess
}

func (t *translator) less(x, y value) tree.Var { return t.compare(lessOp(x.typ), x.scalar, y.scalar) }

func (t *translator) lessEqual(x, y value) tree.Var {
	if kindOf(x.typ) == tree.Float {
		return t.compare(tree.OpLessEqual, x.scalar, y.scalar)
	}
	return t.not(t.less(y, x))
}

func (t *translator) equal(x, y value) tree.Var {
	switch class := classOf(x.typ); {
	case class == opaque:
		t.admit(nil, x.typ)
	case class == reference:
		return t.samePointer(x, y)
	case class == aggregate:
		all := t.variable(t.f.Bool(true))
		t.eachLeaf(x.place, y.place, func() {}, func(a, b place) { t.set(all, t.op(tree.OpAnd, t.get(all), t.equal(t.read(a), t.read(b)))) })
		return t.get(all)
	case kindOf(x.typ) == tree.Bool:
		return t.choose(x.scalar, y.scalar, t.not(y.scalar))
	}
	return t.compare(tree.OpEqual, x.scalar, y.scalar)
}

func (t *translator) samePointer(x, y value) tree.Var {
	if isSlice(x.typ) || isSlice(y.typ) {
		t.refuse(nil, "a comparison of a slice with nil", "test its length")
	}
	p, q := x.pointer, y.pointer
	// Two areas of Go's memory may be the same memory, so there the address alone decides.
	space := func(p *pointer) tree.Var {
		which := p.which
		for _, target := range p.targets {
			if target.region != nil && target.region.Space == tree.Heap {
				which = t.choose(t.compare(tree.OpEqual, p.which, t.f.Int(target.id)), t.f.Int(t.tables.id), which)
			}
		}
		return which
	}
	address := func(p *pointer) tree.Var { return t.plus(t.with(tree.OpShl, p.word, 3), p.bytes) }
	same := t.compare(tree.OpEqual, space(p), space(q))
	if null := []*object{t.null}; slices.Equal(p.targets, null) || slices.Equal(q.targets, null) {
		return same
	}
	return t.op(tree.OpAnd, same, t.compare(tree.OpEqual, address(p), address(q)))
}

func (t *translator) convert(at ast.Node, x value, to types.Type) value {
	from := x.typ
	x.typ, x.place.typ = to, to
	switch {
	case classOf(from) != classOf(to) || isSlice(from) && !isSlice(to):
		t.refuse(at, "a conversion from a slice to an array", "index the slice")
	case classOf(to) != scalar || kindOf(to) == tree.Bool:
	case kindOf(from) == tree.Float && kindOf(to) == tree.Float:
		x.scalar = t.op(tree.OpFence, x.scalar, 0)
	case kindOf(from) == tree.Float:
		x.scalar = t.truncate(x.scalar, to)
	case kindOf(to) == tree.Float && needsUnsigned(from):
		x.scalar = t.compute(tree.Float, tree.Stmt{Op: tree.OpUnsignedToFloat, A: x.scalar})
	case kindOf(to) == tree.Float:
		x.scalar = t.compute(tree.Float, tree.Stmt{Op: tree.OpToFloat, A: x.scalar})
	default:
		x.scalar = t.wrap(x.scalar, to)
	}
	return x
}

// truncate converts a float to an integer type. Out of range it gives the
// nearest value, and for NaN it gives 0.
func (t *translator) truncate(x tree.Var, to types.Type) tree.Var {
	if sizeOf(to) < 8 || t.kernel.Model == nil {
		return t.saturate(x, to)
	}
	// What a model converts is nearly always an index, a count or a time. As integers, the bits of those
	// floats are below those of 2⁵², and those of a negative float or a NaN are not.
	result := t.variable(t.compute(tree.Int, tree.Stmt{Op: tree.OpToInt, A: x, Imm: tree.Natural}))
	usual := t.compare(tree.OpBelow, t.recast(tree.Int, x), t.f.Const(tree.Int, math.Float64bits(0x1p52)))
	t.branch(t.not(usual), func() { t.set(result, t.saturate(x, to)) }, func() {}).Placement = tree.Seldom
	return t.get(result)
}

func (t *translator) saturate(x tree.Var, to types.Type) tree.Var {
	f := t.f
	toInt := func(x tree.Var) tree.Var { return t.compute(tree.Int, tree.Stmt{Op: tree.OpToInt, A: x}) }
	least, most, limit := int64(0), lowBytes(sizeOf(to)), math.Ldexp(1, 8*int(sizeOf(to)))
	if !isUnsigned(to) {
		most, limit = int64(uint64(most)>>1), limit/2
		least = ^most
	}
	whole := toInt(x)
	if needsUnsigned(to) {
		high := t.with(tree.OpXor, toInt(t.op(tree.OpSub, x, f.Float(0x1p63))), math.MinInt64)
		whole = t.choose(t.compare(tree.OpLess, x, f.Float(0x1p63)), whole, high)
	}
	low := t.choose(t.compare(tree.OpLess, x, f.Float(0)), f.Int(least), f.Int(0))
	whole = t.choose(t.compare(tree.OpLessEqual, f.Float(float64(least)), x), whole, low)
	return t.choose(t.compare(tree.OpLessEqual, f.Float(limit), x), f.Int(most), whole)
}
