package opt

import "github.com/lockstep/lockstep/gen/internal/tree"

// findCounters reports, for each variable, whether it is a mutable one that is never negative
// because it only counts up from small constants or other counters. No run lasts long
// enough to overflow one. So an index that a loop keeps below the length needs no check.
func findCounters(f *tree.Func) []bool {
	defs, counters := definitions(f), make([]bool, f.Vars())
	var assignments []*tree.Stmt
	for s := range f.Statements() {
		if f.IsMutable(s.Dst) && f.Kind(s.Dst) == tree.Int {
			assignments, counters[s.Dst] = append(assignments, s), true
		}
	}
	one := f.Int(1)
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
