package frontend

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// place returns where the value of a settled expression lies. If it lies
// nowhere, it is put into a variable.
func (t *translator) place(e ast.Expr) place {
	e = ast.Unparen(e)
	defer t.at(e)()
	t.admit(e, t.typeOf(e))
	p := t.locate(e)
	p.text = types.ExprString(e)
	return p
}

func (t *translator) locate(e ast.Expr) place {
	if t.info().Types[e].Value == nil {
		switch e := e.(type) {
		case *ast.Ident:
			return t.named(e)
		case *ast.SelectorExpr:
			if selection := t.info().Selections[e]; selection != nil {
				return t.selectFields(e, selection.Index())
			}
			return t.named(e.Sel)
		case *ast.IndexExpr:
			return t.index(e)
		case *ast.StarExpr:
			return t.dereference(e, t.value(e.X))
		}
	}
	v := t.value(e)
	if classOf(v.typ) == aggregate {
		return v.place
	}
	p := placeOf(t.local(key{node: e, n: -1}, v.typ))
	t.write(p, v)
	return p
}

func (t *translator) named(name *ast.Ident) place {
	v := t.info().ObjectOf(name).(*types.Var)
	if v.Parent() == v.Pkg().Scope() {
		return t.table(name, v)
	}
	p, ok := t.call.places[v]
	if !ok {
		panic(refusal{}) // its declaration was refused
	}
	return p
}

// selectFields follows a path of fields, and the pointers before them, from the
// left side of a selector.
func (t *translator) selectFields(e *ast.SelectorExpr, path []int) place {
	if len(path) > 1 {
		t.Sources.Assume(e.Sel.Name)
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

func (t *translator) table(name *ast.Ident, v *types.Var) place {
	t.check(name, t.Sources.Add(v))
	if home := t.kernel.Home(); !load.CanName(home, v) && !t.underMark(v.Pkg()) {
		t.refuse(name, fmt.Sprintf("%s.%s, which package %s cannot name", v.Pkg().Name(), v.Name(), home.Name()),
			"mark "+t.call.function.Name()+" with //lockstep:unify and run unify in its package, or pass the variable as an argument")
	}
	k := t.kernel
	i := slices.IndexFunc(k.Tables, func(table Table) bool { return table.Var == v })
	if i < 0 {
		i, k.Tables = len(k.Tables), append(k.Tables, Table{v, fmt.Sprint("Table", len(k.Tables))})
	}
	return t.tableAt(k.Tables[i].Field, v.Type())
}

// tableAt returns the place of a variable whose address the caller puts into a field of the frame.
func (t *translator) tableAt(field string, typ types.Type) place {
	t.f.Extents[t.f.Param(field)] = (sizeOf(typ) + 7) / 8
	return t.atAddress(t.tables, typ, t.param(field))
}

// underMark reports whether a marked function of a package is being translated.
// That package's own generated code exposes the variables that it reads.
func (t *translator) underMark(pkg *types.Package) bool {
	for c := t.call; c != nil; c = c.caller {
		if c.function.Pkg() == pkg && load.IsMarked(c.decl) {
			return true
		}
	}
	return false
}

// param returns a word that the caller puts into a field of the frame.
func (t *translator) param(field string) tree.Var {
	return t.compute(tree.Int, tree.Stmt{Op: tree.OpParam, Imm: t.f.Param(field)})
}

// A sequence is the elements of an array or a slice.
type sequence struct {
	start    place // of the array, or of the first element
	element  types.Type
	len, cap tree.Var
	array    bool
}

// sequence evaluates an array, a pointer to one, or a slice.
func (t *translator) sequence(e ast.Expr) sequence {
	var array place
	switch typ := t.typeOf(e); {
	case isSlice(typ):
		p := t.value(e).pointer
		return sequence{t.follow(e, p, elementOf(typ)), elementOf(typ), p.len, p.cap, false}
	case isPointer(typ):
		array = t.dereference(e, t.value(e))
	default:
		array = t.place(e)
	}
	n := t.f.Int(countParts(array.typ))
	return sequence{array, elementOf(array.typ), n, n, true}
}

// position evaluates an index or a bound of a slice.
func (t *translator) position(e ast.Expr) value {
	if t.info().Types[e].Value != nil {
		return t.constant(e, types.Typ[types.Int])
	}
	return t.value(e)
}

func (t *translator) index(e *ast.IndexExpr) place {
	s, i := t.sequence(e.X), t.position(e.Index)
	if c, constant := t.f.Constant(i.scalar); constant && s.array && int64(c) < countParts(s.start.typ) {
		return t.part(s.start, int64(c))
	}
	defer t.at(operator{e.Lbrack})()
	t.failIf(t.not(t.compare(tree.OpBelow, i.scalar, s.len)),
		Fault{Format: "index out of range [%d] with length %d", IfNegative: "index out of range [%d]"}, i, t.integer(s.len))
	return t.element(s.start, s.element, i.scalar, s.len)
}

func (t *translator) integer(x tree.Var) value { return value{typ: types.Typ[types.Int], scalar: x} }

func (t *translator) reslice(e *ast.SliceExpr, typ types.Type) value {
	if e.Slice3 {
		t.refuse(e, "a slice expression with three indexes", "leave out the third")
	}
	s := t.sequence(e.X)
	low, high, limit := t.integer(t.f.Int(0)), t.integer(s.len), map[bool]string{true: "length", false: "capacity"}[s.array]
	if e.Low != nil {
		low = t.position(e.Low)
	}
	if e.High != nil {
		high = t.position(e.High)
	}
	const prefix = "slice bounds out of range "
	t.failIf(t.compare(tree.OpBelow, s.cap, high.scalar), Fault{Format: prefix + "[:%d] with " + limit + " %d", IfNegative: prefix + "[:%d]"}, high, t.integer(s.cap))
	t.failIf(t.compare(tree.OpBelow, high.scalar, low.scalar), Fault{Format: prefix + "[%d:%d]", IfNegative: prefix + "[%d:]"}, low, high)
	p := t.addressOf(t.element(s.start, s.element, low.scalar, 0))
	p.len, p.cap = t.op(tree.OpSub, high.scalar, low.scalar), t.op(tree.OpSub, s.cap, low.scalar)
	return value{typ: typ, pointer: p}
}
