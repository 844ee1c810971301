package frontend

import (
	"go/ast"
	"go/token"
	"go/types"
)

func (t *translator) statementList(list []ast.Stmt) {
	for _, s := range list {
		t.statement(s, "")
	}
}

// statement translates s, which may be nil. label is its label, or "" if it has none. If s is rejected
// as outside the subset, statement reports the error and looks for further errors inside s.
func (t *translator) statement(s ast.Stmt, label string) {
	if s == nil {
		return
	}
	jumps := t.call.jumpTargets
	translated := t.attemptAndReport(func() {
		t.Site = t.siteOf(s)
		t.dispatchStatement(s, label)
	})
	t.call.jumpTargets = jumps // a rejection skips the end of withJumpTarget
	if !translated {
		t.recoverIn(s)
	}
}

// dispatchStatement translates s according to its syntactic type.
func (t *translator) dispatchStatement(s ast.Stmt, label string) {
	switch s := s.(type) {
	case *ast.EmptyStmt:
	case *ast.BlockStmt:
		t.statementList(s.List)
	case *ast.LabeledStmt:
		t.statement(s.Stmt, s.Label.Name)
	case *ast.DeclStmt:
		t.declarations(s.Decl.(*ast.GenDecl))
	case *ast.ExprStmt:
		t.evaluateCalls(s.X)
		t.values(s.X) // does nothing for a call, and rejects a receive from a channel
	case *ast.AssignStmt:
		t.assignStmt(s)
	case *ast.IncDecStmt:
		t.incDec(s)
	case *ast.ReturnStmt:
		if len(s.Results) > 0 {
			t.evaluateCalls(s.Results...)
			for i, v := range t.rightSides(s, s.Results) {
				if p := t.call.results[i]; p.typ != nil { // nil if the result's type was rejected
					t.write(p, v)
				}
			}
		}
		t.leave(t.call.returnBlock)
	case *ast.BranchStmt:
		t.branchStmt(s)
	case *ast.IfStmt:
		t.ifStmt(s)
	case *ast.SwitchStmt:
		t.switchStmt(s, label)
	case *ast.ForStmt:
		t.forStmt(s, label)
	case *ast.RangeStmt:
		t.rangeStmt(s, label)
	case *ast.GoStmt:
		t.reject(s, "a goroutine", "call the function directly; the lanes are the parallelism")
	case *ast.DeferStmt:
		t.deferStmt(s)
	case *ast.TypeSwitchStmt:
		t.reject(s, "a type switch on an interface", "use a concrete type with a kind field, and switch on that")
	default:
		t.reject(s, "an operation on a channel", "lanes cannot communicate, so keep a queue in an array or a slice")
	}
}

// declarations translates a var declaration. Declarations of constants and types need no code.
func (t *translator) declarations(d *ast.GenDecl) {
	for _, spec := range d.Specs {
		spec, ok := spec.(*ast.ValueSpec)
		if !ok || d.Tok != token.VAR {
			continue
		}
		var names []ast.Expr
		for _, name := range spec.Names {
			names = append(names, name)
			if len(spec.Values) == 0 {
				t.assignOrDeclare(name, nil, t.zero(t.typeOf(name)))
			}
		}
		if len(spec.Values) > 0 {
			t.assign(spec, names, spec.Values)
		}
	}
}

func (t *translator) assignStmt(s *ast.AssignStmt) {
	if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
		t.assign(s, s.Lhs, s.Rhs)
		return
	}
	op := s.Tok - token.ADD_ASSIGN + token.ADD // + for +=, and so on
	t.evaluateCalls(s.Lhs[0], s.Rhs[0])
	p := t.place(s.Lhs[0])
	t.write(p, t.binary(op, p.typ, t.read(p), t.rightOperand(op, s.Rhs[0])))
}

func (t *translator) incDec(s *ast.IncDecStmt) {
	t.evaluateCalls(s.X)
	p := t.place(s.X)
	one := t.convert(s, t.integer(t.f.Int(1)), p.typ)
	t.write(p, t.binary(map[token.Token]token.Token{token.INC: token.ADD, token.DEC: token.SUB}[s.Tok], p.typ, t.read(p), one))
}

// assign translates an assignment, or a declaration with values. It evaluates both sides completely
// before it writes anything.
func (t *translator) assign(s ast.Node, left, right []ast.Expr) {
	t.evaluateCalls(left...)
	t.evaluateCalls(right...)
	t.assignValues(left, t.rightSides(s, right))
}

// assignValues evaluates the places of all left sides, and then assigns values to them.
func (t *translator) assignValues(left []ast.Expr, values []value) {
	places := make([]*place, len(left))
	for i, e := range left {
		places[i] = t.destination(e)
	}
	for i, e := range left {
		t.assignOrDeclare(e, places[i], values[i])
	}
}

// rightSides evaluates the right sides of the assignment or return statement s, whose calls must already
// have been evaluated. If there are several, each is copied, because assigning one could change the
// next.
func (t *translator) rightSides(s ast.Node, list []ast.Expr) []value {
	if len(list) == 1 {
		return t.values(list[0])
	}
	values := make([]value, len(list))
	for i, e := range list {
		values[i] = t.snapshot(variableKey{node: s, n: i}, t.value(e))
	}
	return values
}

// destination returns the place of the left side e, or nil if e is _ or declares a new variable.
func (t *translator) destination(e ast.Expr) *place {
	if name, ok := ast.Unparen(e).(*ast.Ident); ok && (name.Name == "_" || t.info().Defs[name] != nil) {
		return nil
	}
	p := t.place(e)
	return &p
}

// assignOrDeclare writes v to p, the destination of the left side e. If p is nil, it declares the
// variable e instead, unless e is _.
func (t *translator) assignOrDeclare(e ast.Expr, p *place, v value) {
	defer t.setSite(e)()
	if p != nil {
		t.write(*p, v)
	} else if name := ast.Unparen(e).(*ast.Ident); name.Name != "_" {
		t.declare(t.info().Defs[name].(*types.Var), v)
	}
}
