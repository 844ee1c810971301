package copycheck

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

const module = "github.com/lockstep/lockstep/"

// stateful has the types whose changes must reach the model, and what is lost if they do not.
var stateful = map[string]string{
	"random.Stream":    "the same numbers are drawn again",
	"sim.Counter":      "what it has counted vanishes",
	"sim.Tally":        "its observations vanish",
	"sim.Histogram":    "its observations vanish",
	"sim.Level":        "its observations vanish",
	"sim.Line":         "the line stays as it was",
	"sim.PriorityLine": "the line stays as it was",
	"sim.Resource":     "the resource stays as it was",
	"sim.Pool":         "the pool stays as it was",
}

// lossOf returns what is lost with a change to a stateful type, or nothing for any other type.
func lossOf(typ types.Type) string {
	named, ok := types.Unalias(typ).(*types.Named)
	if !ok || named.Obj().Pkg() == nil {
		return ""
	}
	if pkg, ours := strings.CutPrefix(named.Obj().Pkg().Path(), module); ours {
		return stateful[pkg+"."+named.Obj().Name()]
	}
	return ""
}

// holdsState reports whether a copy of a value of a type copies a stateful one.
func holdsState(typ types.Type) bool {
	if typ == nil || lossOf(typ) != "" {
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

// A place is a variable, or what is reached from it.
type place struct {
	root  *types.Var
	steps []string // names of fields, and the two below
	// loss is set if the place is a part of a stateful value. The steps then end at that value.
	loss string
}

const (
	anyElement  = "[…]" // of an array
	indirection = "*"   // through a pointer, a slice or a map
)

// step returns the place of a part, given the type of p.
func (p place) step(name string, from types.Type) place {
	if p.loss == "" {
		p.loss = lossOf(from)
	}
	if p.loss == "" || name == indirection {
		p.steps = append(slices.Clip(p.steps), name)
	}
	return p
}

// join returns the place of a part, which is given from another root.
func (p place) join(part place) place {
	if p.loss == "" {
		p.steps, p.loss = slices.Concat(p.steps, part.steps), part.loss
	}
	return p
}

// isDirect reports whether the place lies in its root's own memory.
func (p place) isDirect() bool { return p.root != nil && !slices.Contains(p.steps, indirection) }

// contains reports whether q is p, or lies in it or behind it.
func (p place) contains(q place) bool {
	return p.root == q.root && len(p.steps) <= len(q.steps) && slices.Equal(p.steps, q.steps[:len(p.steps)])
}

func (p place) overlaps(q place) bool { return p.contains(q) || q.contains(p) }

func (p place) String() string {
	return strings.ReplaceAll(strings.Join(append([]string{p.root.Name()}, p.steps...), "."), "."+anyElement, anyElement)
}

// resolve returns the place that an expression stands for. Its root is nil if there is none.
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

// pointee returns the place to which a pointer points.
func (f *function) pointee(e ast.Expr) place {
	if address, ok := ast.Unparen(e).(*ast.UnaryExpr); ok && address.Op == token.AND {
		return f.resolve(address.X)
	}
	p := f.resolve(e)
	if target, isAlias := f.aliases[p.root]; isAlias && len(p.steps) == 0 {
		return f.resolve(target)
	}
	return p.step(indirection, nil)
}

// selectFields follows a path of fields from an expression, through any pointer that comes before a field.
func (f *function) selectFields(e ast.Expr, path []int) (place, types.Type) {
	p, typ := f.resolve(e), f.info.TypeOf(e)
	for i, index := range path {
		if pointer, ok := typ.Underlying().(*types.Pointer); ok {
			if p, typ = p.step(indirection, nil), pointer.Elem(); i == 0 {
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
