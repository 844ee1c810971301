package opt

import "github.com/lockstep/lockstep/gen/internal/tree"

// findCounters returns, by Var, whether each variable is a counter: a mutable integer that is only
// assigned constants in [0, 2³²), counters, and counters plus 1. No run lasts long enough to overflow a
// counter, so it is never negative. An index that is a counter, and that its loop keeps below the
// length, needs no bounds check.
func findCounters(f *tree.Func) []bool {
	defs, counters := definitions(f), make([]bool, f.NumVars())
	var assignments []*tree.Stmt
	for s := range f.Statements() {
		if f.IsMutable(s.Dst) && f.Kind(s.Dst) == tree.Int {
			assignments, counters[s.Dst] = append(assignments, s), true
		}
	}
	one := f.Int(1)
	// isCount reports whether assigning v to a counter leaves it a counter.
	var isCount func(v tree.Var) bool
	isCount = func(v tree.Var) bool {
		if c, constant := f.Constant(v); constant {
			return c < 1<<32
		}
		if s := defs[v]; s != nil {
			return (s.Op == tree.OpCopy || s.Op == tree.OpAdd && s.B == one) && isCount(s.A)
		}
		return counters[v]
	}
	// Every mutable integer starts as a counter, until one of its assignments shows otherwise.
	for changed := true; changed; {
		changed = false
		for _, s := range assignments {
			if counters[s.Dst] && !isCount(s.A) {
				counters[s.Dst], changed = false, true
			}
		}
	}
	return counters
}
