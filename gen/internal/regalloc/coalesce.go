package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// coalesce removes each move whose two variables can be one. Variables of
// different kinds stay apart, as the back ends choose instructions by kind. So do
// those of which only one is confined to code that is out of line.
func coalesce(f *ir.Func, m Machine) {
	g := interference(f, m)
	mergedInto := make([]ir.Value, len(f.Kinds))
	find := func(v ir.Value) ir.Value {
		for mergedInto[v] != 0 {
			v = mergedInto[v]
		}
		return v
	}
	// Each variable's vertex in the graph. Two variables take the vertex with more
	// edges, or a chain of moves would copy the same edges at every link.
	vertex := make([]int, len(f.Kinds))
	for v := range vertex {
		vertex[v] = v
	}
	inLine := occurInLine(f)
	for _, in := range f.Code {
		if in.Op != ir.OpMove || inLine.Has(int(in.Dst)) != inLine.Has(int(in.A)) {
			continue
		}
		dst, src := find(in.Dst), find(in.A)
		kept, dropped := vertex[dst], vertex[src]
		if _, remade := f.Recipes[src]; remade || dst == src || f.Kinds[dst] != f.Kinds[src] || g[kept].Has(dropped) {
			continue
		}
		if g[kept].Len() < g[dropped].Len() {
			kept, dropped = dropped, kept
		}
		mergedInto[src], vertex[dst] = dst, kept
		for _, w := range g.neighbours(dropped) {
			g.join(kept, w)
		}
	}

	for i := range f.Code {
		for _, v := range append(f.Code[i].Uses(), f.Code[i].Defs()...) {
			*v = find(*v)
		}
	}
	f.Code = slices.DeleteFunc(f.Code, func(in ir.Instr) bool { return in.Op == ir.OpMove && in.Dst == in.A })
}
