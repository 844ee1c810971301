package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// enterBlock chooses the variables that are in registers at the start of the current block, and
// opens their intervals. A loop's header takes the loop's candidates. Most other blocks take what
// their primary predecessor ([allocator.primaryPredecessor]) has in registers.
func (s *spiller) enterBlock() {
	b := s.b
	switch primary, l := s.primaryPredecessor(b), b.loop; {
	case primary == nil || isSharedExit(b.Block): // no variable starts in a register
	case l == nil:
		for _, iv := range primary.exit {
			if s.isResidentOnHotEdges(iv.variable, primary) {
				s.inherit(iv.variable, iv.dirty)
			}
		}
	default:
		for _, v := range l.candidates(b, primary) {
			if l.reads.Has(v) || intervalOf(primary.exit, v) != nil {
				s.inherit(v, l.writes.Has(v))
			}
		}
	}
	b.entry = slices.Clip(b.intervals)
}

// inherit puts v in a register at the start of the current block, if v is live and a register is
// free. At a join, it skips a rematerializable variable that is not read soon. The argument dirty
// says whether v's spill slot probably lacks the value.
func (s *spiller) inherit(v ir.Value, dirty bool) {
	b := s.b
	if !b.LiveIn.Has(v) || s.current[v] != nil || s.isFull(s.class(v)) {
		return
	}
	if distance := distanceTo(b.upcoming, v); distance < far || s.remat[v] == nil || len(b.Preds) == 1 {
		s.open(v, inherited, before(b.Start), min(far, int32(b.Start)+distance)).dirty = dirty
	}
}

// isResidentOnHotEdges reports whether v is in a register at the end of every visited predecessor
// that is no colder than primary, so that only cold edges would have to load it.
func (s *spiller) isResidentOnHotEdges(v ir.Value, primary *block) bool {
	for _, pred := range s.b.Preds {
		if p := s.block(pred); p != primary && p.rank < s.b.rank && p.ColdDepth <= primary.ColdDepth && intervalOf(p.exit, v) == nil {
			return false
		}
	}
	return true
}
