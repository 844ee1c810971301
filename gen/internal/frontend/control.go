package frontend

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A jump is a statement that break or continue can name.
type jump struct {
	label      string
	done, next *tree.Stmt // the blocks that they leave; a switch has no next
}

// inside translates a list in which break and continue have one more target.
func (t *translator) inside(j jump, list []ast.Stmt) {
	outer := t.call.jumps
	t.call.jumps = append(slices.Clip(outer), j)
	t.statementList(list)
	t.call.jumps = outer
}

func (t *translator) jump(s *ast.BranchStmt) {
	switch s.Tok {
	case token.FALLTHROUGH: // switchStmt has seen to it
		return
	case token.GOTO:
		t.refuse(s, "goto", "use a loop, with a label for break or continue")
	}
	for _, j := range slices.Backward(t.call.jumps) {
		target := map[token.Token]*tree.Stmt{token.BREAK: j.done, token.CONTINUE: j.next}[s.Tok]
		if target != nil && (s.Label == nil || s.Label.Name == j.label) {
			t.leave(target)
			return
		}
	}
}

// condition evaluates a boolean. If it is refused, the code under it is still looked at.
func (t *translator) condition(e ast.Expr) tree.Var {
	result := t.f.Bool(true)
	if !t.guarded(func() { result = t.expr(e).scalar }) {
		t.recoverIn(e)
	}
	return result
}

func (t *translator) ifStmt(s *ast.IfStmt) {
	t.statement(s.Init, "")
	if off := t.switchedOff(s.Cond); off != nil {
		t.condition(off) // the code depends on its source all the same
		t.statement(s.Else, "")
		return
	}
	if t.isCallOf(s.Cond, "Portable") {
		t.statement(s.Body, "")
		return
	}
	t.branch(t.condition(s.Cond), func() { t.statement(s.Body, "") }, func() { t.statement(s.Else, "") }).Placement = t.placementOf(s.Cond)
}

// switchedOff returns the constant that makes a condition false from the start,
// or nil. What is under it, such as a trace, need not be in the subset.
func (t *translator) switchedOff(e ast.Expr) ast.Expr {
	if c := t.info().Types[e].Value; c != nil && c.Kind() == constant.Bool && !constant.BoolVal(c) || t.isNever(e) {
		return e
	}
	if and, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && and.Op == token.LAND {
		return t.switchedOff(and.X)
	}
	return nil
}

func (t *translator) loopBody(body *ast.BlockStmt, label string, done *tree.Stmt) {
	t.add(&tree.Stmt{Op: tree.OpTurn})
	t.block(func(next *tree.Stmt) { t.inside(jump{label, done, next}, body.List) })
}

func (t *translator) forStmt(s *ast.ForStmt, label string) {
	t.statement(s.Init, "")
	if init, ok := s.Init.(*ast.AssignStmt); ok && init.Tok == token.DEFINE {
		for _, name := range init.Lhs {
			v, _ := t.info().Defs[name.(*ast.Ident)].(*types.Var)
			if o := t.call.variables[key{declared: v}]; o != nil {
				o.renew()
			}
		}
	}
	t.loop(func(done *tree.Stmt) {
		if s.Cond != nil {
			t.when(t.not(t.condition(s.Cond)), func() { t.leave(done) })
		}
		t.loopBody(s.Body, label, done)
		t.statement(s.Post, "")
	})
}

func (t *translator) rangeStmt(s *ast.RangeStmt, label string) {
	t.settle(s.X)
	indexType := types.Type(types.Typ[types.Int])
	name, _ := s.Value.(*ast.Ident)
	wantsValue := s.Value != nil && (name == nil || name.Name != "_")

	var elements sequence
	switch typ := t.typeOf(s.X); {
	case has(typ, types.IsInteger):
		indexType, elements.len = typ, t.value(s.X).scalar
	case !wantsValue:
		elements.len = t.length(s.X)
	default:
		elements = t.sequence(s.X)
		if classOf(typ) == aggregate { // the loop goes over a copy of an array
			elements.start = t.snapshot(key{node: s}, t.read(elements.start)).place
		}
		elements.start.text = "range " + types.ExprString(s.X)
	}

	t.count(elements.len, lessOp(indexType), func(i tree.Var, done *tree.Stmt) {
		var left []ast.Expr
		var values []value
		if s.Key != nil {
			left, values = append(left, s.Key), append(values, value{typ: indexType, scalar: i})
		}
		if wantsValue {
			t.admit(s.Value, elements.element)
			left, values = append(left, s.Value), append(values, t.read(t.element(elements.start, elements.element, i, elements.len)))
		}
		t.settle(left...)
		t.assignValues(left, values)
		t.loopBody(s.Body, label, done)
	})
}

func (t *translator) switchStmt(s *ast.SwitchStmt, label string) {
	t.statement(s.Init, "")
	tag := value{typ: types.Typ[types.Bool], scalar: t.f.Bool(true)}
	if s.Tag != nil {
		tag = t.snapshot(key{node: s}, t.expr(s.Tag))
	}
	var clauses []*ast.CaseClause
	for _, clause := range s.Body.List {
		clauses = append(clauses, clause.(*ast.CaseClause))
	}

	t.block(func(done *tree.Stmt) {
		run := func(i int) { t.inside(jump{label: label, done: done}, clauses[i].Body) }
		if !slices.ContainsFunc(clauses, fallsThrough) {
			t.firstMatch(tag, clauses, 0, run)
			return
		}
		chosen := t.variable(t.f.Int(-1))
		t.firstMatch(tag, clauses, 0, func(i int) { t.set(chosen, t.f.Int(int64(i))) })
		for i, clause := range clauses {
			t.when(t.compare(tree.OpEqual, t.get(chosen), t.f.Int(int64(i))), func() {
				if run(i); fallsThrough(clause) {
					t.set(chosen, t.f.Int(int64(i+1)))
				}
			})
		}
	})
}

// firstMatch calls run on the first clause, from a given one on, that matches
// the tag, or else on the default.
func (t *translator) firstMatch(tag value, clauses []*ast.CaseClause, i int, run func(i int)) {
	isDefault := func(c *ast.CaseClause) bool { return c.List == nil }
	switch {
	case i == len(clauses):
		if i := slices.IndexFunc(clauses, isDefault); i >= 0 {
			run(i)
		}
	case isDefault(clauses[i]):
		t.firstMatch(tag, clauses, i+1, run)
	default:
		matches := t.f.Bool(false)
		for _, e := range clauses[i].List {
			matches = t.shortCircuit(token.LOR, matches, func() tree.Var { return t.equal(t.expr(e), tag) })
		}
		t.branch(matches, func() { run(i) }, func() { t.firstMatch(tag, clauses, i+1, run) })
	}
}

func fallsThrough(clause *ast.CaseClause) bool {
	var last ast.Stmt
	for _, s := range clause.Body {
		if _, empty := s.(*ast.EmptyStmt); !empty {
			last = s
		}
	}
	for labeled, ok := last.(*ast.LabeledStmt); ok; labeled, ok = last.(*ast.LabeledStmt) {
		last = labeled.Stmt
	}
	branch, ok := last.(*ast.BranchStmt)
	return ok && branch.Tok == token.FALLTHROUGH
}
