package lower

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A routine is a tree's routine, with the variables through which it is called.
type routine struct {
	ir.Routine
	active          ir.Mask
	params, results []value
	nanoseconds     int
}

func (l *lowerer) declareRoutines() {
	for _, r := range l.f.Routines {
		own := &routine{Routine: l.b.NewRoutine(), active: ir.Like(l.b.AllLanes()), nanoseconds: l.nanoseconds(r.Body)}
		for range r.Params {
			own.params = append(own.params, l.variable())
		}
		for range r.Results() {
			own.results = append(own.results, l.variable())
		}
		l.routines[r] = own
	}
}

func (l *lowerer) defineRoutines() {
	for _, r := range l.f.Routines {
		own := l.routines[r]
		l.b.Define(own.Routine, func() {
			l.current, l.comment = own, ""
			l.annotate(r.Site)
			for i, param := range r.Params {
				l.values[param] = l.copyOf(own.params[i], param)
			}
			active := own.active
			if l.b.Width == 1 {
				active = l.b.AllLanes()
			}
			l.list(r.Body, lanes{mask: active})
		})
	}
}

func (l *lowerer) call(s *tree.Stmt, active ir.Mask) {
	r := l.routines[s.Callee]
	for i, argument := range s.Values {
		l.set(r.params[i], s.Callee.Params[i], l.value(argument))
	}
	ir.Set(r.active, active)
	l.b.Call(r.Routine)
	for i, result := range r.results {
		l.values[s.Results[i]] = l.copyOf(result, s.Results[i])
	}
	l.comment = ""
}

func (l *lowerer) returnFrom(s *tree.Stmt) {
	for i, result := range s.Values {
		l.set(l.current.results[i], result, l.value(result))
	}
}
