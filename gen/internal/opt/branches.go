package opt

import (
	"maps"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// This file has what the simplifier does to control flow.

// branch is statement for an If. It leaves an If in which one side never falls
// through with that side as its Body, and no Else.
func (p *simplifier) branch(s *tree.Stmt) (keep bool, following []*tree.Stmt) {
	if not := p.definition(s.A); not.Op == tree.OpNot {
		s.A, s.Negated = p.resolve(not.A), !s.Negated
	}
	if c, ok := p.Constant(s.A); ok {
		if p.restructured = true; (c != 0) != s.Negated {
			return false, s.Body
		}
		return false, s.Else
	}
	if len(s.Body) == 0 || tree.FallsThrough(s.Body) && !tree.FallsThrough(s.Else) {
		s.Body, s.Else, s.Negated, s.Placement = s.Else, s.Body, !s.Negated, tree.InLine
	}
	if flat := p.flatten(s); flat != nil {
		return false, flat
	}

	inBody, bodyWords := p.simplifyBranch(&s.Body, s.A, !s.Negated)
	if !tree.FallsThrough(s.Body) {
		p.assume(s.A, s.Negated)
		following, s.Else = s.Else, nil
		return true, following
	}
	inElse, elseWords := p.simplifyBranch(&s.Else, s.A, s.Negated)
	p.words = slices.DeleteFunc(elseWords, func(w word) bool { return !slices.Contains(bodyWords, w) })
	p.meet(inBody, inElse)
	return true, nil
}

// meet keeps the values on which two sides of a branch agree.
func (p *simplifier) meet(a, b map[tree.Var]tree.Var) {
	for v := range b {
		if _, changed := a[v]; !changed {
			a[v] = lookUp(p.values, v)
		}
	}
	for _, v := range slices.Sorted(maps.Keys(a)) {
		other, changed := b[v]
		if !changed {
			other = lookUp(p.values, v)
		}
		if agreed := varIf(a[v] == other, other); agreed != lookUp(p.values, v) {
			p.bind(v, agreed)
		}
	}
}

// flatten returns an If as straight code, if it does no more than work out a
// boolean in a few steps, as the right side of && often does. Otherwise it returns nil.
func (p *simplifier) flatten(s *tree.Stmt) []*tree.Stmt {
	const few = 8
	if len(s.Body) == 0 || len(s.Body) > few || len(s.Else) > 0 {
		return nil
	}
	steps, last := s.Body[:len(s.Body)-1], s.Body[len(s.Body)-1]
	before := lookUp(p.values, last.Dst)
	harmful := func(s *tree.Stmt) bool { return !isHarmless(p.Func, s) || p.IsMutable(s.Dst) }
	if before == 0 || !p.IsMutable(last.Dst) || p.Kind(last.Dst) != tree.Bool || slices.ContainsFunc(steps, harmful) {
		return nil
	}
	choice := &tree.Stmt{Op: tree.OpSelect, Dst: p.Temporary(tree.Bool), A: s.A, B: last.A, C: before, Site: s.Site}
	if s.Negated {
		choice.B, choice.C = choice.C, choice.B
	}
	last.A, p.restructured = choice.Dst, true
	if choice.C != p.Bool(true) {
		return append(slices.Clip(steps), choice, last)
	}
	// This is !A || B, which no one operation gives.
	opposite := &tree.Stmt{Op: tree.OpAndNot, Dst: p.Temporary(tree.Bool), A: s.A, B: choice.B, Site: s.Site}
	choice.Op, choice.A, choice.B, choice.C = tree.OpNot, opposite.Dst, 0, 0
	return append(slices.Clip(steps), opposite, choice, last)
}

// isHarmless reports whether a statement may run where the source would not have reached it.
func isHarmless(f *tree.Func, s *tree.Stmt) bool {
	switch s.Op {
	case tree.OpLoad:
		return isFixed(f, s)
	case tree.OpRecord, tree.OpAny, tree.OpCommon:
		return false
	case tree.OpDiv, tree.OpRem, tree.OpDivUnsigned, tree.OpRemUnsigned:
		divisor, _ := f.Constant(s.B)
		return f.Kind(s.Dst) == tree.Float || divisor != 0
	}
	return s.Op.Pure()
}

// withoutLastLeaves rewrites a list that ends a block so that it reaches the end
// with fewer Leaves. That makes most early returns into an if and an else.
func withoutLastLeaves(list []*tree.Stmt, block *tree.Stmt) []*tree.Stmt {
	endsInLeave := func(list []*tree.Stmt) bool { return len(list) > 0 && list[len(list)-1].Target == block }
	for i, s := range list {
		switch {
		case s.Target == block:
			return list[:i]
		case s.Op != tree.OpIf:
			continue
		case endsInLeave(s.Body):
			s.Else = slices.Concat(s.Else, list[i+1:])
		case endsInLeave(s.Else):
			s.Body = slices.Concat(s.Body, list[i+1:])
		case i < len(list)-1:
			continue
		}
		s.Body, s.Else = withoutLastLeaves(s.Body, block), withoutLastLeaves(s.Else, block)
		return list[:i+1]
	}
	return list
}
