package regalloc

import (
	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A rewriter writes a kernel's code in terms of registers.
type rewriter struct {
	*allocator
	slots    *slotAllocator
	current  []*interval // each variable's latest interval
	code     []ir.Instr
	stubs    []stub
	stubsTo  map[ir.Label][]int            // the indexes in stubs of those that jump to each label
	wrappers map[*cfg.Routine]*saveWrapper // by callee; the wrapper for yields has the key nil
}

// registerVar returns the variable that stands for a register in the rewritten code.
func registerVar(c class, register int) ir.Value {
	return ir.InMemory + 1 + ir.Value(int(c)*maxRegisters+register)
}

func (iv *interval) registerVar() ir.Value { return registerVar(iv.class, iv.register) }

func (a *allocator) scratch(c class) ir.Value { return registerVar(c, a.machine.bank(c).Scratch) }

// rewrite replaces the kernel's code and variables, lowers its yields and calls, and returns the
// register number of each new variable.
func (a *allocator) rewrite() []int {
	w := &rewriter{
		allocator: a, slots: newSlotAllocator(a), current: make([]*interval, len(a.Kinds)), code: make([]ir.Instr, 0, 3*len(a.Code)/2),
		stubsTo: map[ir.Label][]int{}, wrappers: map[*cfg.Routine]*saveWrapper{},
	}
	for id := range a.blocks {
		w.rewriteBlock(&a.blocks[id])
	}
	w.writeStubs()
	w.writeWrappers()

	a.Code, a.Kinds, a.Remat = w.code, a.Kinds[:ir.InMemory+1], nil
	registers := make([]int, len(a.Kinds))
	for _, k := range classKinds {
		for r := range maxRegisters {
			a.Kinds, registers = append(a.Kinds, k), append(registers, r)
		}
	}
	a.LowerCalls(a.scratch(general))
	a.CleanUp()
	return registers
}

func (w *rewriter) emit(code ...ir.Instr) { w.code = append(w.code, code...) }

// rewriteBlock emits b's instructions with their spill code, and the code of its edges.
func (w *rewriter) rewriteBlock(b *block) {
	unstarted := b.intervals
	// start opens the intervals that begin at or before a position, and emits their loads and
	// stores.
	start := func(at position) {
		for ; len(unstarted) > 0 && unstarted[0].from <= at; unstarted = unstarted[1:] {
			iv := unstarted[0]
			w.current[iv.variable] = iv
			if iv.origin == loaded {
				w.emit(w.load(iv.variable, iv.registerVar(), b.Frequency))
			} else if iv.storeAtStart {
				w.emit(w.store(iv, b.Frequency))
			}
		}
	}

	first := b.Start
	if w.Code[first].Op == ir.OpLabel {
		w.emit(w.Code[first])
		first++
	}
	// If only one branch leads here, the code of its edge goes at the start of this block.
	if len(b.Preds) == 1 && w.Last(b.Preds[0]).Op.Branches() && b.Preds[0].Target == b.Block {
		pred := w.block(b.Preds[0])
		w.emit(w.edgeCode(pred, b, pred.jumpStores)...)
	}
	start(before(b.Start))
	for i := first; i < b.End; i++ {
		start(reading(i))
		w.instruction(b, i, unstarted)
		start(writing(i))
	}
	if b.Next != nil {
		w.emit(w.edgeCode(b, w.block(b.Next), b.fallthroughStores)...)
	}
}

// instruction rewrites instruction i of b. The list unstarted holds b's intervals that have not
// started yet, beginning with the intervals of the instruction's results.
func (w *rewriter) instruction(b *block, i int, unstarted []*interval) {
	in := w.Code[i]
	var folded ir.Value // the operand that is not in a register, if any
	for v := range in.Uses() {
		if iv := w.current[*v]; iv != nil && iv.from <= reading(i) && reading(i) <= iv.to {
			*v = iv.registerVar()
		} else {
			folded, *v = *v, ir.InMemory
		}
	}
	if in.Op == ir.OpMove {
		w.move(in, folded, len(unstarted) > 0 && unstarted[0].from == writing(i), unstarted)
		return
	}
	if folded != 0 {
		in.Folded = new(w.load(folded, ir.InMemory, in.Frequency))
	}
	for v := range in.Defs() {
		*v, unstarted = unstarted[0].registerVar(), unstarted[1:]
	}
	switch {
	case in.Op.Jumps():
		w.jump(b, in)
	case in.Op == ir.OpYield:
		w.callThroughWrapper(b, i, nil)
	case in.Op == ir.OpCall && preservesRegisters(&in):
		w.callThroughWrapper(b, i, b.Callee)
	default:
		w.emit(in)
	}
}

// move rewrites a move, whose operand has already been replaced. sourceInMemory is the original
// source variable if that is not in a register, and otherwise 0. If toRegister is true, the
// destination is the register of unstarted[0]. Otherwise it is the spill slot of in.Dst, and a
// source that is not in a register must be a small constant.
func (w *rewriter) move(in ir.Instr, sourceInMemory ir.Value, toRegister bool, unstarted []*interval) {
	switch {
	case !toRegister:
		store := ir.Instr{Op: ir.OpStore, Addr: w.slots.of(in.Dst), A: in.A, Frequency: in.Frequency}
		if sourceInMemory != 0 {
			store.A, store.Imm = 0, w.remat[sourceInMemory].Imm
		}
		w.emit(store)
	case sourceInMemory != 0:
		w.emit(w.load(sourceInMemory, unstarted[0].registerVar(), in.Frequency))
	case in.A != unstarted[0].registerVar():
		in.Dst = unstarted[0].registerVar()
		w.emit(in)
	}
}

// load returns the instruction that reloads or rematerializes v into register.
func (w *rewriter) load(v, register ir.Value, f ir.Frequency) ir.Instr {
	if remat := w.remat[v]; remat != nil {
		return ir.Instr{Op: remat.Op, Dst: register, Imm: remat.Imm, Addr: remat.Addr, Frequency: f}
	}
	return ir.Instr{Op: ir.OpLoad, Dst: register, Addr: w.slots.of(v), Frequency: f}
}

// store returns the instruction that spills iv's value to its slot.
func (w *rewriter) store(iv *interval, f ir.Frequency) ir.Instr {
	return ir.Instr{Op: ir.OpStore, Addr: w.slots.of(iv.variable), A: iv.registerVar(), Frequency: f}
}
