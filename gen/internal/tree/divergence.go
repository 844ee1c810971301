package tree

import (
	"slices"

	"golang.org/x/tools/container/intsets"
)

// Analyze is the divergence analysis. It finds which variables are uniform, and sets each statement's
// Masked, Escapes and NeedInit.
//
// When lanes take different paths, some lanes wait while the others run: at the start of an Else, at the
// end of an If, or at the end of a Block that they have left. The analysis tracks where lanes may be
// waiting, and applies these rules until nothing changes:
//   - A variable is varying if it is computed from a varying operand, other than by Any or Common, or
//     gets a value that each lane has for itself, such as a word of Rows.
//   - An assignment to a mutable variable needs a mask only if a waiting lane will read the old value.
//     The variable is then varying, even if the new value is uniform.
//   - A Leave needs a mask only if a plain jump would skip a point where lanes wait.
func (f *Func) Analyze() {
	f.varying = make([]bool, len(f.vars))
	f.pressure = 0
	for s := range f.Statements() {
		s.Masked, s.Escapes = false, nil
	}
	a := &divergenceAnalysis{Func: f, live: f.Liveness(nil), changed: true}
	for a.changed {
		a.changed = false
		for body := range f.Bodies() {
			a.list(*body)
		}
	}
	a.measurePressure(f.Body)
}

// measurePressure raises a.pressure to the largest number of varying variables that are live before a
// compound statement of list. It skips OutOfLine code, whose registers are allocated separately.
func (a *divergenceAnalysis) measurePressure(list []*Stmt) {
	for _, s := range list {
		if live := a.live.before[s]; live != nil {
			a.pressure = max(a.pressure, len(slices.DeleteFunc(live.AppendTo(nil), func(v int) bool { return !a.varying[v] })))
		}
		if s.Placement != OutOfLine {
			a.measurePressure(s.Body)
		}
		a.measurePressure(s.Else)
	}
}

// RegisterPressure estimates the largest number of varying values that are live at once. The function
// must have been analyzed.
func (f *Func) RegisterPressure() int { return f.pressure }

// Uniform reports whether v is the same in all active lanes. An absent operand counts as uniform. A
// variable that was created after the last Analyze counts as uniform only if it is a constant.
func (f *Func) Uniform(v Var) bool {
	if int(v) >= len(f.varying) {
		return f.vars[v].constant
	}
	return !f.varying[v]
}

// A divergenceAnalysis holds the state of [Func.Analyze].
type divergenceAnalysis struct {
	*Func
	live      *Liveness
	enclosing []scope // the compound statements around the current one, outermost first
	changed   bool
}

// A scope is a compound statement that the analysis is inside.
type scope struct {
	*Stmt
	waiting *intsets.Sparse // the live variables of the lanes that wait here; nil if no lane can wait
}

// setIf sets *flag if condition is true, and records the change so that the analysis runs again.
func (a *divergenceAnalysis) setIf(flag *bool, condition bool) {
	if condition && !*flag {
		*flag, a.changed = true, true
	}
}

// liveInWaitingLane reports whether a lane that is waiting may later read the present value of v.
func (a *divergenceAnalysis) liveInWaitingLane(v Var) bool {
	return slices.ContainsFunc(a.enclosing, func(s scope) bool { return s.waiting != nil && s.waiting.Has(int(v)) })
}

// list applies the rules of [Func.Analyze] once to each statement of list, at any depth.
func (a *divergenceAnalysis) list(list []*Stmt) {
	for _, s := range list {
		switch s.Op {
		case OpBlock, OpIf, OpLoop:
			a.compound(s)
		case OpLeave:
			a.leave(s)
		case OpCall:
			a.call(s)
		case OpRefill:
			a.setIf(&a.varying[s.Results[0]], true)
		case OpRecord:
			a.setIf(&a.varying[s.Dst], a.varying[s.A] || a.varying[s.B])
		case OpPanic, OpStore, OpGrow, OpIteration, OpReturn, OpExternal, OpAny, OpCommon:
		default:
			a.setIf(&s.Masked, a.IsMutable(s.Dst) && a.liveInWaitingLane(s.Dst))
			// Only a load from the Heap or a Flag can be uniform. In Rows, for example, each lane has its own word.
			varies := s.Masked || s.Op == OpLane || s.Op == OpTake || s.Op == OpLoad && s.Region.Space != Heap && s.Region.Space != Flag
			a.setIf(&a.varying[s.Dst], varies || a.varying[s.A] || a.varying[s.B] || a.varying[s.C])
		}
	}
}

