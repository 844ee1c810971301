package frontend

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A routine is a subroutine inside a kernel. A function is translated into one routine for all the call
// sites that have the same type arguments, constant strings and targets of pointer arguments. The
// optimizer decides later which of those call sites to inline. The front end itself inlines the calls
// that cannot be expressed as a Call, such as one that passes a pointer to a local variable. It also
// inlines calls into the prelude, and those that pass a struct or an array from a table by value.

// A routine is an [instance] that several call sites share. It outlives a round of the translation.
type routine struct {
	instance
	*tree.Routine
	round       int   // the round in which it was last translated
	objectCount int64 // see newObject
}

// maxPassedLeaves is the maximum number of leaves (numbers, booleans, pointers and slices) in one
// parameter or result of a routine.
const maxPassedLeaves = 24

// callRoutine emits a Call of function, and translates its routine if this round has not done so yet. It
// returns false if the function must be inlined instead.
func (t *translator) callRoutine(e *ast.CallExpr, function *types.Func, b bindings, arguments []argument) (results []value, ok bool) {
	resultTypes := t.resultTypes(function, b)
	unfit := func(typ types.Type) bool {
		return subset.Contains(typ, subset.Reference) || subset.Contains(typ, subset.Unsupported) || !isPassable(typ)
	}
	// The prelude, which replaces math and math/bits, is always inlined, because its statements take the
	// source position of each call.
	if t.Program.PackageOf(function) == t.Program.Prelude || slices.ContainsFunc(resultTypes, unfit) {
		return nil, false
	}
	leaves, routineKey, ok := t.flatten(arguments)
	if !ok {
		return nil, false
	}
	routineKey = fmt.Sprintf("%p%s%s", function, b, routineKey)
	if t.routines[routineKey] == nil {
		t.routines[routineKey] = new(routine)
	}
	r := t.routines[routineKey]
	if r.round != t.round {
		t.translateRoutine(r, e, function, b, arguments, leaves)
	}

	call := &tree.Stmt{Op: tree.OpCall, Callee: r.Routine, Values: []tree.Var{t.callerNumber(function.Pkg())}}
	for _, leaf := range leaves {
		for _, v := range leaf.vars() {
			call.Values = append(call.Values, *v)
		}
	}
	if r.Waits {
		t.noteWait()
	}
	t.Add(call)
	for i, typ := range resultTypes {
		results = append(results, t.assemble(variableKey{node: e, n: i}, typ, func(leaf types.Type) value {
			call.Results = append(call.Results, t.f.Temporary(kindOf(leaf)))
			return value{typ: leaf, scalar: call.Results[len(call.Results)-1]}
		}))
	}
	return results, true
}

// resultTypes returns the result types of function, with the type arguments b substituted.
func (t *translator) resultTypes(function *types.Func, b bindings) (list []types.Type) {
	caller := t.call
	t.call = &activation{function: function, bindings: b, pkg: caller.pkg, caller: caller, site: t.Site} // just enough for concrete
	for v := range function.Signature().Results().Variables() {
		list = append(list, t.concrete(v.Type()))
	}
	t.call = caller
	return list
}

// isPassable reports whether typ is small enough to be passed to a routine leaf by leaf.
func isPassable(typ types.Type) bool {
	if isLargeArray(typ) || countLeaves(typ) > maxPassedLeaves {
		return false
	}
	for i := range countParts(typ) {
		if !isPassable(partOf(typ, i).typ) {
			return false
		}
	}
	return true
}

// flatten reads the leaves of arguments. It also returns a key that is equal for calls that can share a
// routine. A constant string has no leaf, and goes only into the key. ok is false if the call must be
// inlined.
func (t *translator) flatten(arguments []argument) (leaves []value, routineKey string, ok bool) {
	var text strings.Builder
	for _, a := range arguments {
		switch {
		case a.text != nil:
			fmt.Fprintf(&text, "%q,", *a.text)
		case a.function != nil:
			return nil, "", false
		case subset.ClassOf(a.typ) != subset.Aggregate:
			leaves = append(leaves, a.value)
		case !isPassable(a.typ) || t.isReadOnly(a.place): // inlined code reads only the words of a table that it needs
			return nil, "", false
		default:
			leaves = append(leaves, t.leavesOf(a.value)...)
		}
	}
	targets, ok := t.leavesKey(leaves)
	return leaves, text.String() + targets, ok
}

