package copies

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// An access is one use of a place.
type access struct {
	kind accessKind
	place
	at token.Pos

	source   ast.Expr   // what is assigned or passed; nil if that is not known
	result   int        // which of the source's, if that is a call
	ranged   bool       // the source is what a loop ranges over
	passedTo *parameter // that takes it by value
}

type accessKind uint8

const (
	read   accessKind = iota
	show              // it is only printed
	change            // of a part, or through a pointer
	define            // the whole variable gets a new value
	escape            // its address goes where the analysis does not follow
	pass              // it is copied into a parameter
)

// A parameter is one of a function whose body is known, or its receiver.
type parameter struct {
	*function
	*types.Var
}

// A collector lists the accesses of a node in the order in which they happen.
type collector struct {
	*function
	list []access
}

func (c *collector) add(kind accessKind, p place, at ast.Node) {
	if p.root != nil {
		c.list = append(c.list, access{kind: kind, place: p, at: at.Pos()})
	}
}

func (c *collector) node(root ast.Node) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.AssignStmt:
			c.assign(n.Lhs, n.Rhs, n.Tok == token.ASSIGN || n.Tok == token.DEFINE)
		case *ast.ValueSpec:
			c.assign(expressions(n.Names), n.Values, true)
		case *ast.IncDecStmt:
			c.assign([]ast.Expr{n.X}, nil, false)
		case *ast.FuncLit:
			c.captured(n)
		case *ast.CallExpr:
			if !c.call(n) {
				c.unknownCall(n)
			}
		case *ast.UnaryExpr:
			return n.Op != token.AND || !c.use(escape, n.X)
		case *ast.SliceExpr:
			if typ := c.info.TypeOf(n.X); typ != nil && isArray(typ) {
				c.add(escape, c.resolve(n.X), n)
			}
			return true
		case *ast.SelectorExpr:
			if selection := c.info.Selections[n]; selection != nil && selection.Kind() == types.MethodVal { // not called here
				c.add(escape, c.resolve(n.X), n)
			}
			return !c.use(read, n)
		case ast.Expr:
			return !c.use(read, n)
		default:
			return true
		}
		return false
	})
}

func expressions(names []*ast.Ident) (list []ast.Expr) {
	for _, name := range names {
		list = append(list, name)
	}
	return list
}

// use adds an access to an expression, and reports false if that is no place.
func (c *collector) use(kind accessKind, e ast.Expr) bool {
	p := c.resolve(e)
	if p.root == nil {
		return false
	}
	c.indexes(e)
	if c.add(kind, p, e); isPointer(c.info.TypeOf(e)) && kind == read { // whoever gets the pointer may do anything
		c.add(escape, c.pointee(e), e)
	}
	return true
}

// indexes adds the accesses in the indexes of a place.
func (c *collector) indexes(e ast.Expr) {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		c.indexes(e.X)
		c.node(e.Index)
	case *ast.SelectorExpr:
		c.indexes(e.X)
	case *ast.StarExpr:
		c.indexes(e.X)
	case *ast.UnaryExpr:
		c.indexes(e.X)
	case *ast.CallExpr:
		c.node(e)
	}
}

func (c *collector) assign(left, right []ast.Expr, replaces bool) {
	for i, e := range right {
		if target, isAlias := c.aliases[c.resolve(left[i]).root]; isAlias && isName(left[i]) {
			c.indexes(target)
		} else {
			c.node(e)
		}
	}
	for i, e := range left {
		c.indexes(e)
		p := c.resolve(e)
		if !replaces || !isName(e) {
			c.add(change, p, e)
			continue
		}
		if c.add(define, p, e); p.root != nil && len(left) == len(right) {
			c.list[len(c.list)-1].source = right[i]
		} else if p.root != nil && len(right) == 1 { // as in v, ok := table[key]
			c.list[len(c.list)-1].source, c.list[len(c.list)-1].result = right[0], i
		}
	}
}

func isName(e ast.Expr) bool {
	_, ok := ast.Unparen(e).(*ast.Ident)
	return ok
}

// captured lets every outer variable that a function literal names escape.
func (c *collector) captured(literal *ast.FuncLit) {
	for node := range ast.Preorder(literal) {
		name, _ := node.(*ast.Ident)
		if v, ok := c.info.Uses[name].(*types.Var); ok && !v.IsField() && v.Pos() < literal.Pos() {
			c.add(escape, place{root: v}, name)
			c.add(escape, c.pointee(name), name)
		}
	}
}

// call adds what a callee does to its arguments. It reports false if that is not known.
func (c *collector) call(e *ast.CallExpr) bool {
	callee := c.functionOf(typeutil.StaticCallee(c.info, e))
	if callee == nil || callee.signature.Variadic() || callee.signature.Params().Len() != len(e.Args) {
		return false
	}
	var effects []access // which come after all arguments have been evaluated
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

// unknownCall guesses what a callee does to its arguments. One that is chosen at run time, such as
// a distribution, is given a stream to draw from it. A printing one keeps nothing.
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
			c.add(show, p, argument)
		default:
			c.node(argument)
		}
	}
}

// argument evaluates an argument. It returns the accesses of the callee to its place, which that gets by value or through a pointer.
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
		case !byValue, a.kind == show:
			callee.add(a.kind, p.join(a.place), e)
		case a.kind != change:
			callee.add(read, p.join(a.place), e)
		}
	}
	return callee.list
}

// summary returns the distinct accesses of a function to a parameter, or to what that points to. Their steps start there.
func (p parameter) summary() []access {
	if list, known := p.summaries[p.Var]; known {
		return list
	}
	p.summaries[p.Var] = nil // which ends a recursion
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
		if a.steps = a.steps[len(base.steps):]; !a.isDirect() {
			a.kind, a.steps = read, a.steps[:slices.Index(a.steps, indirection)]
		}
		if loss := lossOf(typ); loss != "" && p.Var == p.signature.Recv() || a.loss != "" { // a stateful type keeps no pointer to itself
			if a.loss = max(a.loss, loss); a.kind != change {
				continue
			}
		}
		if !slices.ContainsFunc(list, func(b access) bool { return b.kind == a.kind && slices.Equal(b.steps, a.steps) }) {
			list = append(list, a)
		}
	}
	p.summaries[p.Var] = list
	return list
}
