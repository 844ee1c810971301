package modelfile

import "github.com/lockstep/lockstep/qnet"

// loadWork estimates the cost of computing the loads of a network. The traffic equations have an unknown for
// each class at each station, and the classes that changes of class join share one system.
func loadWork(n qnet.Network) (work float64) {
	// Package qnet solves a larger system by a bounded iteration, which costs as much as a few dense ones.
	const largestDense, iterationFactor = qnet.MaxStations, 3
	unknowns, sources := make([]float64, len(n.Classes)), make([]float64, len(n.Classes))
	for i, group := range joinedClasses(n.Classes) {
		c := &n.Classes[i]
		unknowns[group] += float64(len(c.Service) + len(c.Sequences.Service))
		if c.Population == 0 && c.Enter != nil {
			sources[group]++
		}
	}
	for group, size := range unknowns {
		if sources[group] == 0 {
			continue
		}
		dense := min(size, largestDense)
		solving := float64(size * dense * dense)
		if size > largestDense {
			solving *= iterationFactor
		}
		work += float64(solving) + float64(sources[group]*size*float64(len(n.Day)))
	}
	return work
}

// joinedClasses returns a group for each class, which is the index of one of its members. Classes are in one
// group if served customers can change between them, in either direction.
func joinedClasses(classes []qnet.Class) []int {
	groups, index := make([]int, len(classes)), map[string]int{}
	for i, c := range classes {
		groups[i], index[c.Name] = i, i
	}
	for i, c := range classes {
		for _, route := range c.Route {
			for _, b := range route {
				if other, changes := index[b.Class]; changes && groups[i] != groups[other] {
					mergeGroups(groups, groups[i], groups[other])
				}
			}
		}
	}
	return groups
}

// mergeGroups gives the members of two groups the lower of their numbers.
func mergeGroups(groups []int, a, b int) {
	for i, group := range groups {
		if group == max(a, b) {
			groups[i] = min(a, b)
		}
	}
}
