package opt

import (
	"maps"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// This file is the part of the simplifier that handles control flow.

// simplifyIf simplifies the If s, with the same results as [simplifier.statement]. If one side never
// falls through, that side becomes the Body, and the other side moves to after the If.
func (p *simplifier) simplifyIf(s *tree.Stmt) (keep bool, following []*tree.Stmt) {
	if not := p.definition(s.A); not.Op == tree.OpNot {
		s.A, s.Negated = p.resolve(not.A), !s.Negated
	}
	if c, ok := p.Constant(s.A); ok {
		p.restructured = true
		if (c != 0) != s.Negated {
			return false, s.Body
		}
		return false, s.Else
	}
	// Swap the sides. The Placement described the old Body, so it is dropped.
	if len(s.Body) == 0 || tree.FallsThrough(s.Body) && !tree.FallsThrough(s.Else) {
		s.Body, s.Else, s.Negated, s.Placement = s.Else, s.Body, !s.Negated, tree.InLine
	}
	if flat := p.flattenBoolean(s); flat != nil {
		return false, flat
	}

	inBody, bodyWords := p.simplifyBranch(&s.Body, s.A, !s.Negated)
	if !tree.FallsThrough(s.Body) {
		p.assume(s.A, s.Negated)
		following, s.Else = s.Else, nil
		return true, following
	}
	inElse, elseWords := p.simplifyBranch(&s.Else, s.A, s.Negated)
	p.memory = slices.DeleteFunc(elseWords, func(w knownWord) bool { return !slices.Contains(bodyWords, w) })
	p.meet(inBody, inElse)
	return true, nil
}

// meet merges the facts from the two sides of an If. a and b hold the entries of p.values that each side has
// changed. A variable keeps a known value only if both sides agree on it. meet modifies a.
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
			p.setValue(v, agreed)
		}
	}
}

// flattenBoolean returns branch-free code for the If s, if s only computes a boolean in a few
// statements, as the right side of && often does, and assigns it to a variable whose old value is known.
// The code reuses and modifies the statements of s. Otherwise it returns nil.
func (p *simplifier) flattenBoolean(s *tree.Stmt) []*tree.Stmt {
	const maxStatements = 8
	if len(s.Body) == 0 || len(s.Body) > maxStatements || len(s.Else) > 0 {
		return nil
	}
	steps, last := s.Body[:len(s.Body)-1], s.Body[len(s.Body)-1]
	before := lookUp(p.values, last.Dst)
	mustStayGuarded := func(s *tree.Stmt) bool { return !canSpeculate(p.Func, s) || p.IsMutable(s.Dst) }
	if before == 0 || !p.IsMutable(last.Dst) || p.Kind(last.Dst) != tree.Bool || slices.ContainsFunc(steps, mustStayGuarded) {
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
	// The select is !A || B. No single operation computes that, so it becomes !(A &^ B).
	opposite := &tree.Stmt{Op: tree.OpAndNot, Dst: p.Temporary(tree.Bool), A: s.A, B: choice.B, Site: s.Site}
	choice.Op, choice.A, choice.B, choice.C = tree.OpNot, opposite.Dst, 0, 0
	return append(slices.Clip(steps), opposite, choice, last)
}

// canSpeculate reports whether it is safe to run s in a lane that would not have reached it.
func canSpeculate(f *tree.Func, s *tree.Stmt) bool {
	switch s.Op {
	case tree.OpLoad:
		return isFixedReceiverWord(f, s)
	case tree.OpRecord, tree.OpAny, tree.OpCommon:
		return false
	case tree.OpDiv, tree.OpRem, tree.OpDivUnsigned, tree.OpRemUnsigned:
		divisor, _ := f.Constant(s.B)
		return f.Kind(s.Dst) == tree.Float || divisor != 0
	}
	return s.Op.Pure()
}

// removeTailLeaves rewrites list, whose end is also the end of block, to use fewer Leaves of block. It
// turns "if c { …; leave }; rest" into "if c { … } else { rest }", which removes most early returns.
func removeTailLeaves(list []*tree.Stmt, block *tree.Stmt) []*tree.Stmt {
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
		s.Body, s.Else = removeTailLeaves(s.Body, block), removeTailLeaves(s.Else, block)
		return list[:i+1]
	}
	return list
}
