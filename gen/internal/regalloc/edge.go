package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A stub holds the code of a split edge. It is placed after the rest of the kernel, and ends in a
// jump to the edge's target.
type stub struct {
	label, target ir.Label
	code          []ir.Instr
}

// needsStub reports whether the edge from b to next is critical, so that its code can go neither at
// the end of b nor at the start of next.
func (a *allocator) needsStub(b *block, next *cfg.Block) bool {
	return next == b.Target && a.Last(b.Block).Op.Branches() && len(next.Preds) > 1
}

// jump writes in, the jump or branch that ends b, and the code of the edge to its target. If a
// branch's target has no other predecessor, rewriteBlock puts the edge's code at the start of that
// target instead.
func (w *rewriter) jump(b *block, in ir.Instr) {
	if in.Op.Branches() && !w.needsStub(b, b.Target) {
		w.emit(in)
		return
	}
	target := w.block(b.Target)
	switch code := w.edgeCode(b, target, b.jumpStores); {
	case in.Op == ir.OpJump || len(code) == 0:
		w.emit(append(code, in)...)
	case target.loop != nil && target.loop.latch == b: // a back edge is mostly taken, so keep its code in line
		out := w.NewLabel()
		w.emit(in.Opposite(out))
		w.emit(append(code, ir.Instr{Op: ir.OpJump, Label: in.Label}, ir.Instr{Op: ir.OpLabel, Label: out})...)
	default:
		in.Label = w.stubFor(code, in.Label)
		w.emit(in)
	}
}

// stubFor returns the label of a stub that runs code and jumps to target. Equal stubs are shared.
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
		w.emit(ir.Instr{Op: ir.OpComment, Text: "split edges, which move registers"})
	}
	for _, s := range w.stubs {
		w.emit(ir.Instr{Op: ir.OpLabel, Label: s.label})
		w.emit(s.code...)
		w.emit(ir.Instr{Op: ir.OpJump, Label: s.target})
	}
}

// edgeCode returns the code for the edge between two blocks: the given spill stores, and then the
// moves and loads that put each variable into the register where the successor expects it.
func (w *rewriter) edgeCode(from, to *block, stores []*interval) (code []ir.Instr) {
	frequency := ir.Frequency{Weight: min(from.Weight, to.Weight)}
	for _, iv := range stores {
		code = append(code, w.store(iv, frequency))
	}
	var (
		moves []parallelMove
		loads []ir.Instr
	)
	for _, iv := range to.entry {
		if source := intervalOf(from.exit, iv.variable); source == nil {
			loads = append(loads, w.load(iv.variable, iv.registerVar(), frequency))
		} else if source.register != iv.register {
			moves = append(moves, parallelMove{source.registerVar(), iv.registerVar(), w.scratch(iv.class)})
		}
	}
	return append(sequenceMoves(code, moves), loads...)
}

// A parallelMove is one of a set of register moves that must appear to happen simultaneously.
type parallelMove struct{ from, to, scratch ir.Value }

// sequenceMoves appends moves to code in an order in which none overwrites a register that another
// has yet to read. It breaks cycles through the scratch register.
func sequenceMoves(code []ir.Instr, moves []parallelMove) []ir.Instr {
	for len(moves) > 0 {
		i := slices.IndexFunc(moves, func(m parallelMove) bool {
			return !slices.ContainsFunc(moves, func(other parallelMove) bool { return other.from == m.to })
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
