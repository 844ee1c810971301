package copycheck

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/load"
)

// consequences maps the name of each stateful type to the words in which a warning says what happens if
// a change to such a value is discarded.
var consequences = map[string]string{
	"random.Stream":    "the same numbers are drawn again",
	"sim.Counter":      "what it has counted vanishes",
	"sim.Tally":        "its observations vanish",
	"sim.Histogram":    "its observations vanish",
	"sim.Level":        "its observations vanish",
	"sim.Line":         "the line stays as it was",
	"sim.PriorityLine": "the line stays as it was",
	"sim.Resource":     "the resource stays as it was",
	"sim.Pool":         "the pool stays as it was",

	"process.Resource":      "the resource stays as it was",
	"process.Container":     "the container stays as it was",
	"process.Store":         "the store stays as it was",
	"process.PriorityStore": "the store stays as it was",
	"process.Signal":        "the signal stays as it was",
	"process.SharedServer":  "the server stays as it was",
}

// consequenceOf returns the entry of consequences for typ, or "" if typ is not a stateful type.
func consequenceOf(typ types.Type) string {
	named, ok := types.Unalias(typ).(*types.Named)
	if !ok || named.Obj().Pkg() == nil {
		return ""
	}
	if pkg, ours := strings.CutPrefix(named.Obj().Pkg().Path(), load.Module+"/"); ours {
		return consequences[pkg+"."+named.Obj().Name()]
	}
	return ""
}

// isStateful reports whether typ is itself one of the stateful types.
func isStateful(typ types.Type) bool { return consequenceOf(typ) != "" }

// holdsState reports whether typ is a stateful type, or an array or struct that contains one by value.
func holdsState(typ types.Type) bool {
	if typ == nil || isStateful(typ) {
		return typ != nil
	}
	switch u := typ.Underlying().(type) {
	case *types.Array:
		return holdsState(u.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return holdsState(f.Type()) })
	}
	return false
}

// A place is a variable, or what is reached from one by a series of steps: fields, elements and
// indirections. A place with a nil root stands for no variable.
type place struct {
	root  *types.Var
	steps []string // field names, anyElement and indirection
	// consequence is set if the place is the inside of a stateful value, which is not divided further: steps
	// then leads to the value, and records no fields or elements within it. It is the result of
	// consequenceOf for the value's type.
	consequence string
}

const (
	anyElement  = "[…]" // of an array
	indirection = "*"   // through a pointer, a slice or a map
)

// isStatefulContents reports whether p is the inside of a stateful value: any or all of its contents, as a
// method or a field selector reaches them. It is false for the place of an expression that only names
// the value, as in x = stream.
func (p place) isStatefulContents() bool { return p.consequence != "" }

// insideIfStateful returns the inside of p if its type typ is stateful, and otherwise p. typ may be nil.
func (p place) insideIfStateful(typ types.Type) place {
	if !p.isStatefulContents() {
		p.consequence = consequenceOf(typ)
	}
	return p
}

// step returns the place that is one step beyond p. from is the type of p, or nil if p is known not to
// be stateful. A field or an element of a stateful value adds no step, and gives the inside of that
// value.
func (p place) step(name string, from types.Type) place {
	p = p.insideIfStateful(from)
	if !p.isStatefulContents() || name == indirection {
		p.steps = append(slices.Clip(p.steps), name)
	}
	return p
}

// join returns p extended by the steps of part, whose root is ignored. If p is already inside a
// stateful value, it is returned as it is.
func (p place) join(part place) place {
	if !p.isStatefulContents() {
		p.steps, p.consequence = slices.Concat(p.steps, part.steps), part.consequence
	}
	return p
}

// isDirect reports whether p lies in its root variable itself, and not behind an indirection.
func (p place) isDirect() bool { return p.root != nil && !slices.Contains(p.steps, indirection) }

// contains reports whether q is p or is reached from p by further steps.
func (p place) contains(q place) bool {
	return p.root == q.root && len(p.steps) <= len(q.steps) && slices.Equal(p.steps, q.steps[:len(p.steps)])
}

func (p place) overlaps(q place) bool { return p.contains(q) || q.contains(p) }

func (p place) String() string {
	return strings.ReplaceAll(strings.Join(append([]string{p.root.Name()}, p.steps...), "."), "."+anyElement, anyElement)
}

// resolve returns the place that e denotes. The root is nil if e denotes no place.
func (f *function) resolve(e ast.Expr) place {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, _ := f.info.ObjectOf(e).(*types.Var)
		return place{root: v}
	case *ast.StarExpr:
		return f.pointee(e.X)
	case *ast.SelectorExpr:
		switch selection := f.info.Selections[e]; {
		case selection == nil:
			return f.resolve(e.Sel)
		case selection.Kind() == types.FieldVal:
			p, _ := f.selectFields(e.X, selection.Index())
			return p
		}
	case *ast.IndexExpr:
		p, typ := f.resolve(e.X), f.info.TypeOf(e.X)
		if isPointer(typ) {
			return f.pointee(e.X).step(anyElement, nil)
		} else if typ != nil && isArray(typ) {
			return p.step(anyElement, typ)
		}
		return p.step(indirection, typ)
	}
	return place{}
}

// pointee returns the place that the pointer expression e points to.
func (f *function) pointee(e ast.Expr) place {
	e = f.withoutPointerConversions(e)
	if address, ok := ast.Unparen(e).(*ast.UnaryExpr); ok && address.Op == token.AND {
		return f.resolve(address.X)
	}
	p := f.resolve(e)
	if target, isAlias := f.aliases[p.root]; isAlias && len(p.steps) == 0 {
		return f.resolve(target)
	}
	return p.step(indirection, nil)
}

// withoutPointerConversions returns the expression x for (*T)(x), if x is a pointer, since both point to
// the same place. It returns any other expression as it is. The methods of sim's stateful types call
// their implementations through such conversions.
func (f *function) withoutPointerConversions(e ast.Expr) ast.Expr {
	call, ok := ast.Unparen(e).(*ast.CallExpr)
	if ok && len(call.Args) == 1 && f.info.Types[call.Fun].IsType() && isPointer(f.info.TypeOf(call)) && isPointer(f.info.TypeOf(call.Args[0])) {
		return f.withoutPointerConversions(call.Args[0])
	}
	return e
}

// selectFields returns the place and the type that are reached from e by the given field indexes. It
// dereferences pointers on the way.
func (f *function) selectFields(e ast.Expr, indexes []int) (place, types.Type) {
	p, typ := f.resolve(e), f.info.TypeOf(e)
	for i, index := range indexes {
		if pointer, ok := typ.Underlying().(*types.Pointer); ok {
			p, typ = p.step(indirection, nil), pointer.Elem()
			if i == 0 {
				p = f.pointee(e)
			}
		}
		field := typ.Underlying().(*types.Struct).Field(index)
		p, typ = p.step(field.Name(), typ), field.Type()
	}
	return p, typ
}

func isPointer(typ types.Type) bool {
	if typ == nil {
		return false
	}
	_, ok := typ.Underlying().(*types.Pointer)
	return ok
}

func isInterface(typ types.Type) bool { return typ != nil && types.IsInterface(typ) }

func isArray(typ types.Type) bool {
	_, ok := typ.Underlying().(*types.Array)
	return ok
}
