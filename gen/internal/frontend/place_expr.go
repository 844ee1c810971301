package frontend

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// place returns the [place] (the lvalue) of e, whose calls must already have been evaluated by
// evaluateCalls. If e is not addressable, its value is first stored in a new variable.
func (t *translator) place(e ast.Expr) place {
	e = ast.Unparen(e)
	defer t.setSite(e)()
	t.requireType(e, t.typeOf(e))
	p := t.locate(e)
	p.text = types.ExprString(e)
	return p
}

// locate does the work of [translator.place], apart from checking the type and recording the source
// text.
func (t *translator) locate(e ast.Expr) place {
	if t.info().Types[e].Value == nil {
		switch e := e.(type) {
		case *ast.Ident:
			return t.variablePlace(e)
		case *ast.SelectorExpr:
			if selection := t.info().Selections[e]; selection != nil {
				return t.selectFields(e, selection.Index())
			}
			return t.variablePlace(e.Sel)
		case *ast.IndexExpr:
			return t.index(e)
		case *ast.StarExpr:
			return t.dereference(e, t.value(e.X))
		}
	}
	v := t.value(e)
	if subset.ClassOf(v.typ) == subset.Aggregate {
		return v.place
	}
	p := placeOf(t.local(variableKey{node: e, n: -1}, v.typ)) // the numbers from 0 are for a call's results
	t.write(p, v)
	return p
}

// variablePlace returns the place of the local or package-level variable that name refers to.
func (t *translator) variablePlace(name *ast.Ident) place {
	v := t.info().ObjectOf(name).(*types.Var)
	if v.Parent() == v.Pkg().Scope() {
		return t.packageVariable(name, v)
	}
	p, ok := t.call.places[v]
	if !ok {
		panic(rejection{}) // the variable's declaration was rejected
	}
	return p
}

// selectFields returns the place that is reached from e.X by the field indexes in path. It dereferences
// pointers on the way, as Go's selectors do.
func (t *translator) selectFields(e *ast.SelectorExpr, path []int) place {
	if len(path) > 1 {
		t.Sources.AssumeNotShadowed(e.Sel.Name)
	}
	p := t.place(e.X)
	for _, i := range path {
		if isPointer(p.typ) {
			p = t.dereference(e, t.read(p))
		}
		p = t.part(p, int64(i))
	}
	return p
}

// packageVariable returns the place of the package-level variable v, and adds v to Kernel.Tables, the
// variables that the kernel reads. It also adds v's declaration to t.Sources, for the check for stale code.
func (t *translator) packageVariable(name *ast.Ident, v *types.Var) place {
	t.rejectOnError(name, t.Sources.Add(v))
	if home := t.kernel.OutputPackage(); !load.CanReferTo(home, v) && !t.insideMarkedFunction(v.Pkg()) {
		t.reject(name, fmt.Sprintf("%s.%s, which package %s cannot name", v.Pkg().Name(), v.Name(), home.Name()),
			"mark "+t.call.function.Name()+" with //lockstep:unify and run unify in its package, or pass the variable as an argument")
	}
	k := t.kernel
	i := slices.IndexFunc(k.Tables, func(table Table) bool { return table.Var == v })
	if i < 0 {
		i, k.Tables = len(k.Tables), append(k.Tables, Table{v, fmt.Sprint("Table", len(k.Tables))})
	}
	return t.tableAt(k.Tables[i].Field, v.Type())
}

// tableAt returns the place of a read-only variable of type typ, whose address the kernel's caller puts
// into the named field of the frame, the struct of the kernel's arguments.
func (t *translator) tableAt(field string, typ types.Type) place {
	// Tell the optimizer how many words exist at that address.
	t.f.ParamExtents[t.f.Param(field)] = (sizeOf(typ) + 7) / 8
	return t.atAddress(t.tables, typ, t.param(field))
}

