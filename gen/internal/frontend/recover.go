package frontend

import (
	"go/ast"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
)

// This file is the error recovery. When the translator rejects Go that is outside the subset, it
// abandons the rest of the statement, which may contain blocks and calls with errors of their own. The
// functions here translate those parts too, only so that the user sees all the errors at once. A value
// that cannot be computed is replaced by zero, and the emitted code is discarded.

// recoverIn looks for further errors in root, a statement or an expression that has been rejected.
func (t *translator) recoverIn(root ast.Node) {
	if t.Added > maxStatements {
		return
	}
	t.Capture(func() { // only the errors are wanted, so the captured code is dropped
		t.declareMissing(root)
		ast.Inspect(root, t.recoverAt)
	})
}

// recoverAt translates node if it can be translated in isolation. It reports whether ast.Inspect should
// visit the node's children.
func (t *translator) recoverAt(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.BlockStmt:
		for _, s := range n.List {
			t.recoverInClause(s)
		}
		return false
	case *ast.FuncLit:
		t.recoverInLiteral(n)
		return false
	case *ast.CallExpr:
		if _, translated := t.call.evaluated[n]; translated || t.info().Types[n].Value != nil {
			return false
		}
		return t.info().Types[n.Fun].IsType() || t.recoverInCall(n)
	case *ast.Ident, *ast.SelectorExpr:
		t.recoverInCallee(n.(ast.Expr), nil)
	}
	return true
}

// recoverInClause translates one statement of a block, which may be a clause of a switch or a select.
func (t *translator) recoverInClause(s ast.Stmt) {
	switch clause := s.(type) {
	case *ast.CaseClause:
		for _, e := range clause.List {
			t.recoverIn(e)
		}
		t.statementList(clause.Body)
	case *ast.CommClause:
		t.statementList(clause.Body)
	default:
		t.statement(s, "")
	}
}

// declareMissing declares, with the value zero, each variable that root defines and that the rejection
// has left undeclared. It skips variables whose types are outside the subset.
func (t *translator) declareMissing(root ast.Node) {
	for node := range ast.Preorder(root) {
		name, _ := node.(*ast.Ident)
		if v, ok := t.info().Defs[name].(*types.Var); ok && !v.IsField() {
			if _, declared := t.call.places[v]; !declared {
				t.attempt(func() { t.declare(v, t.zero(t.concrete(v.Type()))) })
			}
		}
	}
}

// recoverInCall translates the call e. If the call is rejected, it looks for errors in the callee's
// body, and returns true: the arguments still have to be checked.
func (t *translator) recoverInCall(e *ast.CallExpr) (rejected bool) {
	if t.attemptAndReport(func() { t.call.evaluated[e] = t.callExpr(e) }) {
		return false
	}
	t.recoverInCallee(t.withoutTypeArguments(e.Fun), e)
	return true
}

// recoverInCallee translates the function that fun names, if that function belongs to the main module. e
// is the call, or nil if the function is used as a value.
func (t *translator) recoverInCallee(fun ast.Expr, e *ast.CallExpr) {
	caller := t.call
	name, _ := fun.(*ast.Ident)
	selector, isSelector := fun.(*ast.SelectorExpr)
	if isSelector {
		name = selector.Sel
	}
	function, ok := t.info().Uses[name].(*types.Func)
	if !ok || caller.recovered[name] {
		return
	}
	caller.recovered[name] = true
	t.attempt(func() {
		defer t.setSite(name)()
		if t.info().Selections[selector] != nil {
			function, _ = t.method(selector)
		}
		pkg := t.Program.PackageOf(function)
		if pkg == nil || pkg.Standard() || !pkg.Module.Main || load.InProcessPackage(function) || pkg.Declaration(function.Origin()) == nil || caller.isOnStack(function.Origin()) {
			return
		}
		declared, b := t.instantiate(name, function)
		arguments := t.usableArguments(e, declared)
		if caller.callees[name] == nil {
			caller.callees[name] = new(instance)
		}
		t.pushCallAllowingVariadic(caller.callees[name], declared, b, name)
		t.recoverInBody(arguments)
	})
}

// usableArguments evaluates the arguments of the call e that are in the subset, and returns them by
// parameter. e may be nil.
func (t *translator) usableArguments(e *ast.CallExpr, function *types.Func) map[*types.Var]value {
	usable, signature := map[*types.Var]value{}, function.Signature()
	if e == nil {
		return usable
	}
	if selector, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); ok && signature.Recv() != nil {
		if t.info().Selections[selector].Kind() != types.MethodVal {
			return usable
		}
		t.attempt(func() {
			t.evaluateCalls(selector.X)
			usable[signature.Recv()] = t.receiver(selector)
		})
	}
	fixed := signature.Params().Len()
	if signature.Variadic() {
		fixed--
	}
	for i, argument := range e.Args[:min(fixed, len(e.Args))] {
		t.attempt(func() { usable[signature.Params().At(i)] = t.expr(argument) })
	}
	return usable
}

// recoverInBody translates the body of the current function. A parameter that is missing from arguments
// is zero.
func (t *translator) recoverInBody(arguments map[*types.Var]value) {
	c := t.call
	for _, v := range parameters(c.function) {
		if subset.IsBasic(v.Type(), types.IsString) { // if the argument is not a constant, the error is reported at the call
			c.stringParams[v] = ""
			continue
		}
		t.attemptAndReport(func() {
			initial, known := arguments[v]
			if !known {
				initial = t.zero(t.concrete(v.Type()))
			}
			t.declare(v, initial)
		})
	}
	t.recoverInBlock(c.function.Signature(), c.decl.Body)
}

// recoverInLiteral translates the body of a function literal as if it were part of the current function.
func (t *translator) recoverInLiteral(e *ast.FuncLit) {
	signature, ok := t.info().TypeOf(e).(*types.Signature)
	if !ok {
		return
	}
	outer, inner := t.call, *t.call
	inner.results, inner.jumpTargets, inner.deferred = nil, nil, nil
	t.call = &inner
	t.recoverInBlock(signature, e.Body)
	t.call = outer
}

// recoverInBlock is like [translator.body], but continues if the type of a result is rejected.
func (t *translator) recoverInBlock(signature *types.Signature, body *ast.BlockStmt) {
	c := t.call
	for v := range signature.Results().Variables() {
		t.attemptAndReport(func() { t.declare(v, t.zero(t.concrete(v.Type()))) })
		c.results = append(c.results, c.places[v])
	}
	t.bodyBlock(body)
}

// recoverInEntry translates the body of a marked function whose signature has been rejected.
func (t *translator) recoverInEntry() {
	k := t.kernel
	t.call, t.Site = nil, k.Entry
	t.pushCallAllowingVariadic(&t.root, k.Func, newBindings(k.Signature().TypeParams(), k.TypeArguments()), nil)
	t.recoverInBody(nil)
}
