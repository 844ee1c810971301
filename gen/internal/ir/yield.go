package ir

import "golang.org/x/tools/container/intsets"

// LowerYields rewrites each OpYield as ordinary code: save the live variables
// in the frame, note the resume point, return; and behind that point, load them
// again. The kernel then opens with a jump to the point that the frame names.
//
// It runs after register allocation, so that a yield costs the code around it
// nothing. The one variable that it adds is scratch, which the caller must give
// a register that holds nothing else.
func (f *Func) LowerYields() (scratch Value) {
	live := map[int][]int{}
	f.WalkLive(func(i int, set *intsets.Sparse) {
		if f.Code[i].Op == OpYield {
			live[i] = set.AppendTo(nil)
		}
	})
	scratch = f.NewValue(KindInt)
	if len(live) == 0 {
		return scratch
	}

	resume := Addr{Field: f.Frame.Resume}
	setResume := func(point int) []Instr {
		return []Instr{{Op: OpConst, Dst: scratch, Imm: int64(point)}, {Op: OpStore, Addr: resume, A: scratch}}
	}
	dispatch := f.NewLabel()
	code := []Instr{{Op: OpLoad, Dst: scratch, Addr: resume}, {Op: OpBranch, Cond: Ne, A: scratch, Label: dispatch}}
	table := []Instr{{Op: OpLabel, Label: dispatch}}

	// One yield is pending at a time, so all of them save to the same words.
	shared := f.Frame.State.Len
	end := shared
	for i, in := range f.Code {
		if in.Op != OpYield {
			code = append(code, in)
			continue
		}
		f.Frame.State.Len = shared
		save, restore := f.saveAndRestore(live[i])
		end = max(end, f.Frame.State.Len)

		point, label := len(table), f.NewLabel()
		table = append(table, Instr{Op: OpBranch, Cond: Eq, A: scratch, Imm: int64(point), Label: label})
		code = append(code, save...)
		code = append(code, setResume(point)...)
		code = append(code, Instr{Op: OpReturn}, Instr{Op: OpLabel, Label: label})
		code = append(code, setResume(0)...)
		code = append(code, restore...)
	}
	f.Frame.State.Len = end

	last := &table[len(table)-1]
	*last = Instr{Op: OpJump, Label: last.Label}
	code = append(code, table...)
	f.Code = code
	return scratch
}

func (f *Func) saveAndRestore(live []int) (save, restore []Instr) {
	for _, id := range live {
		v := Value(id)
		if recipe, ok := f.Recipes[v]; ok {
			restore = append(restore, recipe)
			continue
		}
		slot := f.Slot(f.Kinds[v])
		save = append(save, Instr{Op: OpStore, Addr: slot, A: v})
		restore = append(restore, Instr{Op: OpLoad, Dst: v, Addr: slot})
	}
	return save, restore
}
