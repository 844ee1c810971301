package ir

import (
	"slices"

	"golang.org/x/tools/container/intsets"
)

// LowerYields rewrites each OpYield and OpCall as ordinary code: save the live
// variables in the frame, note the resume point, return or jump to the routine; and
// behind that point, load them again. The kernel then opens, and a routine ends, with
// a jump to the point that the frame names.
//
// It runs after register allocation, so that they cost the code around them
// nothing. The one variable that it adds is scratch, which the caller must give
// a register that holds nothing else.
func (f *Func) LowerYields() (scratch Value) {
	live := map[int][]int{}
	f.WalkLive(func(i int, set *intsets.Sparse) {
		if op := f.Code[i].Op; op == OpYield || op == OpCall {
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
	getResume := Instr{Op: OpLoad, Dst: scratch, Addr: resume}
	code := []Instr{getResume, {Op: OpBranch, Cond: Ne, A: scratch, Label: dispatch}}
	table := []Instr{{Op: OpLabel, Label: dispatch}}

	// One is pending at a time, so all of them save to the same words.
	shared := f.Frame.State.Len
	end := shared
	for i, in := range f.Code {
		leave := Instr{Op: OpReturn}
		switch in.Op {
		case OpYield:
		case OpCall:
			leave = Instr{Op: OpJump, Label: in.Label}
		case OpGoBack:
			code = append(code, getResume, Instr{Op: OpJump, Label: dispatch})
			continue
		default:
			code = append(code, in)
			continue
		}
		f.Frame.State.Len = shared
		save, restore := f.saveAndRestore(live[i])
		end = max(end, f.Frame.State.Len)

		point, label := len(table), f.NewLabel()
		table = append(table, Instr{Op: OpBranch, Cond: Eq, A: scratch, Imm: int64(point), Label: label})
		code = append(code, slices.Concat(save, setResume(point), []Instr{leave, {Op: OpLabel, Label: label}}, setResume(0), restore)...)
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
