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
		path := selection.Index()
		p, typ := c.selectFields(selector.X, path[:len(path)-1])
		switch {
		case isPointer(typ) && len(path) == 1:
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

// unknownCall adds a guess at the accesses of a call that cannot be analyzed. A callee that is chosen at
// run time, such as a distribution, is assumed to change a stateful value whose address it receives. A
// function that prints is assumed to keep nothing.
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
		case isDynamic && pointer != nil && lossOf(pointer.Elem()) != "":
			c.add(change, c.pointee(argument).step("", pointer.Elem()), argument)
		case prints && p.root != nil:
			c.indexes(argument)
			c.add(printed, p, argument)
		default:
			c.node(argument)
		}
	}
}

// argument adds the accesses that evaluate the argument e for the parameter to. p is the place that the
// callee receives, by value or through a pointer. argument returns the callee's accesses to p.
func (c *collector) argument(to parameter, p place, e ast.Expr) []access {
	byValue := !isPointer(to.Type())
	if p.root == nil {
		c.node(e)
	} else {
		c.indexes(e)
	}
	if byValue {
		c.list = append(c.list, access{kind: pass, place: p, at: e.Pos(), source: e, passedTo: &to})
	}
	callee := collector{function: c.function}
	for _, a := range to.summary() {
		switch {
		case !byValue, a.kind == printed:
			callee.add(a.kind, p.join(a.place), e)
		case a.kind != change:
			callee.add(read, p.join(a.place), e)
		}
	}
	return callee.list
}

// summary returns the distinct accesses that p's function makes to p or, if p is a pointer, to its
// target. The steps of their places are relative to that value.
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
		if !a.isDirect() {
			a.kind, a.steps = read, a.steps[:slices.Index(a.steps, indirection)]
		}
		if loss := lossOf(typ); loss != "" && p.Var == p.signature.Recv() {
			a.loss, a.steps = loss, nil // a warning names the stateful value, not a field inside it
		}
		if a.loss != "" && a.kind != change { // reading a part of a stateful value does not preserve its changes
			continue
		}
		if !slices.ContainsFunc(list, func(b access) bool { return b.kind == a.kind && slices.Equal(b.steps, a.steps) }) {
			list = append(list, a)
		}
	}
	p.summaries[p.Var] = list
	return list
}
