package frontend

import (
	"go/ast"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// noVar is the zero Var. It stands for an absent operand, not for the constant 0.
const noVar tree.Var = 0

// siteOf returns the source position of node. Code in the prelude, which replaces math and math/bits,
// gets the position of its caller.
func (t *translator) siteOf(node ast.Node) *tree.Site {
	if t.call.pkg == t.Program.Prelude {
		return t.Site
	}
	c := t.call
	return &tree.Site{Position: t.Program.Fset.Position(node.Pos()), Function: c.title, InLibrary: c.pkg.Types != t.kernel.OutputPackage(), Caller: c.userSite}
}

// setSite attributes the statements that are emitted from now on to node, until restore is called.
func (t *translator) setSite(node ast.Node) (restore func()) {
	before := t.Site
	t.Site = t.siteOf(node)
	return func() { t.Site = before }
}

// opConst emits op with the operands a and the constant c.
func (t *translator) opConst(op tree.Op, a tree.Var, c int64) tree.Var {
	return t.Op(op, a, t.f.Int(c))
}

// plus emits a + b and returns the result. It emits nothing if both are constants or b is 0.
func (t *translator) plus(a, b tree.Var) tree.Var {
	x, constantA := t.f.Constant(a)
	y, constantB := t.f.Constant(b)
	switch {
	case constantA && constantB:
		return t.f.Const(tree.Int, x+y)
	case constantB && y == 0:
		return a
	}
	return t.Op(tree.OpAdd, a, b)
}

// times emits a * c and returns the result. It emits nothing if a is a constant.
func (t *translator) times(a tree.Var, c int64) tree.Var {
	if x, constant := t.f.Constant(a); constant {
		return t.f.Int(int64(x) * c)
	}
	return t.opConst(tree.OpMul, a, c)
}

func (t *translator) not(a tree.Var) tree.Var { return t.Op(tree.OpNot, a, noVar) }

// bitcast returns the bits of a as a value of kind k.
func (t *translator) bitcast(k tree.Kind, a tree.Var) tree.Var {
	return t.Compute(k, tree.Stmt{Op: tree.OpBitcast, A: a})
}

// newMutable returns a new mutable variable that is initialized to x.
func (t *translator) newMutable(x tree.Var) tree.Var {
	v := t.f.Mutable(t.f.Kind(x))
	t.Set(v, x)
	return v
}

// ifThen emits an If without an Else.
func (t *translator) ifThen(condition tree.Var, body func()) { t.ifElse(condition, body, func() {}) }

// ifElse emits an If and returns it. The functions then and otherwise emit its two branches.
func (t *translator) ifElse(condition tree.Var, then, otherwise func()) *tree.Stmt {
	s := &tree.Stmt{Op: tree.OpIf, A: condition, Body: t.Capture(then), Else: t.Capture(otherwise)}
	t.Add(s)
	return s
}

// block emits a Block that contains what body emits. body receives the Block, as a target for Leaves.
func (t *translator) block(body func(block *tree.Stmt)) {
	s := &tree.Stmt{Op: tree.OpBlock}
	s.Body = t.Capture(func() { body(s) })
	t.Add(s)
}

func (t *translator) leave(block *tree.Stmt) { t.Add(&tree.Stmt{Op: tree.OpLeave, Target: block}) }

// loop emits a loop that repeats what body emits until that code leaves the Block done, which encloses
// the loop.
func (t *translator) loop(body func(done *tree.Stmt)) {
	t.block(func(done *tree.Stmt) {
		t.loopDepth++
		t.Add(&tree.Stmt{Op: tree.OpLoop, Body: t.Capture(func() { body(done) })})
		t.loopDepth--
	})
}

// countedLoop emits a loop that runs body with i = 0, 1, … for as long as the comparison less holds
// between i and n. Leaving the Block done ends the loop early.
func (t *translator) countedLoop(n tree.Var, less tree.Op, body func(i tree.Var, done *tree.Stmt)) {
	counter := t.newMutable(t.f.Int(0))
	t.loop(func(done *tree.Stmt) {
		i := t.Get(counter)
		t.ifThen(t.not(t.Compare(less, i, n)), func() { t.leave(done) })
		body(i, done)
		t.Set(counter, t.opConst(tree.OpAdd, i, 1))
	})
}