// insideMarkedFunction reports whether the current function or one of its callers is a marked function
// of pkg. If so, pkg's own generated code exposes the unexported variables that the function reads.
func (t *translator) insideMarkedFunction(pkg *types.Package) bool {
	for c := t.call; c != nil; c = c.caller {
		if c.function.Pkg() == pkg && load.IsMarked(c.decl) {
			return true
		}
	}
	return false
}

// param returns the word that the kernel's caller puts into the named field of the frame.
func (t *translator) param(field string) tree.Var {
	return t.Compute(tree.Int, tree.Stmt{Op: tree.OpParam, Imm: t.f.Param(field)})
}

// A sequence is an evaluated array or slice, ready to be indexed, sliced or ranged over.
type sequence struct {
	start    place // the whole array, or the slice's first element
	element  types.Type
	len, cap tree.Var
	isArray  bool
}

// sequence evaluates e, which is an array, a pointer to an array, or a slice.
func (t *translator) sequence(e ast.Expr) sequence {
	var array place
	switch typ := t.typeOf(e); {
	case isSlice(typ):
		p := t.value(e).pointer
		return sequence{t.pointee(e, p, elementOf(typ)), elementOf(typ), p.len, p.cap, false}
	case isPointer(typ):
		array = t.dereference(e, t.value(e))
	default:
		array = t.place(e)
	}
	n := t.f.Int(countParts(array.typ))
	return sequence{array, elementOf(array.typ), n, n, true}
}

// indexValue evaluates an index, or a bound of a slice expression. A constant is given the type int.
func (t *translator) indexValue(e ast.Expr) value {
	if t.info().Types[e].Value != nil {
		return t.constant(e, types.Typ[types.Int])
	}
	return t.value(e)
}

// index returns the place of an element, after emitting its bounds check.
func (t *translator) index(e *ast.IndexExpr) place {
	s, i := t.sequence(e.X), t.indexValue(e.Index)
	if c, constant := t.f.Constant(i.scalar); constant && s.isArray && int64(c) < countParts(s.start.typ) {
		return t.part(s.start, int64(c))
	}
	defer t.setSite(operatorNode{e.Lbrack})()
	t.panicIf(t.not(t.Compare(tree.OpBelow, i.scalar, s.len)),
		Fault{Format: "index out of range [%d] with length %d", IfNegative: "index out of range [%d]"}, i, t.integer(s.len))
	if s.isArray && countParts(s.start.typ) == 1 { // the check has left only one index
		return t.part(s.start, 0)
	}
	return t.element(s.start, s.element, i.scalar, s.len)
}

// integer wraps x as a value of type int.
func (t *translator) integer(x tree.Var) value { return value{typ: types.Typ[types.Int], scalar: x} }

// sliceExpr evaluates a slice expression, with its bounds checks.
func (t *translator) sliceExpr(e *ast.SliceExpr, typ types.Type) value {
	if e.Slice3 {
		t.reject(e, "a slice expression with three indexes", "leave out the third")
	}
	s := t.sequence(e.X)
	limit := "capacity"
	if s.isArray {
		limit = "length"
	}
	low, high := t.integer(t.f.Int(0)), t.integer(s.len)
	if e.Low != nil {
		low = t.indexValue(e.Low)
	}
	if e.High != nil {
		high = t.indexValue(e.High)
	}
	const prefix = "slice bounds out of range "
	t.panicIf(t.Compare(tree.OpBelow, s.cap, high.scalar), Fault{Format: prefix + "[:%d] with " + limit + " %d", IfNegative: prefix + "[:%d]"}, high, t.integer(s.cap))
	t.panicIf(t.Compare(tree.OpBelow, high.scalar, low.scalar), Fault{Format: prefix + "[%d:%d]", IfNegative: prefix + "[%d:]"}, low, high)
	p := t.addressOf(t.element(s.start, s.element, low.scalar, noVar))
	p.len, p.cap = t.Op(tree.OpSub, high.scalar, low.scalar), t.Op(tree.OpSub, s.cap, low.scalar)
	return value{typ: typ, pointer: p}
}
