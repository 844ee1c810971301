package cfg

import (
	"iter"
	"math"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// computeLiveness sets LiveIn and LiveOut of every block.
//
// It first summarizes each routine, callees before callers. Liveness at a call is then computed
// from the summary alone, so a variable that is live across one call does not appear live across
// another call of the same routine.
func (g *Graph) computeLiveness() {
	g.live = NewSet[ir.Value](len(g.Kinds))
	words := len(g.newVariables())
	sets := make(Variables, 2*words*len(g.Blocks))
	for _, b := range g.Blocks {
		b.LiveIn, b.LiveOut, sets = sets[:words], sets[words:2*words], sets[2*words:]
	}

	for _, r := range g.Routines {
		g.summarizeLiveness(r)
	}
	// What is live after a call is live at the callee's return, if the callee writes it. Repeat
	// until those sets, the routines' results, stop growing.
	all := g.postorder(g.Blocks)
	for grew := true; grew; {
		g.solve(all)
		grew = false
		for _, b := range g.Blocks {
			if r := b.Callee; r != nil {
				needed := slices.Clone(b.LiveOut)
				needed.Intersect(r.Writes)
				grew = r.results.AddAll(needed) || grew
			}
		}
	}
}

// newVariables returns an empty set with room for the variables that can be live across block
// boundaries.
func (g *Graph) newVariables() Variables { return NewSet[ir.Value](g.globalCount) }

// summarizeLiveness sets r.Reads and r.mayPreserve by solving liveness within r twice. With nothing
// live at r's return, the variables live at its entry are those that r reads. With everything live
// at the return, the variables that r may leave unchanged are live at its entry too.
func (g *Graph) summarizeLiveness(r *Routine) {
	if r.Reads != nil {
		return
	}
	blocks := g.postorder([]*Block{r.Entry})
	for _, b := range blocks {
		if b.Callee != nil {
			g.summarizeLiveness(b.Callee)
		}
	}
	liveAtEntry := func(atEnd uint64) Variables {
		r.results = slices.Repeat([]uint64{atEnd}, len(r.Entry.LiveIn))
		g.solve(blocks)
		live := slices.Clone(r.Entry.LiveIn)
		for _, b := range blocks {
			clear(b.LiveIn)
			clear(b.LiveOut)
		}
		return live
	}
	r.mayPreserve = liveAtEntry(math.MaxUint64)
	r.Reads = liveAtEntry(0)
}

// postorder returns the blocks reachable from roots, each after its successors unless they are in a
// loop together. In this order, unlikely code lies next to the code that it rejoins.
func (g *Graph) postorder(roots []*Block) (order []*Block) {
	seen := NewSet[BlockID](len(g.Blocks))
	var visit func(*Block)
	visit = func(b *Block) {
		if seen.Has(b.ID) {
			return
		}
		seen.Add(b.ID)
		for _, next := range b.Succs {
			visit(next)
		}
		order = append(order, b)
	}
	for _, b := range roots {
		visit(b)
	}
	return order
}

// solve extends the live sets of the given blocks until they reach a fixed point.
func (g *Graph) solve(blocks []*Block) {
	pending := slices.Repeat([]bool{true}, len(g.Blocks))
	for slices.ContainsFunc(blocks, func(b *Block) bool { return pending[b.ID] }) {
		for _, b := range blocks {
			if !pending[b.ID] {
				continue
			}
			pending[b.ID] = false
			for _, next := range b.Succs {
				b.LiveOut.AddAll(next.LiveIn)
			}
			if last := g.Last(b); last.Op == ir.OpRoutineReturn {
				b.LiveOut.AddAll(g.routines[last.Label].results)
			}
			copy(g.live, b.LiveOut)
			for i := b.End - 1; i >= b.Start; i-- {
				g.stepBack(b, i)
			}
			if b.LiveIn.AddAll(g.live[:len(b.LiveIn)]) {
				for _, pred := range b.Preds {
					pending[pred.ID] = true
				}
			}
		}
	}
}

// Backward yields the index of each instruction of b, from last to first, with the variables that
// are live after it. The caller must not keep or change the set, nor stop early.
func (g *Graph) Backward(b *Block) iter.Seq2[int, Variables] {
	return func(yield func(int, Variables) bool) {
		// Only the variables below g.globalCount need copying. The others are dead at the start of
		// every block, so the previous walk has left their bits clear.
		copy(g.live, b.LiveOut)
		for i := b.End - 1; i >= b.Start && yield(i, g.live); i-- {
			g.stepBack(b, i)
		}
	}
}

// stepBack updates g.live from the variables live after instruction i of b to those live before it.
func (g *Graph) stepBack(b *Block, i int) {
	in := &g.Code[i]
	if in.Op == ir.OpCall {
		g.live[:len(b.LiveOut)].Intersect(b.Callee.mayPreserve)
		g.live.AddAll(b.Callee.Reads)
	}
	for v := range in.Defs() {
		g.live.Remove(*v)
	}
	for v := range in.Uses() {
		g.live.Add(*v)
	}
}
