package opt

import "github.com/lockstep/lockstep/gen/internal/tree"

// This file is the part of the simplifier that draws conclusions from the conditions of enclosing and
// preceding branches.

// assume records that condition equals truth, and what that implies for its operands.
func (p *simplifier) assume(condition tree.Var, truth bool) {
	if !p.IsTemporary(condition) {
		return
	}
	p.setValue(condition, p.Bool(truth))
	switch s := p.definition(condition); {
	case s.Op == tree.OpNot:
		p.assume(s.A, !truth)
	case s.Op == tree.OpAnd && truth, s.Op == tree.OpOr && !truth:
		p.assume(s.A, truth)
		p.assume(s.B, truth)
	case s.Op == tree.OpAndNot && truth:
		p.assume(s.A, true)
		p.assume(s.B, false)
	}
}

// holds reports whether the comparison "a op b" has been computed in scope and is known to be true.
func (p *simplifier) holds(op tree.Op, a, b tree.Var) bool {
	return p.outcome(op, a, b) == p.Bool(true)
}

// outcome returns the known value of the comparison "a op b" as a constant, or 0 if its value is not
// known.
func (p *simplifier) outcome(op tree.Op, a, b tree.Var) tree.Var {
	return lookUp(p.values, p.available[operation{op: op, a: a, b: b}])
}

// implied returns the value of the integer comparison s if it follows from another comparison whose
// value is known. Otherwise it returns 0.
func (p *simplifier) implied(s *tree.Stmt) tree.Var {
	a, b := s.A, s.B
	isLess := func(a, b tree.Var) bool { return p.holds(tree.OpLess, a, b) }
	isBelow := func(a, b tree.Var) bool { return p.holds(tree.OpBelow, a, b) }
	switch {
	case p.Kind(a) != tree.Int:
		return 0
	case (s.Op == tree.OpLess || s.Op == tree.OpBelow) && p.isUnderLowerLimit(a, b):
		return p.Bool(true)
	case s.Op == tree.OpEqual:
		return varIf(isLess(a, b) || isLess(b, a) || isBelow(a, b) || isBelow(b, a), p.Bool(false))
	case s.Op == tree.OpLess && (isLess(b, a) || p.holds(tree.OpEqual, a, b) || p.holds(tree.OpEqual, b, a)):
		return p.Bool(false)
	case s.Op == tree.OpLess:
		return varIf(isBelow(a, b) && p.bitLength(b) < 64, p.Bool(true))
	case s.Op == tree.OpBelow: // as after a loop's condition i >= 0 && i < n
		return varIf(isLess(a, b) && p.outcome(tree.OpLess, a, p.Int(0)) == p.Bool(false), p.Bool(true))
	}
	return 0
}

// isUnderLowerLimit reports whether 0 <= v < limit follows from a comparison with a lower constant, as for i or
// i+1 inside a loop that stops short of an array's end.
func (p *simplifier) isUnderLowerLimit(v, limit tree.Var) bool {
	const maxLimit, maxDistance = 1 << 32, 2
	end, constant := p.Constant(limit)
	if s := p.definition(v); s.Op == tree.OpAdd && s.B == p.Int(1) {
		v, end = s.A, end-1
	}
	if !constant || end >= maxLimit || p.bitLength(v) == 64 {
		return false
	}
	for distance := range int64(maxDistance) {
		if p.holds(tree.OpLess, v, p.Int(int64(end)-distance)) {
			return true
		}
	}
	return false
}

// checkedBitLength returns the bound on the significant bits of v that follows from a bounds check which
// v has passed, or 64 if there is none.
func (p *simplifier) checkedBitLength(v tree.Var) int {
	if passed := lookUp(p.values, p.checks[v].condition); passed == p.Bool(true) {
		return p.checks[v].bitLength
	}
	return 64
}

// A boundsCheck is a comparison that bounds an integer: where condition is true, the integer has at most
// bitLength significant bits.
type boundsCheck struct {
	condition tree.Var
	bitLength int
}
