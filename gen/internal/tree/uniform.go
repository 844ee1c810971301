package tree

import (
	"slices"

	"golang.org/x/tools/container/intsets"
)

// Analyze finds the variables that have one value in all active lanes, and what
// needs a mask when lanes run together.
//
// Where lanes disagree, some of them wait: at the start of an else, at the end
// of an if, or at the end of a block that they have left. All follows from who
// may be waiting. An assignment must be masked, and makes its variable differ by
// lane, only if a waiting lane will read the old value. A Leave can be a plain
// jump unless it would pass a waiting lane.
func (f *Func) Analyze() {
	f.varying = make([]bool, len(f.vars))
	f.pressure = 0
	for s := range f.Statements() {
		s.Masked, s.Escapes = false, nil
	}
	a := &analysis{Func: f, live: f.Liveness(nil), changed: true}
	for a.changed {
		a.changed = false
		for body := range f.Bodies() {
			a.list(*body)
		}
	}
	a.notePressure(f.Body)
}

// notePressure leaves out the code that is out of line, which has its own registers.
func (a *analysis) notePressure(list []*Stmt) {
	for _, s := range list {
		if live := a.live.before[s]; live != nil {
			a.pressure = max(a.pressure, len(slices.DeleteFunc(live.AppendTo(nil), func(v int) bool { return !a.varying[v] })))
		}
		if s.Placement != OutOfLine {
			a.notePressure(s.Body)
		}
		a.notePressure(s.Else)
	}
}

// Pressure returns about how many values that differ by lane are live at once.
func (f *Func) Pressure() int { return f.pressure }

// Uniform reports whether v is the same in all active lanes. An absent operand is. Of the
// variables that are newer than the last Analyze, only constants are known to be.
func (f *Func) Uniform(v Var) bool {
	if int(v) >= len(f.varying) {
		return f.vars[v].constant
	}
	return !f.varying[v]
}

type analysis struct {
	*Func
	live    *Liveness
	open    []scope // the statements around the current one
	changed bool
}

type scope struct {
	*Stmt
	waiting *intsets.Sparse // what the lanes that wait here need; nil if none can
}

func (a *analysis) mark(flag *bool, condition bool) {
	if condition && !*flag {
		*flag, a.changed = true, true
	}
}

func (a *analysis) needed(v Var) bool {
	return slices.ContainsFunc(a.open, func(s scope) bool { return s.waiting != nil && s.waiting.Has(int(v)) })
}

func (a *analysis) list(list []*Stmt) {
	for _, s := range list {
		switch s.Op {
		case OpBlock, OpIf, OpLoop:
			a.compound(s)
		case OpLeave:
			a.leave(s)
		case OpCall:
			a.call(s)
		case OpRefill:
			a.mark(&a.varying[s.Results[0]], true)
		case OpRecord:
			a.mark(&a.varying[s.Dst], a.varying[s.A] || a.varying[s.B])
		case OpFail, OpStore, OpGrow, OpTurn, OpReturn, OpExternal, OpAny, OpCommon:
		default:
			a.mark(&s.Masked, a.IsMutable(s.Dst) && a.needed(s.Dst))
			varies := s.Masked || s.Op == OpLane || s.Op == OpTake || s.Op == OpLoad && s.Region.Space != Heap && s.Region.Space != Flag
			a.mark(&a.varying[s.Dst], varies || a.varying[s.A] || a.varying[s.B] || a.varying[s.C])
		}
	}
}

func (a *analysis) call(s *Stmt) {
	for i, param := range s.Callee.Params {
		a.mark(&a.varying[param], a.varying[s.Values[i]])
	}
	for i, result := range s.Callee.Results() {
		a.mark(&a.varying[s.Results[i]], a.varying[result])
	}
}

func (a *analysis) compound(s *Stmt) {
	a.mark(&s.Masked, a.varying[s.A])
	a.findFresh(s)
	inside := func(list []*Stmt, lanesWait bool, need *intsets.Sparse) {
		if !lanesWait {
			need = nil
		}
		a.open = append(a.open, scope{s, need})
		a.list(list)
		a.open = a.open[:len(a.open)-1]
	}
	switch s.Op {
	case OpIf:
		inside(s.Body, s.Masked, a.live.beforeElse[s])
		inside(s.Else, s.Masked && FallsThrough(s.Body), a.live.after[s])
	case OpLoop:
		// Lanes that left in an earlier iteration wait from the top.
		for _, block := range s.Escapes {
			a.open[a.depth(block)].waiting = a.live.after[block]
		}
		inside(s.Body, false, nil)
	default:
		inside(s.Body, false, nil)
	}
}

func (a *analysis) depth(block *Stmt) int {
	return slices.IndexFunc(a.open, func(s scope) bool { return s.Stmt == block })
}

func (a *analysis) leave(s *Stmt) {
	depth := a.depth(s.Target)
	passed := a.open[depth+1:]
	a.mark(&s.Masked, slices.ContainsFunc(passed, func(s scope) bool { return s.waiting != nil }))
	if !s.Masked {
		return
	}
	a.mark(&s.Target.Masked, true)
	a.open[depth].waiting = a.live.after[s.Target]
	for _, inner := range passed {
		if !slices.Contains(inner.Escapes, s.Target) {
			inner.Escapes, a.changed = append(inner.Escapes, s.Target), true
		}
	}
}

// findFresh sets s.Fresh. A masked assignment reads its variable, and a skipped
// one does not write it, so without a first value such a variable would hold a
// register from the start of the kernel.
func (a *analysis) findFresh(s *Stmt) {
	s.Fresh = nil
	if s.Op == OpLoop || !s.Masked && len(s.Escapes) == 0 {
		return
	}
	var born intsets.Sparse
	born.Difference(a.live.after[s], a.live.before[s])
	for _, id := range born.AppendTo(nil) {
		if v := Var(id); a.IsMutable(v) && !a.needed(v) {
			s.Fresh = append(s.Fresh, v)
		}
	}
}
