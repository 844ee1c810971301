package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A move that coalescing has left is often needless on the usual path: its copy is
// overwritten after one use, or differs from the original only in unlikely code. So each
// move is put off, while instructions read the original, until that changes or paths join.

type postponer struct {
	*flow.Graph
	frequency ir.Frequency // of the block at hand
	code      []ir.Instr
	pending   []ir.Instr // moves; none reads what another writes
}

func postponeMoves(f *ir.Func) {
	p := &postponer{Graph: flow.New(f), code: make([]ir.Instr, 0, len(f.Code))}
	passed := make([][]ir.Instr, len(p.Blocks)) // the moves that each block takes over
	for _, b := range p.Blocks {
		p.pending, p.frequency = passed[b.ID], b.Frequency
		last := p.Last(b)
		leaves := last.Op.Jumps() || last.Op.Stops() || last.Op == ir.OpCall
		for i := b.Start; i < b.End; i++ {
			if i < b.End-1 || !leaves {
				p.instruction(f.Code[i])
			}
		}

		// A successor can take a move over if it comes later and has no other way in.
		needs := func(next *flow.Block, move ir.Instr) bool { return next.LiveIn.Has(move.Dst) }
		p.flush(func(move ir.Instr) bool {
			return last.Op == ir.OpCall || last.Op == ir.OpGoBack || slices.ContainsFunc(b.Succs, func(next *flow.Block) bool {
				return needs(next, move) && (len(next.Preds) > 1 || next.ID <= b.ID)
			})
		})
		if leaves {
			p.instruction(*last)
		}
		for _, next := range b.Succs {
			passed[next.ID] = slices.DeleteFunc(slices.Clone(p.pending), func(move ir.Instr) bool { return !needs(next, move) })
		}
	}
	f.Code = p.code
}

func (p *postponer) instruction(in ir.Instr) {
	for v := range in.Uses() {
		if i := slices.IndexFunc(p.pending, func(move ir.Instr) bool { return move.Dst == *v }); i >= 0 {
			*v = p.pending[i].A
		}
	}
	if in.Op == ir.OpMove && in.Dst == in.A {
		return
	}
	p.pending = slices.DeleteFunc(p.pending, func(move ir.Instr) bool { return in.Writes(move.Dst) })
	p.flush(func(move ir.Instr) bool { return in.Writes(move.A) })
	if recipe, remade := p.Recipes[in.A]; in.Op == ir.OpMove && (!remade || recipe.Op == ir.OpConst) {
		p.pending = append(p.pending, in)
	} else {
		p.code = append(p.code, in)
	}
}

// flush writes the pending moves that are due.
func (p *postponer) flush(due func(move ir.Instr) bool) {
	p.pending = slices.DeleteFunc(p.pending, func(move ir.Instr) bool {
		if !due(move) {
			return false
		}
		move.Frequency = p.frequency
		p.code = append(p.code, move)
		return true
	})
}

// removeDead removes the instructions whose results are overwritten unread.
func removeDead(f *ir.Func) {
	g := flow.New(f)
	for _, b := range g.Blocks {
		for i, live := range g.Backward(b) {
			if in := &f.Code[i]; in.Op.Pure() && !live.Has(in.Dst) && !live.Has(in.Dst2) {
				*in = ir.Instr{Op: ir.OpNothing}
			}
		}
	}
	f.Compact()
}
