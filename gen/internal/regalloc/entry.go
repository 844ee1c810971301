package regalloc

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// enter chooses the variables that are in registers at the start of a block.
func (s *spiller) enter() {
	b := s.b
	switch lead, foot := s.lead(b), s.foot(b); {
	case lead == nil || isSharedExit(b.Block):
	case foot == nil:
		for _, seg := range lead.exit {
			if s.isHeldOnUsualEdges(seg.variable, lead) {
				s.inherit(seg.variable, seg.dirty)
			}
		}
	case b.carried == nil:
		for _, v := range s.readInLoop(foot) {
			s.inherit(v, true)
		}
		for _, seg := range lead.exit {
			s.inherit(seg.variable, seg.dirty)
		}
	default:
		for _, v := range b.carried {
			s.inherit(v, true)
		}
	}
	b.entry = b.segments[:len(b.segments):len(b.segments)]
}

// inherit gives a variable a register at the start of the block, if it has use for one
// and one is free.
func (s *spiller) inherit(v ir.Value, dirty bool) {
	b := s.b
	if !b.LiveIn.Has(v) || s.current[v] != nil || s.isFull(s.class(v)) {
		return
	}
	if distance := distanceTo(b.nearby, v); distance < far || s.recipes[v] == nil || len(b.Preds) == 1 {
		s.open(v, inherited, before(b.Start), min(far, int32(b.Start)+distance)).dirty = dirty
	}
}

// isHeldOnUsualEdges reports whether a variable would need no load on the way into the
// block, other than from unlikely code.
func (s *spiller) isHeldOnUsualEdges(v ir.Value, lead *block) bool {
	for _, pred := range s.b.Preds {
		if p := s.block(pred); p != lead && p.rank < s.b.rank && p.Depth <= lead.Depth && find(p.exit, v) == nil {
			return false
		}
	}
	return true
}

// foot returns the last block that jumps back to b, or nil if b is no loop's header.
func (a *allocator) foot(b *block) (foot *block) {
	for _, pred := range b.Preds {
		if p := a.block(pred); p.rank >= b.rank && p.ID >= b.ID && p.Depth == b.Depth {
			foot = p
		}
	}
	return foot
}

// readInLoop returns the variables that a loop reads on its usual path, the soonest first.
func (s *spiller) readInLoop(foot *block) []ir.Value {
	read := flow.NewSet[ir.Value](len(s.Kinds))
	for i := s.b.Start; i < foot.End; i++ {
		for v := range s.Code[i].Uses() {
			read.Add(*v)
		}
	}
	uses := slices.DeleteFunc(slices.Clone(s.b.nearby), func(u nextUse) bool { return !read.Has(u.variable) })
	slices.SortStableFunc(uses, func(x, y nextUse) int { return cmp.Compare(x.distance, y.distance) })
	variables := make([]ir.Value, len(uses))
	for i, u := range uses {
		variables[i] = u.variable
	}
	return variables
}
