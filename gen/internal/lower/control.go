package lower

import (
	"maps"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// An activeSet is the set of lanes that are active at one point of the code.
type activeSet struct {
	mask        ir.Mask
	mayBeEmpty  bool // false if at least one lane is certain to be active
	seldomEmpty bool // it may be empty, but only after a branch that seldom takes any lane
}

// masked reports whether s needs a mask on this target. With one lane to a vector, lanes cannot diverge,
// so plain branches suffice.
func (l *lowerer) masked(s *tree.Stmt) bool { return s.Masked && l.b.Width > 1 }

func (l *lowerer) list(list []*tree.Stmt, lanes activeSet) {
	l.b.Scope(func(end ir.Label) { l.listUntil(end, list, lanes) })
}

// listUntil emits list, with jumps to end at points where no lane may remain active. It returns the
// lanes that reach the end of the list.
func (l *lowerer) listUntil(end ir.Label, list []*tree.Stmt, lanes activeSet) activeSet {
	rows, sameBefore := l.rowIndexes, maps.Clone(l.sameValue)
	l.rowIndexes = maps.Clone(rows)
	defer func() { // the list may be skipped at run time, so forget what it has computed
		l.rowIndexes = rows
		maps.DeleteFunc(l.sameValue, func(v, same tree.Var) bool { return sameBefore[v] != same })
	}()
	for i, s := range list {
		if lanes.mayBeEmpty && shouldSkipIfInactive(list[i:]) && (!lanes.seldomEmpty || l.needsActiveLane(s)) {
			l.b.GotoIf(lanes.mask.Any().Not(), end)
			lanes = activeSet{mask: lanes.mask}
		}
		lanes = l.statement(s, list[i+1:], lanes)
	}
	return lanes
}

// statement emits s, and returns the lanes that continue after it. rest is the remainder of the list
// that contains s.
func (l *lowerer) statement(s *tree.Stmt, rest []*tree.Stmt, lanes activeSet) activeSet {
	if l.b.Width > 1 {
		for _, v := range s.NeedInit {
			l.assign(v, l.f.Const(l.f.Kind(v), 0))
		}
	}
	switch s.Op {
	case tree.OpBlock:
		l.block(s, lanes)
		return l.survivors(s, lanes)
	case tree.OpIf:
		return l.branch(s, lanes)
	case tree.OpLoop:
		l.loop(s, lanes)
	case tree.OpLeave:
		if gone := l.departed[s.Target]; l.masked(s) {
			ir.Set(gone, gone.Or(lanes.mask))
		} else {
			l.b.Goto(l.ends[s.Target])
		}
	case tree.OpPanic:
		l.annotate(s.Site)
		l.emitPanic(s, lanes)
	case tree.OpIteration:
		l.startProfileBlock("loop", s.Site, lanes)
		return lanes
	default:
		l.annotate(s.Site)
		l.simple(s, rest, lanes.mask)
		return lanes
	}
	return activeSet{mask: l.b.NoLanes(), mayBeEmpty: true} // no lane goes on past a Loop, a Leave or a Panic
}

// survivors returns the lanes that reach the end of the compound statement s: those that entered it,
// less those that have left for an enclosing Block.
func (l *lowerer) survivors(s *tree.Stmt, lanes activeSet) activeSet {
	if l.b.Width > 1 {
		for _, block := range s.Escapes {
			lanes = activeSet{mask: lanes.mask.AndNot(l.departed[block]), mayBeEmpty: true}
		}
	}
	return lanes
}

// block emits the Block s. If s is masked, l.departed[s] collects the lanes that leave it early.
func (l *lowerer) block(s *tree.Stmt, lanes activeSet) {
	if l.masked(s) {
		l.departed[s] = ir.Var(l.b.NoLanes())
	}
	l.b.Scope(func(end ir.Label) {
		l.ends[s] = end
		l.listUntil(end, s.Body, lanes)
	})
}

// branch emits the If s, and returns the lanes that continue after it. A masked If runs both sides in
// turn, each under its own mask.
func (l *lowerer) branch(s *tree.Stmt, lanes activeSet) activeSet {
	b, condition := l.b, l.value(s.A)
	yes, no, test := lanes, lanes, condition.test
	if l.masked(s) {
		yes = activeSet{mask: condition.mask.Within(lanes.mask, s.Negated), mayBeEmpty: true}
		no = activeSet{mask: lanes.mask.AndNot(yes.mask), mayBeEmpty: true}
		no.seldomEmpty = s.Placement != tree.InLine && (!lanes.mayBeEmpty || lanes.seldomEmpty)
		if len(s.Body) == 1 && s.Body[0].Op == tree.OpLeave { // computed directly, since the mask yes is then often unused
			no.mask = condition.mask.Within(lanes.mask, !s.Negated)
		}
	}
	if s.Negated {
		test = test.Not()
	}
	// side returns a function that emits the Body or the Else, and its count for a profile.
	side := func(list []*tree.Stmt, lanes activeSet) func() {
		return func() {
			if len(list) > 0 && list[0].Op != tree.OpLeave {
				l.startProfileBlock("branch", list[0].Site, lanes)
			}
			l.list(list, lanes)
		}
	}
	body := func(lanes activeSet) func() {
		return func() {
			if time := l.ownCharge(s); time > 0 {
				b.Charge(time)
			}
			side(s.Body, lanes)()
		}
	}

	// Code that runs only after the test yes.mask.Any() gets a new activeSet, whose mayBeEmpty is false.
	panics := tree.EndsInPanic(s.Body) && len(s.Else) == 0
	switch {
	case panics && l.masked(s):
		l.unlikely(yes.mask.Any(), func() { l.list(s.Body, activeSet{mask: yes.mask}) })
	case panics:
		l.unlikely(test, func() { l.list(s.Body, yes) })
	case s.Placement == tree.Seldom && len(s.Else) == 0 && !l.masked(s):
		l.unlikely(test, body(yes))
	case s.Placement == tree.OutOfLine && len(s.Else) == 0 && !l.masked(s):
		b.OutOfLine(test, body(yes))
	case l.masked(s):
		switch s.Placement {
		case tree.InLine:
			body(yes)()
		case tree.Seldom:
			l.unlikely(yes.mask.Any(), body(activeSet{mask: yes.mask}))
		case tree.OutOfLine:
			b.OutOfLine(yes.mask.Any(), body(activeSet{mask: yes.mask}))
		}
		side(s.Else, no)()
		if len(s.Else) == 0 && !tree.FallsThrough(s.Body) {
			return no
		}
	default:
		b.IfElse(test, body(yes), side(s.Else, no))
	}
	return l.survivors(s, lanes)
}

// unlikely emits body as cold code that runs if test holds. Meanwhile it sets l.cold.
func (l *lowerer) unlikely(test ir.Test, body func()) {
	before := l.cold
	l.cold = true
	l.b.Unlikely(test, body)
	l.cold = before
}

// loop emits the Loop s, which repeats while any lane remains in it. At least one lane must be active on
// entry.
func (l *lowerer) loop(s *tree.Stmt, lanes activeSet) {
	b, diverges := l.b, len(s.Escapes) > 0 && l.b.Width > 1
	clear(l.sameValue) // an earlier iteration may have changed any variable
	if diverges {
		lanes.mask = ir.Var(lanes.mask)
	}
	b.Scope(func(end ir.Label) {
		b.Repeat(func() ir.Test {
			l.poll(s.Body)
			remaining := l.listUntil(end, s.Body, lanes)
			if !diverges {
				return ir.Always()
			}
			ir.Set(lanes.mask, remaining.mask)
			if remaining.mayBeEmpty {
				return lanes.mask.Any()
			}
			return ir.Always()
		})
	})
}
