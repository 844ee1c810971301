package frontend

import (
	"go/ast"
	"go/scanner"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// This file puts the errors that concern package process into the user's terms, and at the user's lines.

// checkPrimitiveCall rejects a user's call e of a function of package process if that cannot be translated. The function's
// body would be rejected too, but for reasons that only its author knows.
func (t *translator) checkPrimitiveCall(e *ast.CallExpr, function *types.Func, arguments []argument) {
	if !load.InProcessPackage(function) || load.InProcessPackage(t.call.function) || !load.TakesProc(function) && !load.IsProc(receiverOf(function)) {
		return
	}
	if !t.processes.inEnter {
		t.reject(e, "a use of a process.Proc outside a process", "wait and start processes only in Main, in the processes that it starts, and in what those call")
	}
	if store, ok := receiverOf(function).(*types.Pointer); ok && store.Elem().(*types.Named).TypeParams() != nil {
		item := types.Unalias(elementOf(arguments[0].typ)).(*types.Named).TypeArgs().At(0)
		if subset.Contains(item, subset.Unsupported) || subset.Contains(item, subset.Reference) {
			t.reject(e, "a store whose values have more than numbers, booleans and IDs", "store an index or an integer constant, and keep the rest in the model")
		}
	}
}

// receiverOf returns the type of a method's receiver, or nil for any other function.
func receiverOf(function *types.Func) types.Type {
	if receiver := function.Signature().Recv(); receiver != nil {
		return receiver.Type()
	}
	return nil
}

// primitiveCallSite returns the user's call of package process that is being translated, in whichever package it is. It returns nil if the
// current function is the user's own, or if no such call leads to it.
func (t *translator) primitiveCallSite() *tree.Site {
	var outermost *activation
	c := t.call
	for ; c != nil && t.Program.ImplementsProcesses(c.pkg); c = c.caller {
		outermost = c
	}
	if c == nil || outermost == nil || !load.InProcessPackage(outermost.function) {
		return nil
	}
	return outermost.site
}

// hasProblemAt reports whether an error has been reported at a site.
func (t *translator) hasProblemAt(site *tree.Site) bool {
	return slices.ContainsFunc(t.problems, func(e *scanner.Error) bool { return e.Pos == site.Position })
}
