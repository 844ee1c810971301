package qnet

import (
	"math"
	"slices"
)

// strongComponents returns the strongly connected components of the directed graph in which vertex i has
// edges to the vertices next[i], by Tarjan's algorithm. No edge leads to an earlier component, and within
// a component the vertices are in the order of a depth-first search.
func strongComponents(next [][]int) (components [][]int) {
	const assigned = math.MaxInt
	var stack []int
	depth := make([]int, len(next)) // 0 before a vertex is visited, then its place on the stack from 1, then assigned
	var search func(v int) int
	search = func(v int) (lowest int) {
		stack = append(stack, v)
		depth[v], lowest = len(stack), len(stack)
		for _, w := range next[v] {
			if depth[w] == 0 {
				lowest = min(lowest, search(w))
			} else {
				lowest = min(lowest, depth[w])
			}
		}
		if lowest == depth[v] {
			component := slices.Clone(stack[lowest-1:])
			for _, w := range component {
				depth[w] = assigned
			}
			stack, components = stack[:lowest-1], append(components, component)
		}
		return lowest
	}
	for v := range next {
		if depth[v] == 0 {
			search(v)
		}
	}
	slices.Reverse(components)
	return components
}
