package ir

import "slices"

// removeDeadCode removes unused labels, unreachable code, and instructions on whose results no side
// effect depends.
func (f *Func) removeDeadCode() {
	for before := -1; before != len(f.Code); {
		f.removeUnreachable()
		before = len(f.Code)
		needed := f.neededValues()
		f.Code = slices.DeleteFunc(f.Code, func(in Instr) bool { return !in.isNeeded(needed) })
	}
}

// RemoveNops removes each OpNop.
func (f *Func) RemoveNops() {
	f.Code = slices.DeleteFunc(f.Code, func(in Instr) bool { return in.Op == OpNop })
}

// removeUnreachable removes labels that nothing jumps to, unreachable code, and jumps to the next
// instruction. It also turns a branch over a jump into the opposite branch.
func (f *Func) removeUnreachable() {
	for before := -1; before != len(f.Code); {
		before = len(f.Code)
		targeted, kept := f.reachableLabels(), f.Code[:0]
		reachable := true
		for i := range f.Code {
			in := &f.Code[i]
			if in.Op == OpLabel {
				if !targeted[in.Label] {
					continue
				}
				reachable = true
				if last := len(kept) - 1; last >= 0 && kept[last].Op.Jumps() && kept[last].Label == in.Label {
					kept = kept[:last]
				} else if last >= 1 && kept[last].Op == OpJump && kept[last-1].Op.Branches() && kept[last-1].Label == in.Label {
					kept = append(kept[:last-1], kept[last-1].Opposite(kept[last].Label))
				}
			}
			if reachable {
				kept = append(kept, *in)
				reachable = !in.Op.NeverFallsThrough()
			}
		}
		f.Code = kept
	}
}

// reachableLabels reports, for each label, whether a reachable jump or call goes to it.
func (f *Func) reachableLabels() []bool {
	labelIndexes, targeted := f.labelIndexes(), make([]bool, f.Labels())
	visited := make([]bool, len(f.Code))
	for starts := []int{0}; len(starts) > 0; {
		i := starts[len(starts)-1]
		starts = starts[:len(starts)-1]
		for fallsThrough := true; fallsThrough && !visited[i]; i++ {
			in := &f.Code[i]
			if in.Op.Jumps() || in.Op == OpCall {
				targeted[in.Label], starts = true, append(starts, labelIndexes[in.Label])
			}
			visited[i], fallsThrough = true, !in.Op.NeverFallsThrough()
		}
	}
	return targeted
}

// labelIndexes returns the index in f.Code of each label's definition.
func (f *Func) labelIndexes() []int {
	labelIndexes := make([]int, f.Labels())
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == OpLabel {
			labelIndexes[in.Label] = i
		}
	}
	return labelIndexes
}

// neededValues reports, for each variable, whether some side effect depends on it.
func (f *Func) neededValues() []bool {
	needed := make([]bool, len(f.Kinds))
	for changed := true; changed; {
		changed = false
		for i := len(f.Code) - 1; i >= 0; i-- {
			if in := &f.Code[i]; in.isNeeded(needed) {
				for v := range in.Uses() {
					changed = changed || !needed[*v]
					needed[*v] = true
				}
			}
		}
	}
	return needed
}

// isNeeded reports whether the instruction has a side effect, or writes a needed variable.
func (in *Instr) isNeeded(needed []bool) bool {
	return !in.Op.Pure() || needed[in.Dst] || needed[in.Dst2]
}
