package ir

import "slices"

// prune drops labels that nothing jumps to, code that cannot be reached, and
// results that lead to no effect.
func (f *Func) prune() {
	for before := -1; before != len(f.Code); {
		f.pruneJumps()
		before = len(f.Code)
		needed := f.needed()
		f.Code = slices.DeleteFunc(f.Code, func(in Instr) bool { return !in.matters(needed) })
	}
}

// Compact removes each OpNothing.
func (f *Func) Compact() {
	f.Code = slices.DeleteFunc(f.Code, func(in Instr) bool { return in.Op == OpNothing })
}

// pruneJumps drops labels that nothing jumps to, code that cannot be reached, and jumps to
// the next instruction.
func (f *Func) pruneJumps() {
	for before := -1; before != len(f.Code); {
		before = len(f.Code)
		targeted, kept := f.targets(), f.Code[:0]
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
					kept = append(kept[:last-1], kept[last-1].Opposite(kept[last].Label)) // for a branch over a jump
				}
			}
			if reachable {
				kept = append(kept, *in)
				reachable = !in.Op.Stops()
			}
		}
		f.Code = kept
	}
}

// targets returns the labels to which control can go, starting from the top.
func (f *Func) targets() []bool {
	places, targeted := f.places(), make([]bool, f.Labels())
	visited := make([]bool, len(f.Code))
	for starts := []int{0}; len(starts) > 0; {
		i := starts[len(starts)-1]
		starts = starts[:len(starts)-1]
		for goesOn := true; goesOn && !visited[i]; i++ {
			in := &f.Code[i]
			if in.Op.Jumps() || in.Op == OpCall {
				targeted[in.Label], starts = true, append(starts, places[in.Label])
			}
			visited[i], goesOn = true, !in.Op.Stops()
		}
	}
	return targeted
}

// places returns where each label is in the code.
func (f *Func) places() []int {
	places := make([]int, f.Labels())
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == OpLabel {
			places[in.Label] = i
		}
	}
	return places
}

// needed returns which variables an effect depends on.
func (f *Func) needed() []bool {
	needed := make([]bool, len(f.Kinds))
	for changed := true; changed; {
		changed = false
		for i := len(f.Code) - 1; i >= 0; i-- {
			if in := &f.Code[i]; in.matters(needed) {
				for v := range in.Uses() {
					changed = changed || !needed[*v]
					needed[*v] = true
				}
			}
		}
	}
	return needed
}

func (in *Instr) matters(needed []bool) bool {
	return !in.Op.Pure() || needed[in.Dst] || needed[in.Dst2]
}
