package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// maxSpeculated is the maximum [size] of an If that convertToSelects runs unconditionally.
const maxSpeculated = 4

// convertToSelects is if-conversion: it replaces each InLine If that only does a little computation with
// selects. In a model such a branch usually depends on random numbers, so the CPU could not predict it.
func convertToSelects(f *tree.Func) {
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		if s.Op != tree.OpIf || s.Placement != tree.InLine || !isCheap(f, slices.Concat(s.Body, s.Else)) {
			return false
		}
		b.speculate(s)
		return true
	})
}

// isCheap reports whether list is safe and short enough to run unconditionally.
func isCheap(f *tree.Func, list []*tree.Stmt) bool {
	isSlow := func(s *tree.Stmt) bool {
		return !canSpeculate(f, s) || s.Op == tree.OpSqrt || s.Op.IsDivision()
	}
	return !slices.ContainsFunc(list, isSlow) && size(list) <= maxSpeculated
}

// speculate adds branch-free code for the If s. It computes both sides, and turns each assignment to a
// mutable variable into a select. The select reads the variable, which may not have been assigned yet, so
// the pass must be followed by [initializeUnset].
func (b *builder) speculate(s *tree.Stmt) {
	var under func(condition tree.Var, list []*tree.Stmt)
	under = func(condition tree.Var, list []*tree.Stmt) {
		for _, s := range list {
			switch {
			case s.Op == tree.OpIf:
				yes, no := b.Op(tree.OpAnd, condition, s.A), b.Op(tree.OpAndNot, condition, s.A)
				if s.Negated {
					yes, no = no, yes
				}
				under(yes, s.Body)
				under(no, s.Else)
			case b.IsMutable(s.Dst):
				b.Set(s.Dst, b.Select(condition, s.A, b.Get(s.Dst)))
			default:
				b.Add(s)
			}
		}
	}
	under(b.Bool(true), []*tree.Stmt{s})
}
