package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// enter chooses the variables that are in registers at the start of a block.
func (s *spiller) enter() {
	b := s.b
	switch lead, l := s.lead(b), b.loop; {
	case lead == nil || isSharedExit(b.Block):
	case l == nil:
		for _, seg := range lead.exit {
			if s.isHeldOnUsualEdges(seg.variable, lead) {
				s.inherit(seg.variable, seg.dirty)
			}
		}
	default:
		for _, v := range l.candidates(b, lead) {
			if l.reads.Has(v) || find(lead.exit, v) != nil {
				s.inherit(v, l.writes.Has(v))
			}
		}
	}
	b.entry = slices.Clip(b.segments)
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
