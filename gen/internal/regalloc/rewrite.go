package regalloc

import (
	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A rewriter writes a kernel's code in terms of registers.
type rewriter struct {
	*allocator
	slots   *slots
	current []*segment // the latest of each variable
	code    []ir.Instr
	stubs   []stub
	stubsTo map[ir.Label][]int
	savers  map[*flow.Routine]*saver // that of yields has the key nil
}

// name returns the variable that stands for a register in the new code.
func name(c class, register int) ir.Value {
	return ir.InMemory + 1 + ir.Value(int(c)*mostRegisters+register)
}

func (s *segment) name() ir.Value { return name(s.class, s.register) }

func (a *allocator) scratch(c class) ir.Value { return name(c, a.machine.bank(c).Scratch) }

// rewrite replaces the kernel's code and variables, and returns the register of each.
func (a *allocator) rewrite() []int {
	w := &rewriter{
		allocator: a, slots: newSlots(a), current: make([]*segment, len(a.Kinds)), code: make([]ir.Instr, 0, 3*len(a.Code)/2),
		stubsTo: map[ir.Label][]int{}, savers: map[*flow.Routine]*saver{},
	}
	for id := range a.blocks {
		w.rewriteBlock(&a.blocks[id])
	}
	w.writeStubs()
	w.writeSavers()

	a.Code, a.Kinds, a.Recipes = w.code, a.Kinds[:ir.InMemory+1], nil
	registers := make([]int, len(a.Kinds))
	for _, k := range kinds {
		for r := range mostRegisters {
			a.Kinds, registers = append(a.Kinds, k), append(registers, r)
		}
	}
	a.LowerCalls(a.scratch(general))
	a.Tidy()
	return registers
}

func (w *rewriter) emit(code ...ir.Instr) { w.code = append(w.code, code...) }

func (w *rewriter) rewriteBlock(b *block) {
	pending := b.segments
	// start begins the segments up to a position, with their loads and stores.
	start := func(at position) {
		for ; len(pending) > 0 && pending[0].from <= at; pending = pending[1:] {
			s := pending[0]
			w.current[s.variable] = s
			if s.origin == loaded {
				w.emit(w.load(s.variable, s.name(), b.Frequency))
			} else if s.stores {
				w.emit(w.store(s, b.Frequency))
			}
		}
	}

	first := b.Start
	if w.Code[first].Op == ir.OpLabel {
		w.emit(w.Code[first])
		first++
	}
	if len(b.Preds) == 1 && w.Last(b.Preds[0]).Op.Branches() && b.Preds[0].Target == b.Block {
		pred := w.block(b.Preds[0])
		w.emit(w.edgeCode(pred, b, pred.targetStores)...)
	}
	start(before(b.Start))
	for i := first; i < b.End; i++ {
		start(reading(i))
		w.instruction(b, i, pending)
		start(writing(i))
	}
	if b.Next != nil {
		w.emit(w.edgeCode(b, w.block(b.Next), b.nextStores)...)
	}
}

// instruction writes one instruction. The segments of its results are the first of those to come.
func (w *rewriter) instruction(b *block, i int, coming []*segment) {
	in := w.Code[i]
	var folded ir.Value
	for v := range in.Uses() {
		if s := w.current[*v]; s != nil && s.from <= reading(i) && reading(i) <= s.to {
			*v = s.name()
		} else {
			folded, *v = *v, ir.InMemory
		}
	}
	if in.Op == ir.OpMove {
		w.move(in, folded, len(coming) > 0 && coming[0].from == writing(i), coming)
		return
	}
	if folded != 0 {
		in.Source = new(w.load(folded, ir.InMemory, in.Frequency))
	}
	for v := range in.Defs() {
		*v, coming = coming[0].name(), coming[1:]
	}
	switch {
	case in.Op.Jumps():
		w.jump(b, in)
	case in.Op == ir.OpYield:
		w.callThroughSaver(b, i, nil)
	case in.Op == ir.OpCall && preserves(&in):
		w.callThroughSaver(b, i, b.Callee)
	default:
		w.emit(in)
	}
}

// move writes a move, either end of which may be in no register.
func (w *rewriter) move(in ir.Instr, source ir.Value, toRegister bool, coming []*segment) {
	switch {
	case !toRegister:
		store := ir.Instr{Op: ir.OpStore, Addr: w.slots.of(in.Dst), A: in.A, Frequency: in.Frequency}
		if source != 0 {
			store.A, store.Imm = 0, w.recipes[source].Imm
		}
		w.emit(store)
	case source != 0:
		w.emit(w.load(source, coming[0].name(), in.Frequency))
	case in.A != coming[0].name():
		in.Dst = coming[0].name()
		w.emit(in)
	}
}

func (w *rewriter) load(v, register ir.Value, f ir.Frequency) ir.Instr {
	if recipe := w.recipes[v]; recipe != nil {
		return ir.Instr{Op: recipe.Op, Dst: register, Imm: recipe.Imm, Addr: recipe.Addr, Frequency: f}
	}
	return ir.Instr{Op: ir.OpLoad, Dst: register, Addr: w.slots.of(v), Frequency: f}
}

func (w *rewriter) store(s *segment, f ir.Frequency) ir.Instr {
	return ir.Instr{Op: ir.OpStore, Addr: w.slots.of(s.variable), A: s.name(), Frequency: f}
}
