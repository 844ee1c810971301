package copycheck

import (
	"go/ast"
	"go/token"
	"go/types"
)

// An access is one read, write or other use of a [place]: a variable or a part of one.
type access struct {
	kind accessKind
	place
	at token.Pos

	source   ast.Expr   // the expression that is assigned or passed; nil if it is not known
	result   int        // which result is assigned, if source is a call
	ranged   bool       // source is the operand of a range clause
	passedTo *parameter // for a pass: the parameter that receives the copy
}

type accessKind uint8

const (
	read    accessKind = iota
	printed            // the value is only printed
	change             // any write but a define: to a part, through a pointer, or by an update such as +=
	define             // the whole variable gets a new value
	escape             // the address goes where the analysis cannot follow it
	pass               // the value is copied into a parameter; the place is zero if the value is not in a variable
)

// A collector lists the accesses in a syntax tree, in the order of evaluation.
type collector struct {
	*function
	list []access
}

// add adds an access to p, unless p is the zero place, which stands for no variable.
func (c *collector) add(kind accessKind, p place, at ast.Node) {
	if p.root != nil {
		c.list = append(c.list, access{kind: kind, place: p, at: at.Pos()})
	}
}

// node adds the accesses in the statement or expression root.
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

// use adds an access of the given kind to the place e, after the accesses that evaluating e makes. It
// returns false, and adds nothing, if e does not denote a place. Reading a pointer also lets its target
// escape.
func (c *collector) use(kind accessKind, e ast.Expr) bool {
	p := c.resolve(e)
	if p.root == nil {
		return false
	}
	c.subexpressions(e)
	c.add(kind, p, e)
	if isPointer(c.info.TypeOf(e)) && kind == read { // whoever gets the pointer may do anything
		c.add(escape, c.pointee(e), e)
	}
	return true
}

// subexpressions adds the accesses that evaluating the place e makes in its index expressions and calls,
// but no access to e itself.
func (c *collector) subexpressions(e ast.Expr) {
	switch e := ast.Unparen(c.withoutPointerConversions(e)).(type) {
	case *ast.IndexExpr:
		c.subexpressions(e.X)
		c.node(e.Index)
	case *ast.SelectorExpr:
		c.subexpressions(e.X)
	case *ast.StarExpr:
		c.subexpressions(e.X)
	case *ast.UnaryExpr:
		c.subexpressions(e.X)
	case *ast.CallExpr:
		c.node(e)
	}
}

// assign adds the accesses of an assignment. replaces is false for an update such as += or ++.
func (c *collector) assign(left, right []ast.Expr, replaces bool) {
	for i, e := range right {
		// Defining an alias p := &x does not let x escape, since later uses of p resolve to x.
		if target, isAlias := c.aliases[c.resolve(left[i]).root]; isAlias && isName(left[i]) {
			c.subexpressions(target)
		} else {
			c.node(e)
		}
	}
	for i, e := range left {
		c.subexpressions(e)
		p := c.resolve(e)
		if !replaces || !isName(e) {
			c.add(change, p, e)
			continue
		}
		c.add(define, p, e)
		if p.root != nil && len(left) == len(right) {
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

// captured adds an escape for every outer variable that literal refers to.
func (c *collector) captured(literal *ast.FuncLit) {
	for node := range ast.Preorder(literal) {
		name, _ := node.(*ast.Ident)
		if v, ok := c.info.Uses[name].(*types.Var); ok && !v.IsField() && v.Pos() < literal.Pos() {
			c.add(escape, place{root: v}, name)
			c.add(escape, c.pointee(name), name)
		}
	}
}
