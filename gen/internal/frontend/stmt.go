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

// statement translates s, which may be nil, or notes why it cannot.
func (t *translator) statement(s ast.Stmt, label string) {
	if s == nil {
		return
	}
	jumps := t.call.jumps
	translated := t.guarded(func() {
		t.site = t.siteOf(s)
		t.translate(s, label)
	})
	if t.call.jumps = jumps; !translated {
		t.recoverIn(s)
	}
}

func (t *translator) translate(s ast.Stmt, label string) {
	switch s := s.(type) {
	case *ast.EmptyStmt:
	case *ast.BlockStmt:
		t.statementList(s.List)
	case *ast.LabeledStmt:
		t.statement(s.Stmt, s.Label.Name)
	case *ast.DeclStmt:
		t.declarations(s.Decl.(*ast.GenDecl))
	case *ast.ExprStmt:
		t.settle(s.X)
		t.values(s.X)
	case *ast.AssignStmt:
		t.assignStmt(s)
	case *ast.IncDecStmt:
		t.incDec(s)
	case *ast.ReturnStmt:
		if len(s.Results) > 0 {
			t.settle(s.Results...)
			for i, v := range t.rightSides(s, s.Results) {
				if p := t.call.results[i]; p.typ != nil { // or the result is refused
					t.write(p, v)
				}
			}
		}
		t.leave(t.call.end)
	case *ast.BranchStmt:
		t.jump(s)
	case *ast.IfStmt:
		t.ifStmt(s)
	case *ast.SwitchStmt:
		t.switchStmt(s, label)
	case *ast.ForStmt:
		t.forStmt(s, label)
	case *ast.RangeStmt:
		t.rangeStmt(s, label)
	case *ast.GoStmt:
		t.refuse(s, "a goroutine", "call the function directly; the lanes are the parallelism")
	case *ast.DeferStmt:
		t.refuse(s, "defer", "make the call before each return")
	case *ast.TypeSwitchStmt:
		t.refuse(s, "a type switch on an interface", "use a concrete type with a kind field, and switch on that")
	default:
		t.refuse(s, "an operation on a channel", "lanes cannot communicate, so keep a queue in an array or a slice")
	}
}

func (t *translator) declarations(d *ast.GenDecl) {
	for _, spec := range d.Specs {
		spec, ok := spec.(*ast.ValueSpec)
		if !ok || d.Tok != token.VAR {
			continue
		}
		var names []ast.Expr
		for _, name := range spec.Names {
			if names = append(names, name); len(spec.Values) == 0 {
				t.bind(name, nil, t.zero(t.typeOf(name)))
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
	op := s.Tok - token.ADD_ASSIGN + token.ADD
	t.settle(s.Lhs[0], s.Rhs[0])
	p := t.place(s.Lhs[0])
	t.write(p, t.binary(op, p.typ, t.read(p), t.rightOperand(op, s.Rhs[0])))
}

func (t *translator) incDec(s *ast.IncDecStmt) {
	t.settle(s.X)
	p := t.place(s.X)
	one := t.convert(s, t.integer(t.f.Int(1)), p.typ)
	t.write(p, t.binary(map[token.Token]token.Token{token.INC: token.ADD, token.DEC: token.SUB}[s.Tok], p.typ, t.read(p), one))
}

// assign evaluates both sides of an assignment or declaration before it changes anything.
func (t *translator) assign(s ast.Node, left, right []ast.Expr) {
	t.settle(left...)
	t.settle(right...)
	t.assignValues(left, t.rightSides(s, right))
}

func (t *translator) assignValues(left []ast.Expr, values []value) {
	places := make([]*place, len(left))
	for i, e := range left {
		places[i] = t.destination(e)
	}
	for i, e := range left {
		t.bind(e, places[i], values[i])
	}
}

// rightSides evaluates settled expressions that are about to be assigned.
func (t *translator) rightSides(s ast.Node, list []ast.Expr) []value {
	if len(list) == 1 {
		return t.values(list[0])
	}
	values := make([]value, len(list))
	for i, e := range list {
		values[i] = t.snapshot(key{node: s, n: i}, t.value(e))
	}
	return values
}

// destination returns the place of a left side, or nil for _ and a new variable.
func (t *translator) destination(e ast.Expr) *place {
	if name, ok := ast.Unparen(e).(*ast.Ident); ok && (name.Name == "_" || t.info().Defs[name] != nil) {
		return nil
	}
	p := t.place(e)
	return &p
}

// bind gives a left side its value.
func (t *translator) bind(e ast.Expr, p *place, v value) {
	defer t.at(e)()
	if p != nil {
		t.write(*p, v)
	} else if name := ast.Unparen(e).(*ast.Ident); name.Name != "_" {
		t.declare(t.info().Defs[name].(*types.Var), v)
	}
}
