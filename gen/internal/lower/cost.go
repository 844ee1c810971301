package lower

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// cost estimates the cycles that s takes for one vector, not counting the statements nested in it.
func cost(s *tree.Stmt) int {
	if isSafeAccess(s) {
		return 1
	}
	switch s.Op {
	case tree.OpFence, tree.OpBitcast, tree.OpBlock, tree.OpIteration:
		return 0
	case tree.OpLoad, tree.OpStore, tree.OpDiv, tree.OpSqrt:
		return 16
	case tree.OpCall, tree.OpRem, tree.OpDivUnsigned, tree.OpRemUnsigned:
		return 48
	default:
		return 1
	}
}

// isSafeAccess reports whether s is a memory access that is safe even when no lane is active: a load from
// a [tree.SmallTable], or an access to [tree.Rows] at a constant offset that is in bounds.
func isSafeAccess(s *tree.Stmt) bool {
	isFixedRow := (s.Op == tree.OpLoad || s.Op == tree.OpStore) && s.Region.Space == tree.Rows && s.A == 0 &&
		0 <= s.Imm && s.Imm < int64(s.Region.Words)
	return isFixedRow || s.Op == tree.OpLoad && s.Region.Space == tree.SmallTable
}

// poll emits a preemption check, which may yield to Go, and charges it the time of one execution of list. It
// does not emit list.
func (l *lowerer) poll(list []*tree.Stmt) { l.b.Poll(1 + l.nanoseconds(list)) }

// ownCharge returns the time that the Body of s takes, if s is a branch that charges that time itself, and
// otherwise 0. A loop would yield at every iteration if it paid in advance for all its long, rare branches.
func (l *lowerer) ownCharge(s *tree.Stmt) int {
	const minCharge = 50
	if s.Op != tree.OpIf || s.Placement == tree.InLine || tree.EndsInPanic(s.Body) {
		return 0
	}
	if time := l.nanoseconds(s.Body); time >= minCharge {
		return time
	}
	return 0
}

// nanoseconds returns an upper estimate of the time of one execution of list, on a slow core with slow
// memory, where a cycle of [cost] takes a nanosecond. It does not count loops, which have preemption checks of
// their own, branches with an [lowerer.ownCharge], or code that ends in a panic.
func (l *lowerer) nanoseconds(list []*tree.Stmt) (total int) {
	const nearAccessTime = 4 // for a word beside one just used: in a neighbouring row, or of the same record
	for i, s := range list {
		switch {
		case s.Op == tree.OpLoop:
		case s.Cold() && tree.EndsInPanic(s.Body), l.ownCharge(s) > 0:
			total += l.nanoseconds(s.Else)
		case s.Op == tree.OpCall:
			total += l.routines[s.Callee].nanoseconds
		case s.Region == nil:
			total += cost(s) + l.nanoseconds(s.Body) + l.nanoseconds(s.Else)
		case s.Region.Space == tree.Rows && l.f.Uniform(s.A), slices.ContainsFunc(list[max(i-maxGap, 0):i], func(earlier *tree.Stmt) bool {
			return earlier.Region == s.Region && earlier.A == s.A
		}):
			total += nearAccessTime
		default:
			total += 3 * cost(s)
		}
	}
	return total
}

// shouldSkipIfInactive reports whether to jump over list when no lane is active. A short list is not
// skipped, since a few instructions cost less than a branch that is hard to predict.
//
// Some statements must be skipped. With no lane active, no bounds check has validated a uniform index, no
// lane would ever end a loop, and a Panic or a Common would have no lane to take its values from.
func shouldSkipIfInactive(list []*tree.Stmt) bool {
	const mispredictionCycles = 14
	total := 0
	for s := range tree.All(list) {
		total += cost(s)
		if total > mispredictionCycles || s.Op == tree.OpLoop || s.Op == tree.OpPanic || s.Op == tree.OpCommon || s.Region != nil && !isSafeAccess(s) {
			return true
		}
	}
	return false
}

// needsActiveLane reports whether s must not be reached with no lane active, for one of the reasons that
// [shouldSkipIfInactive] gives. Blocks and masked branches test for lanes themselves.
func (l *lowerer) needsActiveLane(s *tree.Stmt) bool {
	switch s.Op {
	case tree.OpBlock:
		return false
	case tree.OpIf:
		return !l.masked(s)
	case tree.OpLoad, tree.OpStore:
		return !isSafeAccess(s) && l.f.Uniform(s.A)
	}
	return !s.Op.Pure() || s.Op == tree.OpCommon
}
