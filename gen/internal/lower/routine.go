package lower

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A routine is a lowered [tree.Routine], with the variables that pass its mask, parameters and results.
type routine struct {
	ir.Routine
	active          ir.Mask
	params, results []value
	nanoseconds     int // an upper estimate of a call's time without its loops, which preemption checks count
}

// declareRoutines creates each routine and its variables, so that calls can be emitted before its code.
func (l *lowerer) declareRoutines() {
	for _, r := range l.f.Routines {
		lowered := &routine{Routine: l.b.NewRoutine(), active: ir.Like(l.b.AllLanes()), nanoseconds: l.nanoseconds(r.Body)}
		for range r.Params {
			lowered.params = append(lowered.params, l.newVariable())
		}
		for range r.Results() {
			lowered.results = append(lowered.results, l.newVariable())
		}
		l.routines[r] = lowered
	}
}

// defineRoutines emits the code of each routine.
func (l *lowerer) defineRoutines() {
	for _, r := range l.f.Routines {
		lowered := l.routines[r]
		l.b.Define(lowered.Routine, func() {
			l.current, l.lastComment = lowered, ""
			l.annotate(r.Site)
			for i, param := range r.Params {
				l.values[param] = l.copyOf(lowered.params[i], param)
			}
			active := lowered.active
			if l.b.Width == 1 {
				active = l.b.AllLanes()
			}
			l.list(r.Body, activeSet{mask: active})
		})
	}
}

// call emits the Call s, which runs its routine for the active lanes.
func (l *lowerer) call(s *tree.Stmt, active ir.Mask) {
	r := l.routines[s.Callee]
	for i, argument := range s.Values {
		l.set(r.params[i], l.value(argument), s.Callee.Params[i])
	}
	ir.Set(r.active, active)
	l.b.Call(r.Routine)
	for i, result := range r.results { // copied, because the next call overwrites them
		l.values[s.Results[i]] = l.copyOf(result, s.Results[i])
	}
	l.lastComment = ""
}

// returnFrom emits the Return s. It only assigns the results, since s is the routine's last statement.
func (l *lowerer) returnFrom(s *tree.Stmt) {
	for i, result := range s.Values {
		l.set(l.current.results[i], l.value(result), result)
	}
}
