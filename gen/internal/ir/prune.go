package ir

import "slices"

// prune drops labels that nothing jumps to, code that cannot be reached, and
// results that nothing reads.
func (f *Func) prune() {
	for before := -1; before != len(f.Code); {
		before = len(f.Code)
		read := make([]bool, len(f.Kinds))
		targeted := map[Label]bool{}
		for i := range f.Code {
			in := &f.Code[i]
			for _, v := range in.Uses() {
				read[*v] = true
			}
			if in.Op.Jumps() {
				targeted[in.Label] = true
			}
		}

		kept, reachable := f.Code[:0], true
		for _, in := range f.Code {
			if in.Op == OpLabel && targeted[in.Label] {
				reachable = true
			}
			unused := in.Op == OpLabel && !targeted[in.Label] ||
				in.Op.Pure() && !slices.ContainsFunc(in.Defs(), func(v *Value) bool { return read[*v] })
			if reachable && !unused {
				kept = append(kept, in)
				reachable = !in.Op.Stops()
			}
		}
		f.Code = kept
	}
}
