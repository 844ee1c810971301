package flow

import (
	"iter"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// findLive solves liveness three times if there are routines. With nothing live at their
// ends it finds what they read, and with everything what they keep. A call is then
// judged by those two sets, so what is live at one call never seems live at another.
func (g *Graph) findLive() {
	g.live = NewSet[ir.Value](len(g.Kinds))
	for _, r := range g.Routines {
		r.Reads, r.keeps, r.results = g.newVariables(), g.newVariables(), g.newVariables()
	}
	if len(g.Routines) == 0 {
		g.solve(g.newSolution(), nil)
		return
	}

	nothing, everything := g.newVariables(), Variables(slices.Repeat([]uint64{1<<64 - 1}, len(g.newVariables())))
	reads, keeps := g.newSolution(), g.newSolution()
	for _, r := range g.Routines {
		r.Reads, r.keeps = reads.in[r.Entry.ID], keeps.in[r.Entry.ID]
	}
	// What a routine reads after a call of its own depends on what that one keeps.
	for grew := true; grew; {
		grew = g.solve(keeps, func(*Routine) Variables { return everything })
		grew = g.solve(reads, func(*Routine) Variables { return nothing }) || grew
	}

	live := g.newSolution()
	for grew := true; grew; {
		g.solve(live, func(r *Routine) Variables { return r.results })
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

// A solution has the variables that are live into and out of each block.
type solution struct{ in, out []Variables }

func (g *Graph) newSolution() solution {
	words := len(g.newVariables())
	sets := slices.Collect(slices.Chunk(make(Variables, 2*words*len(g.Blocks)), words))
	return solution{sets[:len(g.Blocks)], sets[len(g.Blocks):]}
}

// solve extends s to a fixed point and gives the blocks its sets. It reports whether s grew.
func (g *Graph) solve(s solution, atEnd func(*Routine) Variables) (grew bool) {
	for _, b := range g.Blocks {
		b.LiveIn, b.LiveOut = s.in[b.ID], s.out[b.ID]
	}
	for first, changed := true, true; changed; first = false {
		changed = false
		for _, b := range slices.Backward(g.Blocks) {
			stale := first || b.Callee != nil
			for _, next := range b.Succs {
				stale = b.LiveOut.AddAll(next.LiveIn) || stale
			}
			if last := g.Last(b); last.Op == ir.OpGoBack {
				b.LiveOut.AddAll(atEnd(g.routines[last.Label]))
			}
			if stale {
				for range g.Backward(b) { //nolint:revive // the walk leaves its outcome in g.live
				}
				changed = b.LiveIn.AddAll(g.live[:len(b.LiveIn)]) || changed
			}
		}
		grew = grew || changed
	}
	return grew
}

// Backward yields the places of a block's instructions from last to first, each with the
// variables that are live after it. The caller must not keep or change the set, nor
// stop early.
func (g *Graph) Backward(b *Block) iter.Seq2[int, Variables] {
	return func(yield func(int, Variables) bool) {
		// The other variables are dead at the start of every block, so their bits are clear.
		live := g.live
		copy(live, b.LiveOut)
		for i := b.End - 1; i >= b.Start && yield(i, live); i-- {
			in := &g.Code[i]
			if in.Op == ir.OpCall {
				live[:len(b.LiveOut)].KeepOnly(b.Callee.keeps)
				live.AddAll(b.Callee.Reads)
			}
			for v := range in.Defs() {
				live.Remove(*v)
			}
			for v := range in.Uses() {
				live.Add(*v)
			}
		}
	}
}
