package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A move that survives coalescing is often unnecessary on the hot path: the copy is overwritten
// after one use, or differs from the original only in unlikely code. So each move is delayed, and
// uses of the copy read the original instead, until the original is overwritten or control-flow
// paths join.

// A postponer rewrites a kernel's code with its moves delayed.
type postponer struct {
	*cfg.Graph
	frequency ir.Frequency // of the current block
	code      []ir.Instr
	pending   []ir.Instr // the delayed moves; none reads what another writes
}

// postponeMoves rewrites f with each move as late as possible, and drops the moves that become
// unnecessary.
func postponeMoves(f *ir.Func) {
	p := &postponer{Graph: cfg.RenumberAndBuild(f), code: make([]ir.Instr, 0, len(f.Code))}
	pendingAtStart := make([][]ir.Instr, len(p.Blocks)) // the pending moves that each block starts with
	for _, b := range p.Blocks {
		p.pending, p.frequency = pendingAtStart[b.ID], b.Frequency
		last := p.Last(b)
		transfersControl := last.Op.EndsBlock()
		for i := b.Start; i < b.End; i++ {
			if i < b.End-1 || !transfersControl {
				p.instruction(f.Code[i])
			}
		}

		// A move can stay pending into a successor that comes later in the code and has no other
		// predecessor.
		needs := func(next *cfg.Block, move ir.Instr) bool { return next.LiveIn.Has(move.Dst) }
		p.flush(func(move ir.Instr) bool {
			return last.Op == ir.OpCall || last.Op == ir.OpRoutineReturn || slices.ContainsFunc(b.Succs, func(next *cfg.Block) bool {
				return needs(next, move) && (len(next.Preds) > 1 || next.ID <= b.ID)
			})
		})
		if transfersControl {
			p.instruction(*last)
		}
		for _, next := range b.Succs {
			pendingAtStart[next.ID] = slices.DeleteFunc(slices.Clone(p.pending), func(move ir.Instr) bool { return !needs(next, move) })
		}
	}
	f.Code = p.code
}

// instruction processes one instruction. It makes the operands read the sources of pending moves,
// emits the pending moves whose sources the instruction overwrites, and then emits the instruction,
// or delays it if it is a move. A move from a parameter is not delayed, since Go may change the
// parameter during a yield.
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
	if remat, isRemat := p.Remat[in.A]; in.Op == ir.OpMove && (!isRemat || remat.Op == ir.OpConst) {
		p.pending = append(p.pending, in)
	} else {
		p.code = append(p.code, in)
	}
}

// flush emits the pending moves for which due returns true, and removes them from p.pending.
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

// removeDead removes the pure instructions whose results are never read.
func removeDead(f *ir.Func) {
	g := cfg.RenumberAndBuild(f)
	for _, b := range g.Blocks {
		for i, live := range g.Backward(b) {
			if in := &f.Code[i]; in.Op.Pure() && !live.Has(in.Dst) && !live.Has(in.Dst2) {
				*in = ir.Instr{Op: ir.OpNop}
			}
		}
	}
	f.RemoveNops()
}