// leavesKey returns a text that lists what the pointers among leaves may point to. ok is false if that may be a local variable.
func (t *translator) leavesKey(leaves []value) (key string, ok bool) {
	var text strings.Builder
	for _, leaf := range leaves {
		if leaf.pointer == nil {
			continue
		}
		var names []string
		for _, target := range leaf.pointer.targets {
			if t.isLocal(target) {
				return "", false
			}
			names = append(names, fmt.Sprint(target.id))
		}
		for _, m := range leaf.pointer.members {
			names = append(names, fmt.Sprintf("%p", m))
		}
		fmt.Fprint(&text, slices.Sorted(slices.Values(names)))
	}
	return text.String(), true
}

// leavesOf reads the numbers, booleans, pointers and slices that v consists of, in order. It skips blank
// fields and those outside the subset. v must not contain a large array.
func (t *translator) leavesOf(v value) (leaves []value) {
	if subset.ClassOf(v.typ) != subset.Aggregate {
		return []value{v}
	}
	v.place.typ = v.typ
	t.eachLeaf(v.place, v.place, nil, func(p, _ place) {
		if subset.ClassOf(p.typ) != subset.Unsupported {
			leaves = append(leaves, t.read(p))
		}
	})
	return leaves
}

// assemble is the inverse of leavesOf: it builds a value of type typ from the leaves that next returns.
// An aggregate is stored in the hidden variable that k identifies.
func (t *translator) assemble(k variableKey, typ types.Type, next func(leaf types.Type) value) value {
	if subset.ClassOf(typ) != subset.Aggregate {
		return next(typ)
	}
	whole := placeOf(t.local(k, typ))
	t.eachLeaf(whole, whole, nil, func(p, _ place) {
		if subset.ClassOf(p.typ) != subset.Unsupported {
			t.write(p, next(p.typ))
		}
	})
	return t.read(whole)
}

// vars returns pointers to the variables that hold v, which must not be an aggregate.
func (v *value) vars() []*tree.Var {
	if v.pointer != nil {
		return v.pointer.vars()
	}
	return []*tree.Var{&v.scalar}
}

// translateRoutine translates function into r, for the call site e and all others with the same key
// from flatten. The routine's first parameter is its activation.callerNumber, and the others receive
// the variables of leaves, the flattened arguments.
func (t *translator) translateRoutine(r *routine, e *ast.CallExpr, function *types.Func, b bindings, arguments []argument, leaves []value) {
	caller, outer, site, loops := t.call, t.routine, t.Site, t.loopDepth
	t.pushCall(&r.instance, function, b, e)
	c := t.call
	c.userSite, t.routine, t.loopDepth = nil, r, 0
	t.Site = t.siteOf(c.decl.Name)
	r.Routine = &tree.Routine{Name: c.title, Site: t.Site, Primitive: load.InProcessPackage(function)}
	param := func(like tree.Var) tree.Var {
		r.Params = append(r.Params, t.f.Temporary(t.f.Kind(like)))
		return r.Params[len(r.Params)-1]
	}
	next := func(types.Type) value {
		leaf := leaves[0]
		leaves = leaves[1:]
		if leaf.pointer != nil {
			copied := *leaf.pointer
			leaf.pointer = &copied
		}
		for _, v := range leaf.vars() {
			*v = param(*v)
		}
		return leaf
	}

	c.callerNumber = param(c.callerNumber)
	r.Body = t.Capture(func() {
		for i, v := range parameters(function) {
			if a := arguments[i]; a.text != nil {
				c.stringParams[v] = *a.text
			} else {
				t.declare(v, t.assemble(variableKey{node: c.decl, n: i}, a.typ, next))
			}
		}
		exit := &tree.Stmt{Op: tree.OpReturn}
		for _, result := range t.body() {
			for _, leaf := range t.leavesOf(result) {
				exit.Values = append(exit.Values, leaf.scalar)
			}
		}
		t.Add(exit)
	})
	r.round, t.call, t.routine, t.Site, t.loopDepth = t.round, caller, outer, site, loops
}
