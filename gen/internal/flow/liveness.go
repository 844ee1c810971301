package flow

import (
	"iter"
	"math"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// findLive first sums up each routine, after those that it calls. With nothing live at its
// end, liveness finds what it reads, and with everything what it keeps. A call is judged
// by those two sets, so what is live at one call never seems live at another.
func (g *Graph) findLive() {
	g.live = NewSet[ir.Value](len(g.Kinds))
	words := len(g.newVariables())
	sets := make(Variables, 2*words*len(g.Blocks))
	for _, b := range g.Blocks {
		b.LiveIn, b.LiveOut, sets = sets[:words], sets[words:2*words], sets[2*words:]
	}

	for _, r := range g.Routines {
		g.findReads(r)
	}
	all := g.postorder(g.Blocks)
	for grew := true; grew; {
		g.solve(all)
		grew = false
		for _, b := range g.Blocks {
			if r := b.Callee; r != nil {
				needed := slices.Clone(b.LiveOut)
				needed.KeepOnly(r.Writes)
				grew = r.results.AddAll(needed) || grew
			}
		}
	}
}

func (g *Graph) newVariables() Variables { return NewSet[ir.Value](g.globals) }

func (g *Graph) findReads(r *Routine) {
	if r.Reads != nil {
		return
	}
	blocks := g.postorder([]*Block{r.Entry})
	for _, b := range blocks {
		if b.Callee != nil {
			g.findReads(b.Callee)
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
	r.keeps = liveAtEntry(math.MaxUint64)
	r.Reads = liveAtEntry(0)
}

// postorder returns the blocks that the roots lead to, each after its successors unless
// they are in a loop together. Unlikely code then lies beside the code that it rejoins.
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

// solve extends the live sets of some blocks to a fixed point.
func (g *Graph) solve(blocks []*Block) {
	stale := slices.Repeat([]bool{true}, len(g.Blocks))
	for slices.ContainsFunc(blocks, func(b *Block) bool { return stale[b.ID] }) {
		for _, b := range blocks {
			if !stale[b.ID] {
				continue
			}
			stale[b.ID] = false
			for _, next := range b.Succs {
				b.LiveOut.AddAll(next.LiveIn)
			}
			if last := g.Last(b); last.Op == ir.OpGoBack {
				b.LiveOut.AddAll(g.routines[last.Label].results)
			}
			copy(g.live, b.LiveOut)
			for i := b.End - 1; i >= b.Start; i-- {
				g.stepBack(b, i)
			}
			if b.LiveIn.AddAll(g.live[:len(b.LiveIn)]) {
				for _, pred := range b.Preds {
					stale[pred.ID] = true
				}
			}
		}
	}
}

// Backward yields the places of a block's instructions from last to first, each with the
// variables that are live after it. The caller must not keep or change the set, nor
// stop early.
func (g *Graph) Backward(b *Block) iter.Seq2[int, Variables] {
	return func(yield func(int, Variables) bool) {
		// The other variables are dead at the start of every block, so their bits are clear.
		copy(g.live, b.LiveOut)
		for i := b.End - 1; i >= b.Start && yield(i, g.live); i-- {
			g.stepBack(b, i)
		}
	}
}

// stepBack takes g.live from after an instruction to before it.
func (g *Graph) stepBack(b *Block, i int) {
	in := &g.Code[i]
	if in.Op == ir.OpCall {
		g.live[:len(b.LiveOut)].KeepOnly(b.Callee.keeps)
		g.live.AddAll(b.Callee.Reads)
	}
	for v := range in.Defs() {
		g.live.Remove(*v)
	}
	for v := range in.Uses() {
		g.live.Add(*v)
	}
}
