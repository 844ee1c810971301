package ir

import "golang.org/x/tools/container/intsets"

// WalkLive visits the instructions from last to first, each with the set of
// variables whose values are still needed after it. The visitor must not keep
// or change the set.
func (f *Func) WalkLive(visit func(i int, live *intsets.Sparse)) {
	atLabel := make([]intsets.Sparse, f.labels+1)
	sweep := func(visit func(int, *intsets.Sparse)) (changed bool) {
		var live intsets.Sparse
		for i := len(f.Code) - 1; i >= 0; i-- {
			in := &f.Code[i]
			if in.Op.Stops() {
				live.Clear()
			}
			if in.Op.Jumps() {
				live.UnionWith(&atLabel[in.Label])
			}
			visit(i, &live)
			for _, v := range in.Defs() {
				live.Remove(int(*v))
			}
			for _, v := range in.Uses() {
				live.Insert(int(*v))
			}
			if in.Op == OpLabel && !live.Equals(&atLabel[in.Label]) {
				atLabel[in.Label].Copy(&live)
				changed = true
			}
		}
		return changed
	}
	for changed := true; changed; {
		changed = sweep(func(int, *intsets.Sparse) {})
	}
	sweep(visit)
}
