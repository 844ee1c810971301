package regalloc

import (
	"maps"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A saver is a routine that saves registers, yields or calls another routine, and restores
// them. All yields share one, and so do all the unlikely calls of each routine. Such a place
// then takes two instructions, however many variables are live there.
type saver struct {
	label ir.Label
	// holds has each register that some place needs kept, and its variable if that is the same at all.
	holds map[ir.Value]ir.Value
}

// callThroughSaver writes instruction i, which calls a routine or, without one, yields.
func (w *rewriter) callThroughSaver(b *block, i int, callee *flow.Routine) {
	if w.savers[callee] == nil {
		w.savers[callee] = &saver{w.NewLabel(), map[ir.Value]ir.Value{}}
	}
	s := w.savers[callee]
	for _, held := range b.segments {
		if held.from > reading(i) || held.to <= reading(i) {
			continue
		}
		if v, known := s.holds[held.name()]; known && v != held.variable {
			s.holds[held.name()] = 0
		} else {
			s.holds[held.name()] = held.variable
		}
	}
	w.emit(ir.Instr{Op: ir.OpCall, Label: s.label, Frequency: w.Code[i].Frequency})
}

func (w *rewriter) writeSavers() {
	for _, r := range w.Routines {
		if s := w.savers[r]; s != nil {
			changed := w.registersOf(r)
			maps.DeleteFunc(s.holds, func(register, _ ir.Value) bool { return !r.Yields && !changed.Has(register) })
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

// registersOf returns the registers that a routine uses.
func (w *rewriter) registersOf(r *flow.Routine) flow.Variables {
	used := flow.NewSet[ir.Value](int(name(classes, 0)))
	for id := range r.Blocks.All() {
		for _, s := range w.blocks[id].segments {
			used.Add(s.name())
		}
	}
	return used
}

func (w *rewriter) writeSaver(s *saver, comment string, body ...ir.Instr) {
	w.emit(ir.Instr{Op: ir.OpLabel, Label: s.label}, ir.Instr{Op: ir.OpComment, Text: comment})
	var restore []ir.Instr
	for _, c := range []class{general, mask, vector} { // the small slots together, without padding
		for _, r := range w.machine.bank(c).Registers {
			register := name(c, r)
			switch v, kept := s.holds[register]; {
			case !kept:
			case w.recipes[v] != nil:
				restore = append(restore, w.load(v, register, ir.Frequency{}))
			default:
				slot := w.Slot(kinds[c])
				w.emit(ir.Instr{Op: ir.OpStore, Addr: slot, A: register})
				restore = append(restore, ir.Instr{Op: ir.OpLoad, Dst: register, Addr: slot})
			}
		}
	}
	w.emit(body...)
	w.emit(append(restore, ir.Instr{Op: ir.OpGoBack, Label: s.label})...)
}
