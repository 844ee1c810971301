package lower

import "github.com/lockstep/lockstep/gen/internal/tree"

// cost returns about how many cycles a statement takes for one vector, without
// the statements inside it.
func cost(s *tree.Stmt) int {
	if isSafeAccess(s) {
		return 1
	}
	switch s.Op {
	case tree.OpFence, tree.OpBits, tree.OpBlock, tree.OpTurn:
		return 0
	case tree.OpLoad, tree.OpStore, tree.OpDiv, tree.OpSqrt:
		return 16
	case tree.OpCall, tree.OpRem, tree.OpDivUnsigned, tree.OpRemUnsigned:
		return 48
	default:
		return 1
	}
}

// isSafeAccess reports whether a statement may run with no lane active: a permute, or an access to a row that needs no check.
func isSafeAccess(s *tree.Stmt) bool {
	isFixedRow := (s.Op == tree.OpLoad || s.Op == tree.OpStore) && s.Region.Space == tree.Rows && s.A == 0 &&
		0 <= s.Imm && s.Imm < int64(s.Region.Words)
	return isFixedRow || s.Op == tree.OpLoad && s.Region.Space == tree.SmallTable
}

// poll accounts for one pass over a list.
func (l *lowerer) poll(list []*tree.Stmt) { l.b.Poll(1 + l.nanoseconds(list)) }

// nanoseconds bounds the time that one pass over a list takes on a slow core,
// with slower memory than usual. Its loops poll for themselves.
func (l *lowerer) nanoseconds(list []*tree.Stmt) (total int) {
	const row = 4 // neighbouring rows are neighbouring cache lines
	for _, s := range list {
		switch {
		case s.Op == tree.OpLoop:
		case s.Cold() && tree.Fails(s.Body):
			total += l.nanoseconds(s.Else)
		case s.Op == tree.OpCall:
			total += l.routines[s.Callee].nanoseconds
		case s.Region == nil:
			total += cost(s) + l.nanoseconds(s.Body) + l.nanoseconds(s.Else)
		case s.Region.Space == tree.Rows && l.f.Uniform(s.A):
			total += row
		default:
			total += 3 * cost(s)
		}
	}
	return total
}

// worthSkipping reports whether a list should be jumped over when no lane is
// active. A few instructions cost less than a branch that is hard to predict.
//
// For some statements it is a must. With no lane active, no check has stood
// between a uniform index and memory, and nothing bounds a loop.
func worthSkipping(list []*tree.Stmt) bool {
	const mispredicted = 14
	total := 0
	for s := range tree.All(list) {
		total += cost(s)
		if total > mispredicted || s.Op == tree.OpLoop || s.Op == tree.OpFail || s.Op == tree.OpCommon || s.Region != nil && !isSafeAccess(s) {
			return true
		}
	}
	return false
}
