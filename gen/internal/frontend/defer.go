package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A deferredCall is a defer statement of the current function. It is outside any loop, so it runs at most once, and
// a flag can say whether it has. A panic ends the replication, and so need not make the call.
type deferredCall struct {
	reached tree.Var // a mutable variable
	call    func()   // emits the call
}

// deferStmt evaluates the function and the arguments of s, and keeps them for the end of the current function.
func (t *translator) deferStmt(s *ast.DeferStmt) {
	switch {
	case !load.TakesProc(t.call.function) && t.processes.inEnter:
		t.reject(s, "defer in a function without a process.Proc", "give it one as a parameter, or make the call before each return")
	case !load.TakesProc(t.call.function):
		t.reject(s, "defer", "make the call before each return")
	case slices.ContainsFunc(t.call.jumpTargets, func(j jumpTarget) bool { return j.continueBlock != nil }):
		t.reject(s, "defer in a loop", "move the loop's body into a method, or make the call at its end")
	}
	t.evaluateCalls(s.Call.Fun)
	kept := 0
	function := t.keepFunction(s, &kept, t.functionValue(s.Call.Fun))
	arguments := t.keepArguments(s, &kept, t.arguments(s.Call, nil))
	d := deferredCall{reached: t.f.Mutable(tree.Bool), call: func() {
		t.attemptAndReport(func() {
			t.Site = t.siteOf(s)
			t.callValue(s.Call, function(), arguments())
		})
	}}
	t.Set(d.reached, t.f.Bool(true))
	t.call.deferred = append(t.call.deferred, d)
}

// keepArguments copies arguments into hidden variables of s, whose number it adds to *kept. It
// returns a function that reads them back.
func (t *translator) keepArguments(s *ast.DeferStmt, kept *int, arguments []argument) (read func() []argument) {
	var readers []func() argument
	for _, a := range arguments {
		switch {
		case a.text != nil:
			readers = append(readers, func() argument { return a })
		case a.function != nil:
			function := t.keepFunction(s, kept, a.function)
			readers = append(readers, func() argument { return argument{function: function()} })
		default:
			*kept++
			variable := t.local(variableKey{node: s, n: *kept}, a.typ)
			t.write(placeOf(variable), a.value)
			readers = append(readers, func() argument { return argument{value: t.read(placeOf(variable))} })
		}
	}
	return func() (arguments []argument) {
		for _, read := range readers {
			arguments = append(arguments, read())
		}
		return arguments
	}
}

// keepFunction is keepArguments for a function.
func (t *translator) keepFunction(s *ast.DeferStmt, kept *int, f *functionValue) (read func() *functionValue) {
	if f.literal != nil {
		// A variable that aliases a table has its address in a temporary, whose scope ends before the call.
		for node := range ast.Preorder(f.literal) {
			name, _ := node.(*ast.Ident)
			if v, ok := t.info().Uses[name].(*types.Var); ok {
				t.markModified(t.call.places[v])
			}
		}
	}
	receiver := t.keepArguments(s, kept, f.receiver)
	return func() *functionValue {
		bound := *f
		bound.receiver = receiver()
		return &bound
	}
}

// withDeferredCalls emits what body emits, and then the calls that it has deferred, last first.
func (t *translator) withDeferredCalls(body func()) {
	code := t.Capture(body)
	for _, d := range t.call.deferred {
		t.Set(d.reached, t.f.Bool(false))
	}
	t.Code = append(t.Code, code...)
	for _, d := range slices.Backward(t.call.deferred) {
		t.ifThen(t.Get(d.reached), d.call)
	}
}
