package opt

import (
	"fmt"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// invariants is the analysis that finds the values which do not change during one call of the function,
// such as a model's parameters. They may still differ between lanes. The analysis gives them value numbers,
// so that equal expressions can be recognized. A value that comes from a mutable variable, a routine's
// parameter or a call never counts as invariant.
type invariants struct {
	addressAnalysis
	written *footprint     // the memory that the function may write
	numbers map[string]int // the value number of each expression, by its text
}

func newInvariants(f *tree.Func) *invariants {
	return &invariants{addressAnalysis{f, definitions(f)}, &effectCache{}.summarize(f.Body).written, map[string]int{}}
}

func (n *invariants) isInvariant(v tree.Var) bool { return n.valueNumber(v, map[tree.Var]int{}) != 0 }

// valueNumber returns the value number of v, or 0 if v is not invariant. known caches the numbers that
// have been computed. The caller may put a variable into known beforehand to have it treated as
// invariant.
func (n *invariants) valueNumber(v tree.Var, known map[tree.Var]int) int {
	if number, ok := known[v]; ok {
		return number
	}
	text := fmt.Sprint(v)
	if n.IsMutable(v) || n.IsTemporary(v) {
		s := n.definition(v)
		if s == nil || !s.Op.Pure() || s.Op == tree.OpLoad && n.written.mayAlias(s) {
			return 0
		}
		text = fmt.Sprintf("%v %d %p", s.Op, s.Imm, s.Region)
		for operand := range s.Uses() {
			number := n.valueNumber(*operand, known)
			if number == 0 {
				known[v] = 0
				return 0
			}
			text += fmt.Sprint(" ", number)
		}
	}
	if n.numbers[text] == 0 {
		n.numbers[text] = len(n.numbers) + 1
	}
	known[v] = n.numbers[text]
	return known[v]
}

// isSame reports whether x and y are the same variable, or invariants with the same value number.
func (n *invariants) isSame(x, y tree.Var) bool {
	known := map[tree.Var]int{}
	return x == y || n.valueNumber(x, known) != 0 && n.valueNumber(x, known) == n.valueNumber(y, known)
}

// recompute adds to b a copy of the statements that compute the invariant v, and returns the copy's
// result.
func (n *invariants) recompute(b *builder, v tree.Var) tree.Var {
	if !n.IsTemporary(v) {
		return v
	}
	s := *n.defs[v]
	for operand := range s.Uses() {
		*operand = n.recompute(b, *operand)
	}
	return b.Compute(n.Kind(v), s)
}
