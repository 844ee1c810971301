package frontend

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// declaration is the place of a variable's name, as a node.
type declaration struct{ *types.Var }

func (d declaration) End() token.Pos { return d.Pos() }

// settle makes the calls in some expressions, and evaluates their && and ||, from
// left to right. The rest is evaluated afterwards, which is the order that Go's
// compiler takes where the language leaves it open.
func (t *translator) settle(list ...ast.Expr) {
	for _, root := range list {
		if root == nil {
			continue
		}
		ast.Inspect(root, func(node ast.Node) bool {
			e, ok := node.(ast.Expr)
			if !ok || t.info().Types[e].Value != nil || t.info().Types[e].IsType() {
				return false
			}
			switch e := e.(type) {
			case *ast.CallExpr:
				if !t.info().Types[e.Fun].IsType() {
					t.call.settled[e] = t.callExpr(e)
					return false
				}
			case *ast.BinaryExpr:
				if e.Op == token.LAND || e.Op == token.LOR {
					left := t.expr(e.X).scalar
					both := t.shortCircuit(e.Op, left, func() tree.Var { return t.expr(e.Y).scalar })
					t.call.settled[e] = []value{{typ: t.typeOf(e), scalar: both}}
					return false
				}
			}
			return true
		})
	}
}

// shortCircuit returns left && right() or left || right(). If the right side can
// do no harm, all lanes evaluate it.
func (t *translator) shortCircuit(op token.Token, left tree.Var, right func() tree.Var) tree.Var {
	var rightValue tree.Var
	first := t.f.Temporary(tree.Bool)
	code := t.capture(func() { rightValue = right() })
	harmless := true
	for _, s := range code {
		harmless = harmless && s.Op.Pure() && s.Op != tree.OpLoad && s.Op != tree.OpRecord && (s.Dst > first || !t.f.IsMutable(s.Dst))
	}
	if harmless {
		*t.code = append(*t.code, code...)
		return t.op(map[token.Token]tree.Op{token.LAND: tree.OpAnd, token.LOR: tree.OpOr}[op], left, rightValue)
	}
	result, undecided := t.variable(t.f.Bool(op == token.LOR)), left
	if op == token.LOR {
		undecided = t.not(left)
	}
	t.when(undecided, func() {
		*t.code = append(*t.code, code...)
		t.set(result, rightValue)
	})
	return t.get(result)
}

func (t *translator) typeOf(e ast.Expr) types.Type {
	return t.concrete(types.Default(t.info().TypeOf(e)))
}

// expr evaluates a whole expression.
func (t *translator) expr(e ast.Expr) value {
	t.settle(e)
	return t.value(e)
}

// values is value for an expression that may be a call with several results.
func (t *translator) values(e ast.Expr) []value {
	if results, ok := t.call.settled[ast.Unparen(e)]; ok {
		return results
	}
	return []value{t.value(e)}
}

// value evaluates an expression that has been settled.
func (t *translator) value(e ast.Expr) value {
	e = ast.Unparen(e)
	if results, ok := t.call.settled[e]; ok {
		return results[0]
	}
	defer t.at(e)()
	typ, known := t.typeOf(e), t.info().Types[e]
	if _, tuple := typ.(*types.Tuple); !tuple {
		t.admit(e, typ)
	}
	switch {
	case known.Value != nil:
		return t.constant(e, typ)
	case known.IsNil():
		return t.zero(typ)
	}
	switch e := e.(type) {
	case *ast.BinaryExpr:
		defer t.at(operator{e.OpPos})()
		return t.binary(e.Op, typ, t.value(e.X), t.rightOperand(e.Op, e.Y))
	case *ast.UnaryExpr:
		return t.unary(e, typ)
	case *ast.CallExpr:
		if classOf(typ) == scalar && t.info().Types[e.Args[0]].Value != nil { // to a type parameter
			return t.constant(e.Args[0], typ)
		}
		return t.convert(e, t.value(e.Args[0]), typ)
	case *ast.CompositeLit:
		return t.literal(e, typ)
	case *ast.SliceExpr:
		return t.reslice(e, typ)
	case *ast.TypeAssertExpr:
		t.admit(e.X, t.typeOf(e.X))
	}
	return t.read(t.place(e))
}

