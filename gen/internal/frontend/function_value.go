package frontend

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/gen/internal/load"
)

// A kernel has no function values. But a function can be passed to package process, or be deferred, if the
// expression says which one it is. The receiving function is then inlined, so each call of its parameter has a known callee.

// A functionValue is a function that is known at translation time: a declared one or a literal.
type functionValue struct {
	expr ast.Expr

	declared *types.Func
	bindings bindings
	receiver []argument // of a method value; it has one element or none

	literal *ast.FuncLit
	scope   *activation // the function that contains the literal
}

// processCallee returns the function that e calls if that is in package process or package intrinsic, and otherwise nil.
// Only those may take functions and variadic arguments.
func (t *translator) processCallee(e *ast.CallExpr) *types.Func {
	if e.Fun == nil { // e holds the operands of a panic
		return nil
	}
	if callee := typeutil.StaticCallee(t.info(), e); callee != nil && (load.InProcessPackage(callee) || callee.Pkg().Path() == load.IntrinsicPackage) {
		return callee
	}
	return nil
}

// functionArgument evaluates the function e, which is passed to callee. The calls in e must already have been evaluated.
func (t *translator) functionArgument(e ast.Expr, callee *types.Func) *functionValue {
	f := t.functionValue(e)
	if f.literal != nil && (callee.Name() == "Go" || callee.Name() == "GoWith") {
		t.reject(e, "a function literal as a process", "declare it as a method, and pass it what it needs with process.GoWith")
	}
	return f
}

// functionValue evaluates e, which must be a function literal, a function's name, a method value, or a parameter that has
// been given one of those. The calls in e must already have been evaluated.
func (t *translator) functionValue(e ast.Expr) *functionValue {
	f := &functionValue{expr: e}
	if literal, ok := ast.Unparen(e).(*ast.FuncLit); ok {
		f.literal, f.scope = literal, t.call
		return f
	}
	name, receiver := t.calleeName(e)
	switch object := t.info().Uses[name].(type) {
	case *types.Var:
		if given := t.call.functionParams[object]; given != nil {
			return given
		}
		if _, declared := t.call.places[object]; !declared && !object.IsField() && object.Parent() != object.Pkg().Scope() {
			panic(rejection{}) // the variable's declaration was rejected
		}
	case *types.Builtin:
		t.reject(e, "a deferred call of "+object.Name(), "defer a function literal that makes the call")
	case *types.Func:
		if receiver != nil {
			object = t.calledMethod(receiver, receiver)
			f.receiver = []argument{{value: t.snapshot(variableKey{node: e}, t.receiver(receiver))}}
		}
		if t.Program.PackageOf(object).Standard() {
			if primitives[object.FullName()] == nil {
				t.preludeFunction(e, object) // rejects what a function of the user's could not call either
			}
			t.reject(e, object.FullName()+" as a value or in a defer", "call it from a function of your own")
		}
		f.declared, f.bindings = t.instantiate(name, object)
		return f
	}
	t.reject(e, "a function value that is only known at run time", "name the method or function itself, and choose among several with a switch")
	return nil
}

// callValue translates the call e of f, and returns its results.
func (t *translator) callValue(e *ast.CallExpr, f *functionValue, arguments []argument) []value {
	if f.literal == nil {
		return t.callDeclared(e, f.declared, f.bindings, slices.Concat(f.receiver, arguments))
	}
	// The literal is part of the function that contains it, and shares that function's variables.
	caller, inner := t.call, *f.scope
	if caller.callees[e] == nil {
		caller.callees[e] = &instance{callees: map[ast.Expr]*instance{}, variables: map[variableKey]*object{}}
	}
	inner.instance, inner.caller = caller.callees[e], caller
	inner.places, inner.evaluated = maps.Clone(inner.places), map[ast.Expr][]value{}
	inner.results, inner.jumpTargets, inner.deferred = nil, nil, nil
	site := t.Site
	t.call = &inner
	signature := t.info().TypeOf(f.literal).(*types.Signature)
	if signature.Variadic() {
		t.reject(f.literal, "a variadic function literal", "give it a fixed number of parameters, or a slice")
	}
	for i, a := range arguments {
		t.bindParameter(signature.Params().At(i), a)
	}
	results := t.bodyOf(signature, f.literal.Body)
	t.call, t.Site = caller, site
	return results
}

// packVariadic returns the value of a variadic parameter of the type slice, given the arguments of e that go
// to it: a slice of a hidden array.
func (t *translator) packVariadic(e *ast.CallExpr, slice types.Type, arguments []argument) argument {
	if len(arguments) == 0 {
		return argument{value: t.zero(slice)}
	}
	element, length := elementOf(slice), int64(len(arguments))
	array := t.local(variableKey{node: e, n: -2}, types.NewArray(element, length))
	first := t.addressOf(t.element(placeOf(array), element, t.f.Int(0), noVar))
	for i, a := range arguments {
		t.write(t.part(placeOf(array), int64(i)), a.value)
	}
	first.len, first.cap = t.f.Int(length), t.f.Int(length)
	return argument{value: value{typ: slice, pointer: first}}
}
