package frontend

import (
	"go/ast"
	"go/types"
)

// A refusal abandons the rest of its statement, which may hold blocks and calls with refusals
// of their own. The functions here translate those too, only to list them in the same run. A value
// that cannot be had is replaced by zero, and the code is thrown away.

// recoverIn looks for further refusals in a statement or an expression that has one.
func (t *translator) recoverIn(root ast.Node) {
	if t.statements > maxStatements {
		return
	}
	t.capture(func() {
		t.declareMissing(root)
		ast.Inspect(root, t.recoverAt)
	})
}

// recoverAt translates a node if it can stand alone, and reports whether to go on to its parts.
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
		if _, translated := t.call.settled[n]; translated || t.info().Types[n].Value != nil {
			return false
		}
		return t.info().Types[n.Fun].IsType() || t.recoverInCall(n)
	case *ast.Ident, *ast.SelectorExpr:
		t.recoverInCallee(n.(ast.Expr), nil)
	}
	return true
}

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

// declareMissing gives zero to the variables that a node declares, where their types allow it.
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

// recoverInCall reports whether the call is refused, so that its arguments are still to be looked at.
func (t *translator) recoverInCall(e *ast.CallExpr) bool {
	if t.guarded(func() { t.call.settled[e] = t.callExpr(e) }) {
		return false
	}
	t.recoverInCallee(t.withoutTypeArguments(e.Fun), e)
	return true
}

// recoverInCallee translates a function of the user's, if an expression names one. The call is nil if there is none.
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
		defer t.at(name)()
		if t.info().Selections[selector] != nil {
			function, _ = t.method(selector)
		}
		pkg := t.Program.PackageOf(function)
		if pkg == nil || pkg.Standard() || !pkg.Module.Main || pkg.Declaration(function.Origin()) == nil || caller.isIn(function.Origin()) {
			return
		}
		declared, b := t.instantiate(name, function)
		arguments := t.usableArguments(e, declared)
		if caller.callees[name] == nil {
			caller.callees[name] = new(instance)
		}
		t.enter(caller.callees[name], declared, b, name)
		t.recoverInBody(arguments)
	})
}

// usableArguments returns those of a call that are in the subset, by their parameters.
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
			t.settle(selector.X)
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

// recoverInBody translates the function that has just been entered.
func (t *translator) recoverInBody(arguments map[*types.Var]value) {
	c := t.call
	for _, v := range parameters(c.function) {
		if has(v.Type(), types.IsString) { // its caller is told if that is no constant
			c.texts[v] = ""
			continue
		}
		t.guarded(func() {
			initial, known := arguments[v]
			if !known {
				initial = t.zero(t.concrete(v.Type()))
			}
			t.declare(v, initial)
		})
	}
	t.recoverInBlock(c.function.Signature(), c.decl.Body)
}

func (t *translator) recoverInLiteral(e *ast.FuncLit) {
	signature, ok := t.info().TypeOf(e).(*types.Signature)
	if !ok {
		return
	}
	outer, inner := t.call, *t.call
	inner.results, inner.jumps = nil, nil
	t.call = &inner
	t.recoverInBlock(signature, e.Body)
	t.call = outer
}

// recoverInBlock is [translator.body] for a function whose results may be refused.
func (t *translator) recoverInBlock(signature *types.Signature, body *ast.BlockStmt) {
	c := t.call
	for v := range signature.Results().Variables() {
		t.guarded(func() { t.declare(v, t.zero(t.concrete(v.Type()))) })
		c.results = append(c.results, c.places[v])
	}
	t.bodyBlock(body)
}

// recoverInEntry translates a marked function whose signature is refused.
func (t *translator) recoverInEntry() {
	k := t.kernel
	t.call, t.site = nil, k.Entry
	t.enter(&t.root, k.Func, bind(k.Signature().TypeParams(), k.TypeArguments()), nil)
	t.recoverInBody(nil)
}