// operator is the place of an operator, as a node.
type operator struct{ at token.Pos }

func (o operator) Pos() token.Pos { return o.at }
func (o operator) End() token.Pos { return o.at }

func (t *translator) constant(e ast.Expr, typ types.Type) value {
	t.check(e, t.Sources.AddNamed(t.call.pkg, e))
	c, v := t.info().Types[e].Value, value{typ: typ}
	switch kindOf(typ) {
	case tree.Bool:
		v.scalar = t.f.Bool(constant.BoolVal(c))
	case tree.Float:
		x, _ := constant.Float64Val(c)
		v.scalar = t.f.Float(x + 0) // no constant is -0, though one may round to it
	default:
		bits, unsigned := constant.Uint64Val(constant.ToInt(c))
		if signed, _ := constant.Int64Val(constant.ToInt(c)); !unsigned {
			bits = uint64(signed)
		}
		v.scalar = t.f.Const(tree.Int, bits)
	}
	return v
}

// rightOperand is value, but reads a constant shift count such as 2.0 as an integer.
func (t *translator) rightOperand(op token.Token, e ast.Expr) value {
	if (op == token.SHL || op == token.SHR) && t.info().Types[e].Value != nil {
		return t.constant(e, types.Typ[types.Uint64])
	}
	return t.value(e)
}

// text returns the value of an expression that is a constant string.
func (t *translator) text(e ast.Expr) (string, bool) {
	if c := t.info().Types[e].Value; c != nil && c.Kind() == constant.String {
		return constant.StringVal(c), true
	}
	name, _ := ast.Unparen(e).(*ast.Ident)
	v, _ := t.info().Uses[name].(*types.Var)
	text, ok := t.call.texts[v]
	return text, ok
}

func (t *translator) unary(e *ast.UnaryExpr, typ types.Type) value {
	switch _, literal := ast.Unparen(e.X).(*ast.CompositeLit); {
	case e.Op == token.AND && literal:
		t.refuse(e, "an allocation", "declare a variable, and take its address")
	case e.Op == token.AND:
		return value{typ: typ, pointer: t.addressOf(t.place(e.X))}
	}
	x := t.value(e.X).scalar
	switch {
	case e.Op == token.NOT:
		x = t.not(x)
	case e.Op == token.XOR:
		x = t.wrap(t.with(tree.OpXor, x, -1), typ)
	case e.Op == token.SUB && kindOf(typ) == tree.Float:
		x = t.op(tree.OpNeg, x, 0)
	case e.Op == token.SUB:
		x = t.wrap(t.op(tree.OpSub, t.f.Int(0), x), typ)
	}
	return value{typ: typ, scalar: x}
}

func (t *translator) literal(e *ast.CompositeLit, typ types.Type) value {
	if classOf(typ) != aggregate {
		t.refuse(e, "an allocation", "use an array, or a slice or pointer that is set up before the call")
	}
	p := placeOf(t.local(key{node: e}, typ))
	if int64(len(e.Elts)) < countParts(typ) {
		t.write(p, t.zero(typ))
	}
	i := int64(0)
	for _, element := range e.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			i, element = t.keyOf(pair.Key, typ), pair.Value
		}
		t.write(t.part(p, i), t.value(element))
		i++
	}
	return t.read(p)
}

// keyOf returns which part a key in a composite literal names.
func (t *translator) keyOf(e ast.Expr, typ types.Type) int64 {
	s, ok := typ.Underlying().(*types.Struct)
	if !ok {
		i, _ := t.f.Constant(t.constant(e, types.Typ[types.Int]).scalar)
		return int64(i)
	}
	for i := range s.NumFields() {
		if s.Field(i).Name() == e.(*ast.Ident).Name {
			return int64(i)
		}
	}
	panic(fmt.Sprintf("front: %v has no field %v", typ, e))
}
