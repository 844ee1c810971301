package qnet

import "slices"

// blocksWhenFull reports whether the station can be full, and then blocks the customers who
// want to go there.
func (s *Station) blocksWhenFull() bool { return s.Blocks && s.Capacity > 0 }

// eachMoveFromServer calls visit for each way in which a customer who was served at one station can go
// straight to another, or to the same. Only such a customer holds a server, and so can be blocked. It may
// visit a pair more than once.
func (g *graph) eachMoveFromServer(visit func(from, to int)) {
	g.eachNode(func(n node, route Route) {
		move := func(next node) { visit(n.at, next.at) }
		g.eachNext(n.class, route, move)
		if route.leaving() > 0 {
			for _, origin := range g.origins(n.class) { // a closed customer who leaves enters again at once
				g.eachNext(origin, g.Classes[origin].Enter, move)
			}
		}
	})
}

// blockers returns, for each station, the other stations that may block a customer there by being full.
func (g *graph) blockers() [][]int {
	all := make([][]int, len(g.Stations))
	if !slices.ContainsFunc(g.Stations, func(s Station) bool { return s.blocksWhenFull() }) {
		return all
	}
	known := make([]bool, len(all)*len(all))
	g.eachMoveFromServer(func(at, by int) {
		if pair := at*len(all) + by; by != at && g.Stations[by].blocksWhenFull() && !known[pair] {
			known[pair], all[at] = true, append(all[at], by)
		}
	})
	return all
}

// mayBeBlockedAt reports for each station whether a customer may be blocked there.
func (g *graph) mayBeBlockedAt() []bool {
	blocked := make([]bool, len(g.Stations))
	for at, blockers := range g.blockers() {
		blocked[at] = len(blockers) > 0
	}
	return blocked
}

// blockingCycle returns a set of stations that may all wait for each other, or nil if there is none. Of
// several sets it returns the one that contains the lowest station index.
func (g *graph) blockingCycle() (first []int) {
	for _, cycle := range strongComponents(g.blockers()) {
		slices.Sort(cycle)
		if len(cycle) > 1 && (first == nil || cycle[0] < first[0]) {
			first = cycle
		}
	}
	return first
}
