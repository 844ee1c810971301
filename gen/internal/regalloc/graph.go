package regalloc

import (
	"cmp"
	"slices"

	"golang.org/x/tools/container/intsets"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A graph joins the variables that cannot share a register.
type graph []intsets.Sparse

func (g graph) join(v, w int) {
	g[v].Insert(w)
	g[w].Insert(v)
}

func (g graph) neighbours(v int) []int { return g[v].AppendTo(nil) }

func interference(f *ir.Func, m Machine) graph {
	g := make(graph, len(f.Kinds))
	var others []int
	f.WalkLive(func(i int, live *intsets.Sparse) {
		in := &f.Code[i]
		others = live.AppendTo(others[:0])
		if in.Dst2 != 0 {
			others = append(others, int(in.Dst2))
		}
		for _, dst := range in.Defs() {
			// A copy may share with its source, unless the source is a
			// parameter: that one changes when Go changes it during a yield.
			_, remade := f.Recipes[in.A]
			for _, w := range others {
				same := w == int(*dst) || in.Op == ir.OpMove && w == int(in.A) && !remade
				if !same && m.classOf(f.Kinds[w]) == m.classOf(f.Kinds[*dst]) {
					g.join(int(*dst), w)
				}
			}
		}
	})
	return g
}

// order takes the variables with a cost out of the graph one at a time, those
// that are sure of a colour first. When there is none, it takes the cheapest.
// Colouring goes in the opposite order.
func (g graph) order(cost []float64, colours func(v int) int) []int {
	var left, order []int
	degree := make([]int, len(g))
	for v := range g {
		if cost[v] > 0 {
			left = append(left, v)
			degree[v] = g[v].Len()
		}
	}
	take := func(v int) {
		order = append(order, v)
		for _, w := range g.neighbours(v) {
			degree[w]--
		}
	}
	for len(left) > 0 {
		var hard []int
		for _, v := range left {
			if degree[v] < colours(v) {
				take(v)
			} else {
				hard = append(hard, v)
			}
		}
		if len(hard) == len(left) {
			cheapest := slices.MinFunc(hard, func(v, w int) int { return cmp.Compare(cost[v], cost[w]) })
			take(cheapest)
			hard = slices.DeleteFunc(hard, func(v int) bool { return v == cheapest })
		}
		left = hard
	}
	return order
}
