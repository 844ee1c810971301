package regalloc

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A loop is the code from a header to the last block that jumps back to it. Its unlikely
// code lies elsewhere, and does not count.
type loop struct {
	foot          *block
	reads, writes flow.Variables
	carried       []ir.Value // what the foot had in registers in the last round; nil in the first
}

func (a *allocator) findLoops() {
	for _, b := range a.order {
		var foot *block
		for _, pred := range b.Preds {
			if p := a.block(pred); p.rank >= b.rank && p.ID >= b.ID && p.Depth == b.Depth {
				foot = p
			}
		}
		if foot == nil {
			continue
		}
		b.loop = &loop{foot: foot, reads: flow.NewSet[ir.Value](len(a.Kinds)), writes: flow.NewSet[ir.Value](len(a.Kinds))}
		for i := b.Start; i < foot.End; i++ {
			for v := range a.Code[i].Uses() {
				b.loop.reads.Add(*v)
			}
			for v := range a.Code[i].Defs() {
				b.loop.writes.Add(*v)
			}
		}
	}
}

// carry notes the variables with which the foot has ended this round.
func (l *loop) carry() { l.carried = appendVariables([]ir.Value{}, l.foot.exit) }

// candidates returns the variables that might have registers at the header, the best first.
// In the first round those are the ones that the loop reads soonest, and then the ones that
// come in registers from the lead.
func (l *loop) candidates(header, lead *block) (variables []ir.Value) {
	if l.carried != nil {
		return l.carried
	}
	uses := slices.DeleteFunc(slices.Clone(header.nearby), func(u nextUse) bool { return !l.reads.Has(u.variable) })
	slices.SortStableFunc(uses, func(x, y nextUse) int { return cmp.Compare(x.distance, y.distance) })
	for _, u := range uses {
		variables = append(variables, u.variable)
	}
	return appendVariables(variables, lead.exit)
}

func appendVariables(variables []ir.Value, segments []*segment) []ir.Value {
	for _, s := range segments {
		variables = append(variables, s.variable)
	}
	return variables
}
