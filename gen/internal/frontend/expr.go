package frontend

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A variableNode is an ast.Node with the position of a variable's declaration, for error messages.
type variableNode struct{ *types.Var }

func (d variableNode) End() token.Pos { return d.Pos() }

// evaluateCalls evaluates, from left to right, the function calls and the && and || operators in the
// expressions of list, and saves their results in t.call.evaluated. [translator.value] evaluates the
// rest of each expression afterwards. Go's compiler uses the same order where the language leaves the
// order open.
func (t *translator) evaluateCalls(list ...ast.Expr) {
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
					t.call.evaluated[e] = t.callExpr(e)
					return false
				}
			case *ast.BinaryExpr:
				if e.Op == token.LAND || e.Op == token.LOR {
					left := t.expr(e.X).scalar
					result := t.shortCircuit(e.Op, left, func() tree.Var { return t.expr(e.Y).scalar })
					t.call.evaluated[e] = []value{{typ: t.typeOf(e), scalar: result}}
					return false
				}
			}
			return true
		})
	}
}

// shortCircuit returns left && right() or left || right(), according to op. If the right side has no
// side effects, reads no memory and cannot fault, it is evaluated in all lanes, without a branch.
func (t *translator) shortCircuit(op token.Token, left tree.Var, right func() tree.Var) tree.Var {
	var rightValue tree.Var
	newest := t.f.Temporary(tree.Bool) // only a marker: the variables that right creates have higher numbers
	code := t.Capture(func() { rightValue = right() })
	speculatable := true
	for _, s := range code {
		speculatable = speculatable && s.Op.Pure() && s.Op != tree.OpLoad && s.Op != tree.OpRecord && (s.Dst > newest || !t.f.IsMutable(s.Dst))
	}
	if speculatable {
		t.Code = append(t.Code, code...)
		return t.Op(map[token.Token]tree.Op{token.LAND: tree.OpAnd, token.LOR: tree.OpOr}[op], left, rightValue)
	}
	result, undecided := t.newMutable(t.f.Bool(op == token.LOR)), left
	if op == token.LOR {
		undecided = t.not(left)
	}
	t.ifThen(undecided, func() {
		t.Code = append(t.Code, code...)
		t.Set(result, rightValue)
	})
	return t.Get(result)
}

// typeOf returns the type of e, with type arguments substituted and untyped constants given their
// default type.
func (t *translator) typeOf(e ast.Expr) types.Type {
	return t.concrete(types.Default(t.info().TypeOf(e)))
}

// expr evaluates e completely: first its calls, and then the rest.
func (t *translator) expr(e ast.Expr) value {
	t.evaluateCalls(e)
	return t.value(e)
}

// values returns all results of e if e is a call, and otherwise the single value of e. The calls in e
// must already have been evaluated.
func (t *translator) values(e ast.Expr) []value {
	if results, ok := t.call.evaluated[ast.Unparen(e)]; ok {
		return results
	}
	return []value{t.value(e)}
}

// value evaluates e, whose calls must already have been evaluated by evaluateCalls.
func (t *translator) value(e ast.Expr) value {
	e = ast.Unparen(e)
	if results, ok := t.call.evaluated[e]; ok {
		return results[0]
	}
	defer t.setSite(e)()
	typ, checked := t.typeOf(e), t.info().Types[e]
	if _, tuple := typ.(*types.Tuple); !tuple {
		t.requireType(e, typ)
	}
	switch {
	case checked.Value != nil:
		return t.constant(e, typ)
	case checked.IsNil():
		return t.zero(typ)
	}
	switch e := e.(type) {
	case *ast.BinaryExpr:
		defer t.setSite(operatorNode{e.OpPos})()
		return t.binary(e.Op, typ, t.value(e.X), t.rightOperand(e.Op, e.Y))
	case *ast.UnaryExpr:
		return t.unary(e, typ)
	case *ast.CallExpr: // a conversion, since evaluateCalls has handled every call
		if subset.ClassOf(typ) == subset.Scalar && t.info().Types[e.Args[0]].Value != nil { // a constant that is converted to a type parameter
			return t.constant(e.Args[0], typ)
		}
		return t.convert(e, t.value(e.Args[0]), typ)
	case *ast.CompositeLit:
		return t.literal(e, typ)
	case *ast.SliceExpr:
		return t.sliceExpr(e, typ)
	case *ast.TypeAssertExpr:
		t.requireType(e.X, t.typeOf(e.X)) // rejects the interface
	}
	return t.read(t.place(e))
}

