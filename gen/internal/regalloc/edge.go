package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A stub is the code of a branch's edge, which lies behind the rest of the kernel.
type stub struct {
	label, target ir.Label
	code          []ir.Instr
}

// needsStub reports whether code on an edge can go neither at its start nor at its end.
func (a *allocator) needsStub(b *block, next *flow.Block) bool {
	return next == b.Target && a.Last(b.Block).Op.Branches() && len(next.Preds) > 1
}

// jump writes the jump or branch that ends a block, and the code of its edge.
func (w *rewriter) jump(b *block, in ir.Instr) {
	if in.Op.Branches() && !w.needsStub(b, b.Target) {
		w.emit(in)
		return
	}
	target := w.block(b.Target)
	switch code := w.edgeCode(b, target, b.targetStores); {
	case in.Op == ir.OpJump || len(code) == 0:
		w.emit(append(code, in)...)
	case target.loop != nil && target.loop.foot == b: // the branch is mostly taken
		out := w.NewLabel()
		w.emit(in.Opposite(out))
		w.emit(append(code, ir.Instr{Op: ir.OpJump, Label: in.Label}, ir.Instr{Op: ir.OpLabel, Label: out})...)
	default:
		in.Label = w.stubFor(code, in.Label)
		w.emit(in)
	}
}

// stubFor returns the label of a stub that runs code on the way to a target.
func (w *rewriter) stubFor(code []ir.Instr, target ir.Label) ir.Label {
	for _, i := range w.stubsTo[target] {
		if slices.Equal(w.stubs[i].code, code) {
			return w.stubs[i].label
		}
	}
	s := stub{w.NewLabel(), target, code}
	w.stubsTo[target], w.stubs = append(w.stubsTo[target], len(w.stubs)), append(w.stubs, s)
	return s.label
}

func (w *rewriter) writeStubs() {
	if len(w.stubs) > 0 {
		w.emit(ir.Instr{Op: ir.OpComment, Text: "branches that move registers on their way"})
	}
	for _, s := range w.stubs {
		w.emit(ir.Instr{Op: ir.OpLabel, Label: s.label})
		w.emit(s.code...)
		w.emit(ir.Instr{Op: ir.OpJump, Label: s.target})
	}
}

// edgeCode returns what takes the registers from the end of one block to the start of the next.
func (w *rewriter) edgeCode(from, to *block, stores []*segment) (code []ir.Instr) {
	frequency := ir.Frequency{Weight: min(from.Weight, to.Weight)}
	for _, s := range stores {
		code = append(code, w.store(s, frequency))
	}
	var (
		moves []move
		loads []ir.Instr
	)
	for _, s := range to.entry {
		if source := find(from.exit, s.variable); source == nil {
			loads = append(loads, w.load(s.variable, s.name(), frequency))
		} else if source.register != s.register {
			moves = append(moves, move{source.name(), s.name(), w.scratch(s.class)})
		}
	}
	return append(appendMoves(code, moves), loads...)
}

// A move is one of several between registers that take place at once.
type move struct{ from, to, scratch ir.Value }

// appendMoves orders moves so that none overwrites what another has yet to read.
func appendMoves(code []ir.Instr, moves []move) []ir.Instr {
	for len(moves) > 0 {
		i := slices.IndexFunc(moves, func(m move) bool {
			return !slices.ContainsFunc(moves, func(other move) bool { return other.from == m.to })
		})
		if i < 0 { // only cycles are left
			m := &moves[0]
			code = append(code, ir.Instr{Op: ir.OpMove, Dst: m.scratch, A: m.from})
			m.from = m.scratch
			continue
		}
		code = append(code, ir.Instr{Op: ir.OpMove, Dst: moves[i].to, A: moves[i].from})
		moves = slices.Delete(moves, i, i+1)
	}
	return code
}
