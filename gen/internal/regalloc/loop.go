package regalloc

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A loop is the code from a header to its latch, the last block that jumps back to the header. Its
// unlikely code is placed elsewhere, and is not part of it.
type loop struct {
	latch         *block
	reads, writes cfg.Variables // the variables that its instructions read, and write
	atLatch       []ir.Value    // the variables in registers at the latch in the spiller's previous pass; nil in the first
}

// findLoops sets block.loop for each loop's header.
func (a *allocator) findLoops() {
	for _, b := range a.order {
		var latch *block
		for _, pred := range b.Preds {
			if p := a.block(pred); p.rank >= b.rank && p.ID >= b.ID && p.ColdDepth == b.ColdDepth {
				latch = p
			}
		}
		if latch == nil {
			continue
		}
		b.loop = &loop{latch: latch, reads: cfg.NewSet[ir.Value](len(a.Kinds)), writes: cfg.NewSet[ir.Value](len(a.Kinds))}
		for i := b.Start; i < latch.End; i++ {
			for v := range a.Code[i].Uses() {
				b.loop.reads.Add(*v)
			}
			for v := range a.Code[i].Defs() {
				b.loop.writes.Add(*v)
			}
		}
	}
}

// recordLatch records the variables that are in registers at the end of the latch, for the
// spiller's next pass. The list is never nil, even if it is empty.
func (l *loop) recordLatch() { l.atLatch = appendVariables([]ir.Value{}, l.latch.exit) }

// candidates returns the variables that could be in registers at the header, best first. The
// spiller's first pass gets the variables that the loop reads, soonest first, and then the
// variables in registers at the end of the header's primary predecessor. Later passes get
// l.atLatch.
func (l *loop) candidates(header, primary *block) (variables []ir.Value) {
	if l.atLatch != nil {
		return l.atLatch
	}
	uses := slices.DeleteFunc(slices.Clone(header.upcoming), func(u nextUse) bool { return !l.reads.Has(u.variable) })
	slices.SortStableFunc(uses, func(x, y nextUse) int { return cmp.Compare(x.distance, y.distance) })
	for _, u := range uses {
		variables = append(variables, u.variable)
	}
	return appendVariables(variables, primary.exit)
}

func appendVariables(variables []ir.Value, intervals []*interval) []ir.Value {
	for _, iv := range intervals {
		variables = append(variables, iv.variable)
	}
	return variables
}