// An operatorNode is an ast.Node with the position of an operator or a bracket.
type operatorNode struct{ at token.Pos }

func (o operatorNode) Pos() token.Pos { return o.at }
func (o operatorNode) End() token.Pos { return o.at }

// constant returns the constant expression e as a value of type typ. It also adds the declarations
// that e refers to to t.Sources, so that the generated code notices when they change.
func (t *translator) constant(e ast.Expr, typ types.Type) value {
	t.rejectOnError(e, t.Sources.AddReferenced(t.call.pkg, e))
	c, v := t.info().Types[e].Value, value{typ: typ}
	switch kindOf(typ) {
	case tree.Bool:
		v.scalar = t.f.Bool(constant.BoolVal(c))
	case tree.Float:
		x, _ := constant.Float64Val(c)
		v.scalar = t.f.Float(x + 0) // adding 0 turns -0 into +0: a tiny negative constant may round to -0, but Go has no such constant
	default:
		bits, fitsUint64 := constant.Uint64Val(constant.ToInt(c))
		if signed, _ := constant.Int64Val(constant.ToInt(c)); !fitsUint64 {
			bits = uint64(signed)
		}
		v.scalar = t.f.Const(tree.Int, bits)
	}
	return v
}

// rightOperand evaluates the right operand e of op. A constant shift count such as 2.0 is read as an
// integer.
func (t *translator) rightOperand(op token.Token, e ast.Expr) value {
	if (op == token.SHL || op == token.SHR) && t.info().Types[e].Value != nil {
		return t.constant(e, types.Typ[types.Uint64])
	}
	return t.value(e)
}

// constantString returns the value of e and true if e is a constant string, or a parameter that was
// given one.
func (t *translator) constantString(e ast.Expr) (string, bool) {
	if c := t.info().Types[e].Value; c != nil && c.Kind() == constant.String {
		return constant.StringVal(c), true
	}
	name, _ := ast.Unparen(e).(*ast.Ident)
	v, _ := t.info().Uses[name].(*types.Var)
	text, ok := t.call.stringParams[v]
	return text, ok
}

func (t *translator) unary(e *ast.UnaryExpr, typ types.Type) value {
	switch _, literal := ast.Unparen(e.X).(*ast.CompositeLit); {
	case e.Op == token.AND && literal:
		t.reject(e, "an allocation", "declare a variable, and take its address")
	case e.Op == token.AND:
		return value{typ: typ, pointer: t.addressOf(t.place(e.X))}
	}
	x := t.value(e.X).scalar
	switch {
	case e.Op == token.NOT:
		x = t.not(x)
	case e.Op == token.XOR:
		x = t.wrap(t.opConst(tree.OpXor, x, -1), typ)
	case e.Op == token.SUB && kindOf(typ) == tree.Float:
		x = t.Op(tree.OpNeg, x, noVar)
	case e.Op == token.SUB:
		x = t.wrap(t.Op(tree.OpSub, t.f.Int(0), x), typ)
	}
	return value{typ: typ, scalar: x}
}

// literal evaluates a composite literal into a hidden variable.
func (t *translator) literal(e *ast.CompositeLit, typ types.Type) value {
	if subset.ClassOf(typ) != subset.Aggregate {
		t.reject(e, "an allocation", "use an array, or a slice or pointer that is set up before the call")
	}
	p := placeOf(t.local(variableKey{node: e}, typ))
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

// keyOf returns the index of the field or element that the key e names in a composite literal of type
// typ.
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
	panic(fmt.Sprintf("frontend: %v has no field %v", typ, e))
}
