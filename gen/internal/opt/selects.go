package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// mostSpeculated is the most operations that a branch may have, to be run whatever its condition.
const mostSpeculated = 4

// convertToSelects replaces the branches that only compute a little with selects. In a model such
// a branch mostly depends on random numbers, so the CPU cannot predict it.
func convertToSelects(f *tree.Func) {
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		if s.Op != tree.OpIf || s.Placement != tree.InLine || !isCheap(f, slices.Concat(s.Body, s.Else)) {
			return false
		}
		b.speculate(s)
		return true
	})
}

func isCheap(f *tree.Func, list []*tree.Stmt) bool {
	isSlow := func(s *tree.Stmt) bool {
		return !isHarmless(f, s) || s.Op == tree.OpSqrt || tree.OpDiv <= s.Op && s.Op <= tree.OpRemUnsigned
	}
	return !slices.ContainsFunc(list, isSlow) && size(list) <= mostSpeculated
}

// speculate adds an If that only computes as straight code.
func (b *builder) speculate(s *tree.Stmt) {
	var under func(condition tree.Var, list []*tree.Stmt)
	under = func(condition tree.Var, list []*tree.Stmt) {
		for _, s := range list {
			switch {
			case s.Op == tree.OpIf:
				yes, no := b.op(tree.OpAnd, condition, s.A), b.op(tree.OpAndNot, condition, s.A)
				if s.Negated {
					yes, no = no, yes
				}
				under(yes, s.Body)
				under(no, s.Else)
			case b.IsMutable(s.Dst):
				b.set(s.Dst, b.choose(condition, s.A, b.get(s.Dst)))
			default:
				b.add(s)
			}
		}
	}
	under(b.Bool(true), []*tree.Stmt{s})
}
