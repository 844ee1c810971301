package frontend

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A jumpTarget is a loop or a switch, which a break or continue statement can refer to.
type jumpTarget struct {
	label                     string
	breakBlock, continueBlock *tree.Stmt // the Blocks that those statements leave; continueBlock is nil for a switch
}

// withJumpTarget translates list, the body of the loop or switch j.
func (t *translator) withJumpTarget(j jumpTarget, list []ast.Stmt) {
	outer := t.call.jumpTargets
	t.call.jumpTargets = append(slices.Clip(outer), j)
	t.statementList(list)
	t.call.jumpTargets = outer
}

// branchStmt translates break, continue or fallthrough, and rejects goto.
func (t *translator) branchStmt(s *ast.BranchStmt) {
	switch s.Tok {
	case token.FALLTHROUGH: // switchStmt handles it
		return
	case token.GOTO:
		t.reject(s, "goto", "use a loop, with a label for break or continue")
	}
	for _, j := range slices.Backward(t.call.jumpTargets) {
		target := map[token.Token]*tree.Stmt{token.BREAK: j.breakBlock, token.CONTINUE: j.continueBlock}[s.Tok]
		if target != nil && (s.Label == nil || s.Label.Name == j.label) {
			t.leave(target)
			return
		}
	}
}

// condition evaluates the boolean e. If e is rejected, it returns true, so that the code which e guards
// is still checked for errors.
func (t *translator) condition(e ast.Expr) tree.Var {
	result := t.f.Bool(true)
	if !t.attemptAndReport(func() { result = t.expr(e).scalar }) {
		t.recoverIn(e)
	}
	return result
}

func (t *translator) ifStmt(s *ast.IfStmt) {
	t.statement(s.Init, "")
	if falsePart := t.knownFalsePart(s.Cond); falsePart != nil {
		t.condition(falsePart) // evaluated only to record the kernel's dependence on the constant's source
		t.statement(s.Else, "")
		return
	}
	if t.isIntrinsicCall(s.Cond, "PureGo") { // known to be true, since knownFalsePart has found nothing
		t.statement(s.Body, "")
		return
	}
	t.ifElse(t.condition(s.Cond), func() { t.statement(s.Body, "") }, func() { t.statement(s.Else, "") }).Placement = t.placementOf(s.Cond)
}

// knownFalsePart returns e, or the leftmost operand of its && operators, if that is known to be false at
// translation time. Otherwise it returns nil. The body of an if statement with such a condition, a trace
// for example, is skipped, so it may use Go that the generator cannot translate.
func (t *translator) knownFalsePart(e ast.Expr) ast.Expr {
	if c := t.info().Types[e].Value; c != nil && c.Kind() == constant.Bool && !constant.BoolVal(c) || t.isFalseIntrinsic(e) {
		return e
	}
	if and, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && and.Op == token.LAND {
		return t.knownFalsePart(and.X)
	}
	return nil
}

// loopBody translates the body of a loop. A break leaves the Block done.
func (t *translator) loopBody(body *ast.BlockStmt, label string, done *tree.Stmt) {
	t.Add(&tree.Stmt{Op: tree.OpIteration})
	t.block(func(next *tree.Stmt) { t.withJumpTarget(jumpTarget{label, done, next}, body.List) })
}

func (t *translator) forStmt(s *ast.ForStmt, label string) {
	t.statement(s.Init, "")
	if init, ok := s.Init.(*ast.AssignStmt); ok && init.Tok == token.DEFINE {
		for _, name := range init.Lhs {
			v, _ := t.info().Defs[name.(*ast.Ident)].(*types.Var)
			if o := t.call.variables[variableKey{declared: v}]; o != nil {
				o.markPerIteration()
			}
		}
	}
	t.loop(func(done *tree.Stmt) {
		if s.Cond != nil {
			t.ifThen(t.not(t.condition(s.Cond)), func() { t.leave(done) })
		}
		t.loopBody(s.Body, label, done)
		t.statement(s.Post, "")
	})
}

func (t *translator) rangeStmt(s *ast.RangeStmt, label string) {
	t.evaluateCalls(s.X)
	indexType := types.Type(types.Typ[types.Int])
	name, _ := s.Value.(*ast.Ident)
	wantsValue := s.Value != nil && (name == nil || name.Name != "_")

	var elements sequence
	switch typ := t.typeOf(s.X); {
	case subset.IsBasic(typ, types.IsInteger):
		indexType, elements.len = typ, t.value(s.X).scalar
	case !wantsValue:
		elements.len = t.length(s.X)
	default:
		elements = t.sequence(s.X)
		if subset.ClassOf(typ) == subset.Aggregate { // Go ranges over a copy of an array
			elements.start = t.snapshot(variableKey{node: s}, t.read(elements.start)).place
		}
		elements.start.text = "range " + types.ExprString(s.X)
	}

	t.countedLoop(elements.len, lessOp(indexType), func(i tree.Var, done *tree.Stmt) {
		var left []ast.Expr
		var values []value
		if s.Key != nil {
			left, values = append(left, s.Key), append(values, value{typ: indexType, scalar: i})
		}
		if wantsValue {
			t.requireType(s.Value, elements.element)
			left, values = append(left, s.Value), append(values, t.read(t.element(elements.start, elements.element, i, elements.len)))
		}
		t.evaluateCalls(left...)
		t.assignValues(left, values)
		t.loopBody(s.Body, label, done)
	})
}

// switchStmt translates a switch as a chain of Ifs. If any clause falls through, the chain only computes
// the index of the matching clause, and a second series of Ifs runs the bodies.
func (t *translator) switchStmt(s *ast.SwitchStmt, label string) {
	t.statement(s.Init, "")
	tag := value{typ: types.Typ[types.Bool], scalar: t.f.Bool(true)}
	if s.Tag != nil {
		tag = t.snapshot(variableKey{node: s}, t.expr(s.Tag))
	}
	var clauses []*ast.CaseClause
	for _, clause := range s.Body.List {
		clauses = append(clauses, clause.(*ast.CaseClause))
	}

	t.block(func(done *tree.Stmt) {
		run := func(i int) { t.withJumpTarget(jumpTarget{label: label, breakBlock: done}, clauses[i].Body) }
		if !slices.ContainsFunc(clauses, fallsThrough) {
			t.firstMatch(tag, clauses, 0, run)
			return
		}
		chosen := t.newMutable(t.f.Int(-1))
		t.firstMatch(tag, clauses, 0, func(i int) { t.Set(chosen, t.f.Int(int64(i))) })
		for i, clause := range clauses {
			t.ifThen(t.Compare(tree.OpEqual, t.Get(chosen), t.f.Int(int64(i))), func() {
				run(i)
				if fallsThrough(clause) {
					t.Set(chosen, t.f.Int(int64(i+1)))
				}
			})
		}
	})
}

// firstMatch emits the tests of clauses[i:] against tag. run(j) must emit the code that runs when
// clause j is chosen: it is the first to match, or it is the default and none matches.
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
		t.ifElse(matches, func() { run(i) }, func() { t.firstMatch(tag, clauses, i+1, run) })
	}
}

// fallsThrough reports whether clause ends in a fallthrough statement.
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
