package qnet

import (
	"maps"
	"slices"
)

// isChoice reports whether a branch is a choice of the shortest line. It is a [branchFilter].
func isChoice(_ *Class, b Branch) bool { return len(b.To) > 1 }

// choiceSets returns the stations of each choice of the shortest line.
func (g *graph) choiceSets() (all [][]int) {
	for _, c := range g.Classes {
		for _, b := range slices.Concat(append(slices.Collect(maps.Values(c.Route)), c.Enter)...).taken() {
			if isChoice(&c, b) {
				stations := make([]int, len(b.To))
				for i, name := range b.To {
					stations[i] = g.index[name]
				}
				all = append(all, stations)
			}
		}
	}
	return all
}

// discountChoices changes loads so that a station does not count as overloaded merely because of
// customers who could choose another station with spare capacity. Only a run can tell how those
// customers really divide. The load of such a station is replaced by its entry in withoutChoices(),
// which leaves out all customers who choose. The argument choices comes from [graph.choiceSets].
func discountChoices(loads []Load, choices [][]int, withoutChoices func() []Load) {
	var relieved []int
	hasSpareCapacity := func(at int) bool { return loads[at].PerServer < 1 }
	for _, stations := range choices {
		if slices.ContainsFunc(stations, hasSpareCapacity) {
			relieved = append(relieved, slices.DeleteFunc(slices.Clone(stations), hasSpareCapacity)...)
		}
	}
	if len(relieved) > 0 {
		withoutChoice := withoutChoices()
		for _, at := range relieved {
			loads[at] = withoutChoice[at]
		}
	}
}
