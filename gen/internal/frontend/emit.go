package frontend

import (
	"go/ast"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// siteOf returns a node's place. Code of the prelude has that of its caller.
func (t *translator) siteOf(node ast.Node) *tree.Site {
	if t.call.pkg == t.Program.Prelude {
		return t.site
	}
	c := t.call
	return &tree.Site{Position: t.Program.Fset.Position(node.Pos()), Function: c.title, Library: c.pkg.Types != t.kernel.Home(), Caller: c.userSite}
}

// at makes node the place of what is emitted, until the result is called.
func (t *translator) at(node ast.Node) (restore func()) {
	before := t.site
	t.site = t.siteOf(node)
	return func() { t.site = before }
}

func (t *translator) add(s *tree.Stmt) {
	if s.Site == nil {
		s.Site = t.site
	}
	*t.code = append(*t.code, s)
	t.statements++
}

// capture returns what body emits.
func (t *translator) capture(body func()) (list []*tree.Stmt) {
	outer := t.code
	t.code = &list
	body()
	t.code = outer
	return list
}

// compute emits a pure statement, and returns its result.
func (t *translator) compute(k tree.Kind, s tree.Stmt) tree.Var {
	s.Dst = t.f.Temporary(k)
	t.add(&s)
	return s.Dst
}

// op emits an operation whose result has the kind of its operands.
func (t *translator) op(op tree.Op, a, b tree.Var) tree.Var {
	return t.compute(t.f.Kind(a), tree.Stmt{Op: op, A: a, B: b})
}

// with is op with an integer constant.
func (t *translator) with(op tree.Op, a tree.Var, c int64) tree.Var { return t.op(op, a, t.f.Int(c)) }

// plus returns a + b, as a constant if both are.
func (t *translator) plus(a, b tree.Var) tree.Var {
	x, constantA := t.f.Constant(a)
	y, constantB := t.f.Constant(b)
	switch {
	case constantA && constantB:
		return t.f.Const(tree.Int, x+y)
	case constantB && y == 0:
		return a
	}
	return t.op(tree.OpAdd, a, b)
}

// times returns a * c, as a constant if a is one.
func (t *translator) times(a tree.Var, c int64) tree.Var {
	if x, constant := t.f.Constant(a); constant {
		return t.f.Int(int64(x) * c)
	}
	return t.with(tree.OpMul, a, c)
}

func (t *translator) compare(op tree.Op, a, b tree.Var) tree.Var {
	return t.compute(tree.Bool, tree.Stmt{Op: op, A: a, B: b})
}

func (t *translator) not(a tree.Var) tree.Var { return t.op(tree.OpNot, a, 0) }

func (t *translator) choose(condition, yes, no tree.Var) tree.Var {
	return t.compute(t.f.Kind(yes), tree.Stmt{Op: tree.OpSelect, A: condition, B: yes, C: no})
}

// recast returns the bits of a as another kind.
func (t *translator) recast(k tree.Kind, a tree.Var) tree.Var {
	return t.compute(k, tree.Stmt{Op: tree.OpBits, A: a})
}

func (t *translator) get(mutable tree.Var) tree.Var { return t.op(tree.OpCopy, mutable, 0) }
func (t *translator) set(mutable, x tree.Var)       { t.add(&tree.Stmt{Op: tree.OpCopy, Dst: mutable, A: x}) }

// variable returns a new mutable variable that starts as x.
func (t *translator) variable(x tree.Var) tree.Var {
	v := t.f.Mutable(t.f.Kind(x))
	t.set(v, x)
	return v
}

func (t *translator) when(condition tree.Var, body func()) { t.branch(condition, body, func() {}) }

func (t *translator) branch(condition tree.Var, then, otherwise func()) *tree.Stmt {
	s := &tree.Stmt{Op: tree.OpIf, A: condition, Body: t.capture(then), Else: t.capture(otherwise)}
	t.add(s)
	return s
}

func (t *translator) block(body func(block *tree.Stmt)) {
	s := &tree.Stmt{Op: tree.OpBlock}
	s.Body = t.capture(func() { body(s) })
	t.add(s)
}

func (t *translator) leave(block *tree.Stmt) { t.add(&tree.Stmt{Op: tree.OpLeave, Target: block}) }

// loop repeats body until it leaves the given block.
func (t *translator) loop(body func(done *tree.Stmt)) {
	t.block(func(done *tree.Stmt) {
		t.loops++
		t.add(&tree.Stmt{Op: tree.OpLoop, Body: t.capture(func() { body(done) })})
		t.loops--
	})
}

// count runs body with each index below n, which compares as less says.
func (t *translator) count(n tree.Var, less tree.Op, body func(i tree.Var, done *tree.Stmt)) {
	counter := t.variable(t.f.Int(0))
	t.loop(func(done *tree.Stmt) {
		i := t.get(counter)
		t.when(t.not(t.compare(less, i, n)), func() { t.leave(done) })
		body(i, done)
		t.set(counter, t.with(tree.OpAdd, i, 1))
	})
}