// call propagates varying values from the arguments of the Call s to its routine's parameters, and from
// the routine's results to the results of s.
func (a *divergenceAnalysis) call(s *Stmt) {
	for i, param := range s.Callee.Params {
		a.setIf(&a.varying[param], a.varying[s.Values[i]])
	}
	for i, result := range s.Callee.Results() {
		a.setIf(&a.varying[s.Results[i]], a.varying[result])
	}
}

// compound analyzes the Block, If or Loop s, and the statements inside it.
func (a *divergenceAnalysis) compound(s *Stmt) {
	a.setIf(&s.Masked, a.varying[s.A])
	a.findNeedInit(s)
	// inside analyzes a nested list. If lanesWait is true, other lanes wait meanwhile, and will read the
	// variables in waiting.
	inside := func(list []*Stmt, lanesWait bool, waiting *intsets.Sparse) {
		if !lanesWait {
			waiting = nil
		}
		a.enclosing = append(a.enclosing, scope{s, waiting})
		a.list(list)
		a.enclosing = a.enclosing[:len(a.enclosing)-1]
	}
	switch s.Op {
	case OpIf:
		inside(s.Body, s.Masked, a.live.beforeElse[s])
		inside(s.Else, s.Masked && FallsThrough(s.Body), a.live.after[s])
	case OpLoop:
		// Lanes that left the loop in an earlier iteration are already waiting at the top of this one.
		for _, block := range s.Escapes {
			a.enclosing[a.depth(block)].waiting = a.live.after[block]
		}
		inside(s.Body, false, nil)
	default:
		inside(s.Body, false, nil)
	}
}

// depth returns the index of block in a.enclosing.
func (a *divergenceAnalysis) depth(block *Stmt) int {
	return slices.IndexFunc(a.enclosing, func(s scope) bool { return s.Stmt == block })
}

// leave decides whether the Leave s needs a mask. If it does, its lanes wait at the end of the target
// Block, and that Block joins the Escapes of each compound statement in between.
func (a *divergenceAnalysis) leave(s *Stmt) {
	depth := a.depth(s.Target)
	passed := a.enclosing[depth+1:]
	a.setIf(&s.Masked, slices.ContainsFunc(passed, func(s scope) bool { return s.waiting != nil }))
	if !s.Masked {
		return
	}
	a.setIf(&s.Target.Masked, true)
	a.enclosing[depth].waiting = a.live.after[s.Target]
	for _, inner := range passed {
		if !slices.Contains(inner.Escapes, s.Target) {
			inner.Escapes, a.changed = append(inner.Escapes, s.Target), true
		}
	}
}

// findNeedInit sets s.NeedInit. A mutable variable that is dead before s and live after it may still be
// read first by the vector code: a masked assignment reads the old value, and an assignment that is jumped
// over leaves it. Without an initialization just before s, the variable would be live, and occupy a
// register, from the start of the kernel.
func (a *divergenceAnalysis) findNeedInit(s *Stmt) {
	s.NeedInit = nil
	if s.Op == OpLoop || !s.Masked && len(s.Escapes) == 0 {
		return
	}
	var newlyLive intsets.Sparse
	newlyLive.Difference(a.live.after[s], a.live.before[s])
	for _, id := range newlyLive.AppendTo(nil) {
		if v := Var(id); a.IsMutable(v) && !a.liveInWaitingLane(v) {
			s.NeedInit = append(s.NeedInit, v)
		}
	}
}
