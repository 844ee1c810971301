package opt

import "github.com/lockstep/lockstep/gen/internal/tree"

// This file has what the simplifier concludes from the branches that a lane has taken.

// assume notes that a condition has a value, and what follows for its parts.
func (p *simplifier) assume(condition tree.Var, holds bool) {
	if !p.IsTemporary(condition) {
		return
	}
	p.bind(condition, p.Bool(holds))
	switch s := p.definition(condition); {
	case s.Op == tree.OpNot:
		p.assume(s.A, !holds)
	case s.Op == tree.OpAnd && holds, s.Op == tree.OpOr && !holds:
		p.assume(s.A, holds)
		p.assume(s.B, holds)
	case s.Op == tree.OpAndNot && holds:
		p.assume(s.A, true)
		p.assume(s.B, false)
	}
}

// holds reports whether a comparison is in scope, and is known to be true.
func (p *simplifier) holds(op tree.Op, a, b tree.Var) bool {
	return p.outcome(op, a, b) == p.Bool(true)
}

// outcome returns the value of a comparison that is in scope, or 0 if it is not known.
func (p *simplifier) outcome(op tree.Op, a, b tree.Var) tree.Var {
	return lookUp(p.values, p.results[operation{op: op, a: a, b: b}])
}

// implied returns the value of a comparison of integers if another one settles it, or else 0.
func (p *simplifier) implied(s *tree.Stmt) tree.Var {
	a, b := s.A, s.B
	isLess := func(a, b tree.Var) bool { return p.holds(tree.OpLess, a, b) }
	isBelow := func(a, b tree.Var) bool { return p.holds(tree.OpBelow, a, b) }
	switch {
	case p.Kind(a) != tree.Int:
		return 0
	case s.Op == tree.OpEqual:
		return varIf(isLess(a, b) || isLess(b, a) || isBelow(a, b) || isBelow(b, a), p.Bool(false))
	case s.Op == tree.OpLess && (isLess(b, a) || p.holds(tree.OpEqual, a, b) || p.holds(tree.OpEqual, b, a)):
		return p.Bool(false)
	case s.Op == tree.OpLess:
		return varIf(isBelow(a, b) && p.length(b) < 64, p.Bool(true))
	case s.Op == tree.OpBelow: // as after a loop's condition i >= 0 && i < n
		return varIf(isLess(a, b) && p.outcome(tree.OpLess, a, p.Int(0)) == p.Bool(false), p.Bool(true))
	}
	return 0
}

// boundOf returns how many bits an integer has at most, from a check that it has passed.
func (p *simplifier) boundOf(v tree.Var) int {
	if bound := lookUp(p.values, p.checks[v].condition); bound == p.Bool(true) {
		return p.checks[v].length
	}
	return 64
}

// A check is a comparison that bounds an integer where it holds.
type check struct {
	condition tree.Var
	length    int
}
