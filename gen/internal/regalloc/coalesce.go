package regalloc

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Coalesce removes each move whose source and destination can share a variable, delays the other
// moves, and removes dead code. It renumbers the variables, and gives all those of a register class
// the same kind. It also removes the instructions that define constants and parameters: each
// becomes one rematerializable variable, which the allocator loads where it is needed.
func Coalesce(f *ir.Func, m Machine) {
	for v, k := range f.Kinds {
		f.Kinds[v] = classKinds[m.classOf(k)]
	}
	mergeRematerializable(f)
	mergeVariables(f)
	postponeMoves(f)
	removeDead(f)
}

// mergeVariables merges the two variables of each move unless they interfere. It takes the most
// frequently run moves first, as in Chaitin's allocator. A merged move stays as a move of a
// variable to itself, which [postponeMoves] drops.
func mergeVariables(f *ir.Func) {
	g := cfg.RenumberAndBuild(f)
	var moves []*ir.Instr
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == ir.OpMove && in.Dst != in.A {
			if _, isRemat := f.Remat[in.A]; !isRemat {
				moves = append(moves, in)
			}
		}
	}
	slices.SortStableFunc(moves, func(a, b *ir.Instr) int { return cmp.Compare(b.Weight, a.Weight) })

	conflicts, merged := interference(g, moves), newUnionFind(len(f.Kinds))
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

// mergeRematerializable creates one variable for each distinct constant or parameter, and removes
// the instructions that define copies of them. A variable whose only definition is such an
// instruction is replaced by the shared variable. A variable with other definitions too gets a move
// from it.
func mergeRematerializable(f *ir.Func) {
	defCounts := make([]int, len(f.Kinds))
	for i := range f.Code {
		for v := range f.Code[i].Defs() {
			defCounts[*v]++
		}
	}
	type key struct {
		op    ir.Op
		kind  ir.Kind
		bits  int64
		field *ir.Field
	}
	// shared gives the one variable for each constant or parameter, and remats gives that
	// variable's instruction. replacements maps an old variable to the shared one, or to 0 if it
	// stays.
	shared, replacements, remats := map[key]ir.Value{}, make([]ir.Value, len(f.Kinds)), map[ir.Value]ir.Instr{}
	kept := f.Code[:0]
	for _, in := range f.Code {
		if in.Op == ir.OpMove && replacements[in.A] != 0 && remats[replacements[in.A]].Op == ir.OpConst {
			in.Op, in.Imm, in.A = ir.OpConst, remats[replacements[in.A]].Imm, 0
		}
		_, isRemat := f.Remat[in.Dst]
		if !isRemat && in.Op != ir.OpConst {
			kept = append(kept, in)
			continue
		}
		k := key{in.Op, f.Kinds[in.Dst], in.Imm, in.Field}
		if shared[k] == 0 {
			shared[k] = f.NewValue(k.kind)
			remats[shared[k]] = in
		}
		if defCounts[in.Dst] == 1 {
			replacements[in.Dst] = shared[k]
		} else {
			kept = append(kept, ir.Instr{Op: ir.OpMove, Dst: in.Dst, A: shared[k], Frequency: in.Frequency})
		}
	}
	f.Code, f.Remat = kept, remats
	replacements = append(replacements, make([]ir.Value, len(shared))...)
	for i := range f.Code {
		f.Code[i].Rename(func(v ir.Value) ir.Value { return cmp.Or(replacements[v], v) })
	}
}

// interference lists, for each variable, the variables that it must not be merged with. Only
// variables connected by a chain of moves are candidates for merging, so no other pairs are
// compared.
func interference(g *cfg.Graph, moves []*ir.Instr) [][]ir.Value {
	connected := newUnionFind(len(g.Kinds))
	for _, in := range moves {
		connected[connected.find(in.Dst)] = connected.find(in.A)
	}
	members := make([][]ir.Value, len(g.Kinds)) // by root, the variables of each connected set
	for v := range ir.Value(len(g.Kinds)) {
		if root := connected.find(v); root != v {
			if members[root] == nil {
				members[root] = []ir.Value{root}
			}
			members[root] = append(members[root], v)
		}
	}

	conflicts := make([][]ir.Value, len(g.Kinds))
	// write records the conflicts that arise where in writes v and the variables in live are live.
	write := func(v ir.Value, in *ir.Instr, live cfg.Variables) {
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

// A unionFind is a disjoint-set forest that holds each variable's parent. A root's parent is 0 or
// itself.
type unionFind []ir.Value

func newUnionFind(n int) unionFind { return make(unionFind, n) }

func (u unionFind) find(v ir.Value) ir.Value {
	if u[v] == 0 || u[v] == v {
		return v
	}
	u[v] = u.find(u[v])
	return u[v]
}
