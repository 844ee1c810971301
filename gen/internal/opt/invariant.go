package opt

import (
	"fmt"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// invariants finds the values that depend on nothing that the function changes, such as a model's parameters.
type invariants struct {
	addressing
	written *footprint
	numbers map[string]int // equal expressions have the same number
}

func newInvariants(f *tree.Func) *invariants {
	return &invariants{addressing{f, definitions(f)}, &effects{}.ofList(f.Body).written, map[string]int{}}
}

func (n *invariants) has(v tree.Var) bool { return n.number(v, map[tree.Var]int{}) != 0 }

// number returns the number of the expression for v, or 0 unless that is made of invariants and
// of the variables in known, which has their numbers and gets more.
func (n *invariants) number(v tree.Var, known map[tree.Var]int) int {
	if number, ok := known[v]; ok {
		return number
	}
	text := fmt.Sprint(v)
	if n.IsMutable(v) || n.IsTemporary(v) {
		s := n.definition(v)
		if s == nil || !s.Op.Pure() || s.Op == tree.OpLoad && n.written.has(s) {
			return 0
		}
		text = fmt.Sprintf("%v %d %p", s.Op, s.Imm, s.Region)
		for operand := range s.Uses() {
			number := n.number(*operand, known)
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

// isSame reports whether two operands are absent, or are invariants that are equal wherever they are computed.
func (n *invariants) isSame(x, y tree.Var) bool {
	known := map[tree.Var]int{}
	return x == y || n.number(x, known) != 0 && n.number(x, known) == n.number(y, known)
}

// recompute adds the statements that compute an invariant, and returns their result.
func (n *invariants) recompute(b *builder, v tree.Var) tree.Var {
	if !n.IsTemporary(v) {
		return v
	}
	s := *n.defs[v]
	for operand := range s.Uses() {
		*operand = n.recompute(b, *operand)
	}
	return b.compute(n.Kind(v), s)
}
