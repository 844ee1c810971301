package regalloc

import (
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A saver is a routine that saves registers, yields or calls another routine, and restores
// them. All yields share one, and so do all the unlikely calls of each routine. Such a place
// then takes two instructions, however many variables are live there.
type saver struct {
	label     ir.Label
	registers registerSet
}

// A registerSet has a bit for each register.
type registerSet [classes]uint32

func (r *registerSet) add(s *segment) { r[s.class] |= 1 << s.register }

// callThroughSaver writes instruction i, which calls a routine or, without one, yields.
func (w *rewriter) callThroughSaver(b *block, i int, callee *flow.Routine) {
	if w.savers[callee] == nil {
		w.savers[callee] = &saver{label: w.NewLabel()}
	}
	s := w.savers[callee]
	for _, held := range b.segments {
		if held.from <= reading(i) && held.to > reading(i) {
			s.registers.add(held)
		}
	}
	w.emit(ir.Instr{Op: ir.OpCall, Label: s.label, Frequency: w.Code[i].Frequency})
}

func (w *rewriter) writeSavers() {
	for _, r := range w.Routines {
		if s := w.savers[r]; s != nil {
			for c, changed := range w.clobbered(r) {
				s.registers[c] &= changed
			}
			w.writeSaver(s, "keep the registers across a call", ir.Instr{Op: ir.OpCall, Label: w.Code[r.Entry.Start].Label})
		}
	}
	if s := w.savers[nil]; s != nil {
		resume, point := w.NewLabel(), w.scratch(general)
		w.writeSaver(s, "keep the registers across a return to Go", w.Suspend(1, resume)...)
		w.code = slices.Insert(w.code, 0,
			ir.Instr{Op: ir.OpLoad, Dst: point, Addr: ir.Addr{Field: w.Frame.Resume}},
			ir.Instr{Op: ir.OpBranch, Cond: ir.Ne, A: point, Label: resume})
	}
}

// clobbered returns the registers that a routine may change.
func (w *rewriter) clobbered(r *flow.Routine) (set registerSet) {
	if r.Yields {
		return registerSet{1<<mostRegisters - 1, 1<<mostRegisters - 1, 1<<mostRegisters - 1}
	}
	for id := range r.Blocks.All() {
		for _, s := range w.blocks[id].segments {
			set.add(s)
		}
	}
	return set
}

func (w *rewriter) writeSaver(s *saver, comment string, body ...ir.Instr) {
	w.emit(ir.Instr{Op: ir.OpLabel, Label: s.label})
	if s.registers != (registerSet{}) {
		w.emit(ir.Instr{Op: ir.OpComment, Text: comment})
	}
	var restore []ir.Instr
	for c := range classes {
		for left := s.registers[c]; left != 0; left &= left - 1 {
			register, slot := name(c, bits.TrailingZeros32(left)), w.Slot(kinds[c])
			w.emit(ir.Instr{Op: ir.OpStore, Addr: slot, A: register})
			restore = append(restore, ir.Instr{Op: ir.OpLoad, Dst: register, Addr: slot})
		}
	}
	w.emit(body...)
	w.emit(append(restore, ir.Instr{Op: ir.OpGoBack, Label: s.label})...)
}
