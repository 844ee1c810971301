package copycheck

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// A parameter is a parameter or the receiver of a function whose body is available.
type parameter struct {
	*function
	*types.Var
}

// call adds the accesses of the call e, including those that the callee makes to its arguments. It
// returns false, and adds nothing, if the callee cannot be analyzed.
func (c *collector) call(e *ast.CallExpr) bool {
	callee := c.functionOf(typeutil.StaticCallee(c.info, e))
	if callee == nil || callee.signature.Variadic() || callee.signature.Params().Len() != len(e.Args) {
		return false
	}
	var effects []access // the callee's accesses, which happen after all arguments have been evaluated
	if receiver := callee.signature.Recv(); receiver != nil {
		selector, _ := ast.Unparen(e.Fun).(*ast.SelectorExpr)
		selection := c.info.Selections[selector]
		if selection == nil || selection.Kind() != types.MethodVal {
			return false
		}
		indexes := selection.Index() // of the embedded fields, and then of the method
		p, typ := c.selectFields(selector.X, indexes[:len(indexes)-1])
		switch {
		case isPointer(typ) && len(indexes) == 1:
			p = c.pointee(selector.X)
		case isPointer(typ):
			p = p.step(indirection, nil)
		}
		effects = c.argument(parameter{callee, receiver}, p, selector.X)
	}
	for i, argument := range e.Args {
		to, p := parameter{callee, callee.signature.Params().At(i)}, c.resolve(argument)
		if isPointer(to.Type()) {
			p = c.pointee(argument)
		}
		if isPointer(to.Type()) || holdsState(to.Type()) {
			effects = append(effects, c.argument(to, p, argument)...)
		} else {
			c.node(argument)
		}
	}
	c.list = append(c.list, effects...)
	return true
}

// unknownCall adds a guess at the accesses of a call that cannot be analyzed. A function value or an
// interface's method, such as one that draws a variate, is assumed to change a stateful value whose
// address it receives. A function of fmt, log or log/slog is assumed only to print its arguments, and
// not to store them. Any other argument is read, and any other address escapes.
func (c *collector) unknownCall(e *ast.CallExpr) {
	if selector, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); ok && isInterface(c.info.TypeOf(selector.X)) {
		c.node(selector.X)
	} else {
		c.node(e.Fun)
	}
	callee := typeutil.StaticCallee(c.info, e)
	isDynamic := callee == nil && c.info.Types[e.Fun].IsValue()
	prints := callee != nil && callee.Pkg() != nil && slices.Contains([]string{"fmt", "log", "log/slog"}, callee.Pkg().Path())
	for _, argument := range e.Args {
		pointer, _ := c.info.TypeOf(argument).(*types.Pointer)
		switch p := c.resolve(argument); {
		case isDynamic && pointer != nil && isStateful(pointer.Elem()):
			c.add(change, c.pointee(argument).insideIfStateful(pointer.Elem()), argument)
		case prints && p.root != nil:
			c.subexpressions(argument)
			c.add(printed, p, argument)
		default:
			c.node(argument)
		}
	}
}

// argument adds the accesses that evaluate the argument e for the parameter to. p is the place that the
// callee receives, by value or through a pointer. argument returns the callee's accesses to p, which
// the caller must add once all arguments have been evaluated.
func (c *collector) argument(to parameter, p place, e ast.Expr) []access {
	byValue := !isPointer(to.Type())
	if p.root == nil {
		c.node(e)
	} else {
		c.subexpressions(e)
	}
	if byValue {
		c.list = append(c.list, access{kind: pass, place: p, at: e.Pos(), source: e, passedTo: &to})
	}
	effects := collector{function: c.function}
	for _, a := range to.summary() {
		switch {
		case !byValue, a.kind == printed:
			effects.add(a.kind, p.join(a.place), e)
		case a.kind != change: // the callee has a copy, so it cannot change p or let p's address escape
			effects.add(read, p.join(a.place), e)
		}
	}
	return effects.list
}

// summary returns the distinct accesses that p's function makes to p or, if p is a pointer, to its
// target. The steps of their places are relative to that value. It has no passes and no definitions.
func (p parameter) summary() []access {
	if list, known := p.summaries[p.Var]; known {
		return list
	}
	p.summaries[p.Var] = nil // a recursive call sees this provisional answer
	var list []access
	base, typ := place{root: p.Var}, p.Type()
	if isPointer(typ) {
		base, typ = base.step(indirection, nil), typ.Underlying().(*types.Pointer).Elem()
	}
	c := collector{function: p.function}
	c.node(p.body)
	for _, a := range c.list {
		if !base.contains(a.place) || a.kind == pass || a.kind == define {
			continue
		}
		a.steps = a.steps[len(base.steps):]
		if !a.isDirect() { // an access behind a pointer in the value only reads that pointer
			a.kind, a.steps = read, a.steps[:slices.Index(a.steps, indirection)]
		}
		if isStateful(typ) && p.Var == p.signature.Recv() {
			a.consequence, a.steps = consequenceOf(typ), nil // a warning names the stateful value, not a field inside it
		}
		// Only copying out a whole stateful value saves its changes (see isDropped), so leave out the reads
		// inside one.
		if a.isStatefulContents() && a.kind != change {
			continue
		}
		if !slices.ContainsFunc(list, func(b access) bool { return b.kind == a.kind && slices.Equal(b.steps, a.steps) }) {
			list = append(list, a)
		}
	}
	p.summaries[p.Var] = list
	return list
}
