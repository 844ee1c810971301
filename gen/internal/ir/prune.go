package ir

import "slices"

// prune drops labels that nothing jumps to, code that cannot be reached, and
// results that lead to no effect.
func (f *Func) prune() {
	for before := -1; before != len(f.Code); {
		before = len(f.Code)
		targeted := make([]bool, f.labels+1)
		for i := range f.Code {
			if in := &f.Code[i]; in.Op.Jumps() || in.Op == OpCall {
				targeted[in.Label] = true
			}
		}

		kept, reachable := f.Code[:0], true
		for _, in := range f.Code {
			if in.Op == OpLabel {
				if !targeted[in.Label] {
					continue
				}
				reachable = true
				if last := len(kept) - 1; last >= 0 && kept[last].Op.Jumps() && kept[last].Label == in.Label {
					kept = kept[:last]
				} else if last >= 1 && kept[last].Op == OpJump && kept[last-1].Op.Jumps() && kept[last-1].Label == in.Label {
					// A branch over a jump is the opposite branch.
					opposite := Test{kept[last-1]}.Not().branch
					opposite.Label = kept[last].Label
					kept = append(kept[:last-1], opposite)
				}
			}
			if reachable {
				kept = append(kept, in)
				reachable = !in.Op.Stops()
			}
		}
		f.Code = kept
		needed := f.needed()
		f.Code = slices.DeleteFunc(f.Code, func(in Instr) bool { return !in.matters(needed) })
	}
}

// needed returns which variables an effect depends on.
func (f *Func) needed() []bool {
	needed := make([]bool, len(f.Kinds))
	for changed := true; changed; {
		changed = false
		for i := len(f.Code) - 1; i >= 0; i-- {
			if in := &f.Code[i]; in.matters(needed) {
				for _, v := range in.Uses() {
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
