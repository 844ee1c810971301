package regalloc

import (
	"maps"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A saveWrapper is a generated routine that saves registers, yields or calls another routine, and
// then restores the registers. All yields share one wrapper, and so do all the unlikely calls of
// each routine. A call site then takes two instructions, however many variables are live there.
type saveWrapper struct {
	label ir.Label
	// saved has a key for each register (as its registerVar) that is live at some call site. The
	// value is the variable in that register if it is the same at all those sites, and otherwise 0.
	saved map[ir.Value]ir.Value
}

// callThroughWrapper rewrites instruction i as a call of a wrapper. The instruction is a call of
// callee, or a yield if callee is nil.
func (w *rewriter) callThroughWrapper(b *block, i int, callee *cfg.Routine) {
	if w.wrappers[callee] == nil {
		w.wrappers[callee] = &saveWrapper{w.NewLabel(), map[ir.Value]ir.Value{}}
	}
	s := w.wrappers[callee]
	for _, iv := range b.intervals {
		if iv.from > reading(i) || iv.to <= reading(i) {
			continue
		}
		if v, known := s.saved[iv.registerVar()]; known && v != iv.variable {
			s.saved[iv.registerVar()] = 0
		} else {
			s.saved[iv.registerVar()] = iv.variable
		}
	}
	w.emit(ir.Instr{Op: ir.OpCall, Label: s.label, Frequency: w.Code[i].Frequency})
}

// writeWrappers writes all wrappers. If the kernel yields, it also inserts the jump to the resume
// point at the kernel's start.
func (w *rewriter) writeWrappers() {
	for _, r := range w.Routines {
		if s := w.wrappers[r]; s != nil {
			changed := w.registersOf(r)
			maps.DeleteFunc(s.saved, func(register, _ ir.Value) bool { return !r.Yields && !changed.Has(register) })
			w.writeWrapper(s, "save the registers across a call", ir.Instr{Op: ir.OpCall, Label: w.Code[r.Entry.Start].Label})
		}
	}
	if s := w.wrappers[nil]; s != nil {
		resume, point := w.NewLabel(), w.scratch(general)
		w.writeWrapper(s, "save the registers across a return to Go", w.Suspend(1, resume)...)
		w.code = slices.Insert(w.code, 0,
			ir.Instr{Op: ir.OpLoad, Dst: point, Addr: ir.Addr{Field: w.Frame.Resume}},
			ir.Instr{Op: ir.OpBranch, Cond: ir.Ne, A: point, Label: resume})
	}
}

// registersOf returns the registers that a routine uses, each as its registerVar.
func (w *rewriter) registersOf(r *cfg.Routine) cfg.Variables {
	used := cfg.NewSet[ir.Value](int(registerVar(classCount, 0)))
	for id := range r.Blocks.All() {
		for _, iv := range w.blocks[id].intervals {
			used.Add(iv.registerVar())
		}
	}
	return used
}

// writeWrapper writes one wrapper around body. Rematerializable values are recomputed, not saved.
func (w *rewriter) writeWrapper(s *saveWrapper, comment string, body ...ir.Instr) {
	w.emit(ir.Instr{Op: ir.OpLabel, Label: s.label}, ir.Instr{Op: ir.OpComment, Text: comment})
	var restore []ir.Instr
	for _, c := range []class{general, mask, vector} { // keeps the one-word slots together, which avoids padding
		for _, r := range w.machine.bank(c).Registers {
			register := registerVar(c, r)
			switch v, kept := s.saved[register]; {
			case !kept:
			case w.remat[v] != nil:
				restore = append(restore, w.load(v, register, ir.Frequency{}))
			default:
				slot := w.NewSlot(classKinds[c])
				w.emit(ir.Instr{Op: ir.OpStore, Addr: slot, A: register})
				restore = append(restore, ir.Instr{Op: ir.OpLoad, Dst: register, Addr: slot})
			}
		}
	}
	w.emit(body...)
	w.emit(append(restore, ir.Instr{Op: ir.OpRoutineReturn, Label: s.label})...)
}
