package lower

import (
	"maps"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// lanes is the set of lanes that are active at some point.
type lanes struct {
	mask      ir.Mask
	maybeNone bool
}

// masked reports whether s needs a mask. A lane that is alone in its vector has
// nobody to disagree with, and runs plain branches.
func (l *lowerer) masked(s *tree.Stmt) bool { return s.Masked && l.b.Width > 1 }

func (l *lowerer) list(list []*tree.Stmt, at lanes) {
	l.b.Scope(func(end ir.Label) { l.listUntil(end, list, at) })
}

// listUntil runs a list, or goes to end as soon as no lane is left. It returns
// the lanes that get through.
func (l *lowerer) listUntil(end ir.Label, list []*tree.Stmt, at lanes) lanes {
	rows, copies := l.rows, maps.Clone(l.copies)
	l.rows = maps.Clone(rows)
	defer func() { // the list may have been skipped
		l.rows = rows
		maps.DeleteFunc(l.copies, func(v, value tree.Var) bool { return copies[v] != value })
	}()
	for i, s := range list {
		if at.maybeNone && worthSkipping(list[i:]) {
			l.b.GotoIf(at.mask.Any().Not(), end)
			at.maybeNone = false
		}
		at = l.statement(s, list[i+1:], at)
	}
	return at
}

func (l *lowerer) statement(s *tree.Stmt, rest []*tree.Stmt, at lanes) lanes {
	if l.b.Width > 1 {
		for _, v := range s.Fresh {
			l.assign(v, l.f.Const(l.f.Kind(v), 0))
		}
	}
	switch s.Op {
	case tree.OpBlock:
		l.block(s, at)
		return l.survivors(s, at)
	case tree.OpIf:
		return l.branch(s, at)
	case tree.OpLoop:
		l.loop(s, at)
	case tree.OpLeave:
		if gone := l.gone[s.Target]; l.masked(s) {
			ir.Set(gone, gone.Or(at.mask))
		} else {
			l.b.Goto(l.ends[s.Target])
		}
	case tree.OpFail:
		l.annotate(s.Site)
		l.fail(s, at)
	case tree.OpTurn:
		l.enter("loop", s.Site, at)
		return at
	default:
		l.annotate(s.Site)
		l.simple(s, rest, at.mask)
		return at
	}
	return lanes{l.b.NoLanes(), true}
}

// survivors returns the lanes that come out of the end of s.
func (l *lowerer) survivors(s *tree.Stmt, at lanes) lanes {
	if l.b.Width > 1 {
		for _, block := range s.Escapes {
			at = lanes{at.mask.AndNot(l.gone[block]), true}
		}
	}
	return at
}

func (l *lowerer) block(s *tree.Stmt, at lanes) {
	if l.masked(s) {
		l.gone[s] = ir.Var(l.b.NoLanes())
	}
	l.b.Scope(func(end ir.Label) {
		l.ends[s] = end
		l.listUntil(end, s.Body, at)
	})
}

func (l *lowerer) branch(s *tree.Stmt, at lanes) lanes {
	b, condition := l.b, l.value(s.A)
	yes, no, test := at, at, condition.test
	if l.masked(s) {
		yes = lanes{condition.mask.Within(at.mask, s.Negated), true}
		no = lanes{at.mask.AndNot(yes.mask), true}
		if len(s.Body) == 1 && s.Body[0].Op == tree.OpLeave { // then often nothing needs yes
			no.mask = condition.mask.Within(at.mask, !s.Negated)
		}
	}
	if s.Negated {
		test = test.Not()
	}
	side := func(list []*tree.Stmt, at lanes) func() {
		return func() {
			if len(list) > 0 && list[0].Op != tree.OpLeave {
				l.enter("branch", list[0].Site, at)
			}
			l.list(list, at)
		}
	}

	fails := tree.Fails(s.Body) && len(s.Else) == 0
	switch {
	case fails && l.masked(s):
		l.unlikely(yes.mask.Any(), func() { l.list(s.Body, lanes{mask: yes.mask}) })
	case fails, s.Placement == tree.Seldom && len(s.Else) == 0 && !l.masked(s):
		l.unlikely(test, func() { l.list(s.Body, yes) })
	case s.Placement == tree.OutOfLine && len(s.Else) == 0 && !l.masked(s):
		b.OutOfLine(test, side(s.Body, yes))
	case l.masked(s):
		switch s.Placement {
		case tree.InLine:
			side(s.Body, yes)()
		case tree.Seldom:
			l.unlikely(yes.mask.Any(), side(s.Body, lanes{mask: yes.mask}))
		case tree.OutOfLine:
			b.OutOfLine(yes.mask.Any(), side(s.Body, lanes{mask: yes.mask}))
		}
		side(s.Else, no)()
		if len(s.Else) == 0 && !tree.FallsThrough(s.Body) {
			return no
		}
	default:
		b.IfElse(test, side(s.Body, yes), side(s.Else, no))
	}
	return l.survivors(s, at)
}

func (l *lowerer) unlikely(test ir.Test, body func()) {
	before := l.cold
	l.cold = true
	l.b.Unlikely(test, body)
	l.cold = before
}

// loop repeats while a lane is left in it. At least one enters.
func (l *lowerer) loop(s *tree.Stmt, at lanes) {
	b, diverges := l.b, len(s.Escapes) > 0 && l.b.Width > 1
	clear(l.copies)
	if diverges {
		at.mask = ir.Var(at.mask)
	}
	b.Scope(func(end ir.Label) {
		b.Repeat(func() ir.Test {
			l.poll(s.Body)
			left := l.listUntil(end, s.Body, at)
			if !diverges {
				return ir.Always()
			}
			ir.Set(at.mask, left.mask)
			if left.maybeNone {
				return at.mask.Any()
			}
			return ir.Always()
		})
	})
}
