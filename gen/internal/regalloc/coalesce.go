package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// coalesce removes each move whose two variables can be one. Variables of
// different kinds stay apart, as the back ends choose instructions by kind.
func coalesce(f *ir.Func, m Machine) {
	g := interference(f, m)
	mergedInto := make([]ir.Value, len(f.Kinds))
	find := func(v ir.Value) ir.Value {
		for mergedInto[v] != 0 {
			v = mergedInto[v]
		}
		return v
	}
	for _, in := range f.Code {
		if in.Op != ir.OpMove {
			continue
		}
		dst, src := find(in.Dst), find(in.A)
		if _, remade := f.Recipes[src]; remade || dst == src || f.Kinds[dst] != f.Kinds[src] || g[dst].Has(int(src)) {
			continue
		}
		mergedInto[src] = dst
		for _, w := range g.neighbours(int(src)) {
			g.join(int(dst), w)
		}
	}

	for i := range f.Code {
		for _, v := range append(f.Code[i].Uses(), f.Code[i].Defs()...) {
			*v = find(*v)
		}
	}
	f.Code = slices.DeleteFunc(f.Code, func(in ir.Instr) bool { return in.Op == ir.OpMove && in.Dst == in.A })
}
