package purego

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// lowerYields rewrites each OpYield as ordinary code that saves the live variables in the frame,
// records a resume point and returns. After the resume point, the variables are loaded again. The
// kernel then begins with a jump to the resume point that the frame names, if any.
func lowerYields(f *ir.Func) {
	g, liveAfter := cfg.RenumberAndBuild(f), map[int][]ir.Value{} // keyed by each yield's index in f.Code
	for _, b := range g.Blocks {
		for i, set := range g.Backward(b) {
			if f.Code[i].Op == ir.OpYield {
				liveAfter[i] = slices.Collect(set.All())
			}
		}
	}
	if len(liveAfter) == 0 {
		return
	}

	point, dispatch, resume := f.NewValue(ir.KindInt), f.NewLabel(), ir.Addr{Field: f.Frame.Resume}
	code := []ir.Instr{{Op: ir.OpLoad, Dst: point, Addr: resume}, {Op: ir.OpBranch, Cond: ir.Ne, A: point, Label: dispatch}}
	dispatchCode := []ir.Instr{{Op: ir.OpLabel, Label: dispatch}}

	// Only one yield can be pending at a time, so all yields save to the same words.
	saveStart := f.Frame.State.Len
	saveEnd := saveStart
	for i, in := range f.Code {
		if in.Op != ir.OpYield {
			code = append(code, in)
			continue
		}
		f.Frame.State.Len = saveStart
		save, restore := saveAndRestore(f, liveAfter[i])
		saveEnd = max(saveEnd, f.Frame.State.Len)

		number, label := int64(len(dispatchCode)), f.NewLabel()
		dispatchCode = append(dispatchCode, ir.Instr{Op: ir.OpBranch, Cond: ir.Eq, A: point, Imm: number, Label: label})
		code = append(code, slices.Concat(save, f.Suspend(number, label), restore)...)
	}
	f.Frame.State.Len = saveEnd

	// The last resume point needs no test.
	last := &dispatchCode[len(dispatchCode)-1]
	*last = ir.Instr{Op: ir.OpJump, Label: last.Label}
	f.Code = slices.Concat(code, dispatchCode)
}

// saveAndRestore reserves a slot in the frame for each live variable, and returns the code that
// stores the variables and the code that loads them again. Constants and parameters need no slot,
// since they are recomputed.
func saveAndRestore(f *ir.Func, live []ir.Value) (save, restore []ir.Instr) {
	for _, v := range live {
		if remat, ok := f.Remat[v]; ok {
			restore = append(restore, remat)
			continue
		}
		slot := f.NewSlot(f.Kinds[v])
		save = append(save, ir.Instr{Op: ir.OpStore, Addr: slot, A: v})
		restore = append(restore, ir.Instr{Op: ir.OpLoad, Dst: v, Addr: slot})
	}
	return save, restore
}
