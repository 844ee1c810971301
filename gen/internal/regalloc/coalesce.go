package regalloc

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Coalesce removes each move whose two variables can be one, and leaves one kind of
// variable for each class of register. It also removes the instructions that make constants
// and parameters: each is then one variable with a recipe, which is loaded where it is needed.
func Coalesce(f *ir.Func, m Machine) {
	for v, k := range f.Kinds {
		f.Kinds[v] = kinds[m.classOf(k)]
	}
	shareRecipes(f)
	mergeVariables(f)
	postponeMoves(f)
	removeDead(f)
}

// mergeVariables goes through the moves, the most frequent first (Chaitin).
func mergeVariables(f *ir.Func) {
	g := flow.New(f)
	var moves []*ir.Instr
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == ir.OpMove && in.Dst != in.A {
			if _, remade := f.Recipes[in.A]; !remade {
				moves = append(moves, in)
			}
		}
	}
	slices.SortStableFunc(moves, func(a, b *ir.Instr) int { return cmp.Compare(b.Weight, a.Weight) })

	conflicts, merged := interference(g, moves), newPartition(len(f.Kinds))
	for _, in := range moves {
		kept, dropped := merged.find(in.Dst), merged.find(in.A)
		if len(conflicts[kept]) < len(conflicts[dropped]) {
			kept, dropped = dropped, kept
		}
		if kept != dropped && !slices.ContainsFunc(conflicts[dropped], func(v ir.Value) bool { return merged.find(v) == kept }) {
			merged[dropped], conflicts[kept] = kept, append(conflicts[kept], conflicts[dropped]...)
		}
	}
	for i := range f.Code {
		f.Code[i].Rename(merged.find)
	}
}

// shareRecipes gives equal recipes one variable. A variable that only ever gets one
// constant is that constant, and others get theirs by a move.
func shareRecipes(f *ir.Func) {
	defs := make([]int, len(f.Kinds))
	for i := range f.Code {
		for v := range f.Code[i].Defs() {
			defs[*v]++
		}
	}
	type key struct {
		op    ir.Op
		kind  ir.Kind
		bits  int64
		field *ir.Field
	}
	shared, names, recipes := map[key]ir.Value{}, make([]ir.Value, len(f.Kinds)), map[ir.Value]ir.Instr{}
	kept := f.Code[:0]
	for _, in := range f.Code {
		if in.Op == ir.OpMove && names[in.A] != 0 && recipes[names[in.A]].Op == ir.OpConst {
			in.Op, in.Imm, in.A = ir.OpConst, recipes[names[in.A]].Imm, 0
		}
		_, remade := f.Recipes[in.Dst]
		if !remade && in.Op != ir.OpConst {
			kept = append(kept, in)
			continue
		}
		k := key{in.Op, f.Kinds[in.Dst], in.Imm, in.Field}
		if shared[k] == 0 {
			shared[k] = f.NewValue(k.kind)
			recipes[shared[k]] = in
		}
		if defs[in.Dst] == 1 {
			names[in.Dst] = shared[k]
		} else {
			kept = append(kept, ir.Instr{Op: ir.OpMove, Dst: in.Dst, A: shared[k], Frequency: in.Frequency})
		}
	}
	f.Code, f.Recipes = kept, recipes
	names = append(names, make([]ir.Value, len(shared))...)
	for i := range f.Code {
		f.Code[i].Rename(func(v ir.Value) ir.Value { return cmp.Or(names[v], v) })
	}
}

// interference lists, for each variable, those that it must not be merged with. Only
// variables that a chain of moves connects could be, so no others are compared.
func interference(g *flow.Graph, moves []*ir.Instr) [][]ir.Value {
	connected := newPartition(len(g.Kinds))
	for _, in := range moves {
		connected[connected.find(in.Dst)] = connected.find(in.A)
	}
	members := make([][]ir.Value, len(g.Kinds))
	for v := range ir.Value(len(g.Kinds)) {
		if root := connected.find(v); root != v {
			if members[root] == nil {
				members[root] = []ir.Value{root}
			}
			members[root] = append(members[root], v)
		}
	}

	conflicts := make([][]ir.Value, len(g.Kinds))
	write := func(v ir.Value, in *ir.Instr, live flow.Variables) {
		for _, w := range members[connected.find(v)] {
			copied := in.Op == ir.OpMove && w == in.A
			if w != v && !copied && (live.Has(w) || in.Writes(w)) && !slices.Contains(conflicts[v], w) {
				conflicts[v], conflicts[w] = append(conflicts[v], w), append(conflicts[w], v)
			}
		}
	}
	for _, b := range g.Blocks {
		for i, live := range g.Backward(b) {
			in := &g.Code[i]
			for v := range in.Defs() {
				write(*v, in, live)
			}
			if in.Op == ir.OpCall {
				for v := range b.Callee.Writes.All() {
					write(v, in, live)
				}
			}
		}
	}
	return conflicts
}

// A partition is a union-find forest of variables. A root has the parent 0.
type partition []ir.Value

func newPartition(n int) partition { return make(partition, n) }

func (p partition) find(v ir.Value) ir.Value {
	if p[v] == 0 || p[v] == v {
		return v
	}
	p[v] = p.find(p[v])
	return p[v]
}
