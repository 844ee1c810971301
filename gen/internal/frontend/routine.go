package frontend

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A function is translated once for all the calls whose pointers lead to the same fields,
// and the optimizer decides which of them to inline. Only a call that would need to reach its
// caller's variables is inlined here.

// A routine is the translation of a function that calls share. It is kept when the translator starts over.
type routine struct {
	instance
	*tree.Routine
	run int // in which it was last translated
}

// maxPassed is the most values in one parameter or result of a routine.
const maxPassed = 24

// callRoutine emits a call, and reports false if the function must be inlined instead.
func (t *translator) callRoutine(e *ast.CallExpr, function *types.Func, b bindings, arguments []argument) (results []value, ok bool) {
	resultTypes := t.resultTypes(function, b)
	unfit := func(typ types.Type) bool {
		return contains(typ, reference) || contains(typ, opaque) || !isPassable(typ)
	}
	// The prelude's statements have the place of their caller.
	if t.Program.PackageOf(function) == t.Program.Prelude || slices.ContainsFunc(resultTypes, unfit) {
		return nil, false
	}
	leaves, name, ok := t.flatten(arguments)
	if !ok {
		return nil, false
	}
	name = fmt.Sprintf("%p%s%s", function, b, name)
	if t.routines[name] == nil {
		t.routines[name] = new(routine)
	}
	r := t.routines[name]
	if r.run != t.run {
		t.translateRoutine(r, e, function, b, arguments, leaves)
	}

	call := &tree.Stmt{Op: tree.OpCall, Callee: r.Routine, Values: []tree.Var{t.callerNumber(function.Pkg())}}
	for _, leaf := range leaves {
		for _, v := range leaf.vars() {
			call.Values = append(call.Values, *v)
		}
	}
	t.add(call)
	for i, typ := range resultTypes {
		results = append(results, t.assemble(key{node: e, n: i}, typ, func(leaf types.Type) value {
			call.Results = append(call.Results, t.f.Temporary(kindOf(leaf)))
			return value{typ: leaf, scalar: call.Results[len(call.Results)-1]}
		}))
	}
	return results, true
}

func (t *translator) resultTypes(function *types.Func, b bindings) (list []types.Type) {
	caller := t.call
	t.call = &call{function: function, bindings: b, pkg: caller.pkg, caller: caller, site: t.site}
	for v := range function.Signature().Results().Variables() {
		list = append(list, t.concrete(v.Type()))
	}
	t.call = caller
	return list
}

// isPassable reports whether a type is small enough to pass value by value.
func isPassable(typ types.Type) bool {
	if isLarge(typ) || countLeaves(typ) > maxPassed {
		return false
	}
	for i := range countParts(typ) {
		if !isPassable(partOf(typ, i).typ) {
			return false
		}
	}
	return true
}

// flatten reads the scalars and references in some arguments. It also returns a text that is the
// same for calls that may share a routine, and false if this call may not.
func (t *translator) flatten(arguments []argument) (leaves []value, name string, ok bool) {
	var text strings.Builder
	for _, a := range arguments {
		switch {
		case a.text != nil:
			fmt.Fprintf(&text, "%q,", *a.text)
		case classOf(a.typ) != aggregate:
			leaves = append(leaves, a.value)
		case !isPassable(a.typ) || t.unchanging(a.place): // a table is read where it lies, as far as it is needed
			return nil, "", false
		default:
			leaves = append(leaves, t.leavesOf(a.value)...)
		}
	}
	for _, leaf := range leaves {
		if leaf.pointer == nil {
			continue
		}
		var names []string
		for _, target := range leaf.pointer.targets {
			if target != t.null && (target.region == nil || target.region.Name == "Locals") {
				return nil, "", false
			}
			names = append(names, fmt.Sprint(target.id))
		}
		for _, m := range leaf.pointer.members {
			names = append(names, fmt.Sprintf("%p", m))
		}
		fmt.Fprint(&text, slices.Sorted(slices.Values(names)))
	}
	return leaves, text.String(), true
}

func (t *translator) leavesOf(v value) (leaves []value) {
	if classOf(v.typ) != aggregate {
		return []value{v}
	}
	v.place.typ = v.typ
	t.eachLeaf(v.place, v.place, nil, func(p, _ place) {
		if classOf(p.typ) != opaque {
			leaves = append(leaves, t.read(p))
		}
	})
	return leaves
}

// assemble is the reverse of leavesOf. It keeps an aggregate in the variable with a key.
func (t *translator) assemble(k key, typ types.Type, next func(leaf types.Type) value) value {
	if classOf(typ) != aggregate {
		return next(typ)
	}
	whole := placeOf(t.local(k, typ))
	t.eachLeaf(whole, whole, nil, func(p, _ place) {
		if classOf(p.typ) != opaque {
			t.write(p, next(p.typ))
		}
	})
	return t.read(whole)
}

// vars points at the variables of a scalar or a reference.
func (v *value) vars() []*tree.Var {
	if v.pointer != nil {
		return v.pointer.vars()
	}
	return []*tree.Var{&v.scalar}
}

// translateRoutine translates a function for calls like the given one. The first
// parameter is the number of the user's call that has led there.
func (t *translator) translateRoutine(r *routine, e *ast.CallExpr, function *types.Func, b bindings, arguments []argument, leaves []value) {
	caller, site, loops := t.call, t.site, t.loops
	t.begin(&r.instance, function, b, e)
	c := t.call
	c.userSite, t.loops = nil, 0
	t.site = t.siteOf(c.decl.Name)
	r.Routine = &tree.Routine{Name: c.title, Site: t.site}
	param := func(like tree.Var) tree.Var {
		r.Params = append(r.Params, t.f.Temporary(t.f.Kind(like)))
		return r.Params[len(r.Params)-1]
	}
	next := func(types.Type) value {
		leaf := leaves[0]
		if leaves = leaves[1:]; leaf.pointer != nil {
			own := *leaf.pointer
			leaf.pointer = &own
		}
		for _, v := range leaf.vars() {
			*v = param(*v)
		}
		return leaf
	}

	c.callerNumber = param(c.callerNumber)
	r.Body = t.capture(func() {
		for i, v := range parameters(function) {
			if a := arguments[i]; a.text != nil {
				c.texts[v] = *a.text
			} else {
				t.declare(v, t.assemble(key{node: c.decl, n: i}, a.typ, next))
			}
		}
		exit := &tree.Stmt{Op: tree.OpReturn}
		for _, result := range t.body() {
			for _, leaf := range t.leavesOf(result) {
				exit.Values = append(exit.Values, leaf.scalar)
			}
		}
		t.add(exit)
	})
	r.run, t.call, t.site, t.loops = t.run, caller, site, loops
}
