package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/report/diagram"
	"github.com/lockstep/lockstep/qnet"
)

// A routeGraph is a network as a directed graph. Its nodes are numbered: first the classes, then the stations,
// and then one for each choice of the shortest queue.
type routeGraph struct {
	qnet.Network
	visitors []int          // by node: the number of classes that come there, or 0 for a choice
	stations map[string]int // the node of each station, by its name
	choices  map[string]int // the node of each choice, by the sorted names of its stations
	links    []*link
	index    map[[2]int]*link // by the link's from and to
}

// A link is an edge from one node to another, or to diagram.Outside.
type link struct {
	from, to       int
	shares         []share // empty for a link from a choice, where the queues' lengths decide
	maxProbability float64 // the highest probability with which any class takes it; from a choice, an equal share
}

// A share is the probability with which a class takes a link.
type share struct {
	class int
	p     float64
}

func newRouteGraph(n qnet.Network) *routeGraph {
	rg := &routeGraph{
		Network: n, visitors: make([]int, len(n.Classes)+len(n.Stations)),
		stations: map[string]int{}, choices: map[string]int{}, index: map[[2]int]*link{},
	}
	for i, s := range n.Stations {
		rg.stations[s.Name] = len(n.Classes) + i
	}
	for i, c := range n.Classes {
		rg.addRoute(i, i, c.Enter) // a class's node has the class's own index
		visits := map[string]bool{}
		markReachable(c, c.Enter, visits)
		for _, s := range n.Stations {
			if visits[s.Name] {
				rg.addRoute(i, rg.stations[s.Name], c.Route[s.Name])
			}
		}
	}
	return rg
}

// markReachable marks in visits the stations that class c can reach by way of route.
func markReachable(c qnet.Class, route qnet.Route, visits map[string]bool) {
	for _, b := range route {
		for _, name := range b.To {
			if b.P > 0 && !visits[name] {
				visits[name] = true
				markReachable(c, c.Route[name], visits)
			}
		}
	}
}

func (rg *routeGraph) isStation(node int) bool {
	return node >= len(rg.Classes) && node < len(rg.Classes)+len(rg.Stations)
}

func (rg *routeGraph) isChoice(node int) bool { return node >= len(rg.Classes)+len(rg.Stations) }

// addRoute adds the links of a class's route from a node. A closed class that leaves goes back to its
// own node.
func (rg *routeGraph) addRoute(class, from int, route qnet.Route) {
	rg.visitors[from]++
	for _, b := range route {
		if b.P > 0 {
			rg.join(from, rg.target(b.To)).add(class, b.P)
		}
	}
	switch p := leaving(route); {
	case p > 0 && rg.Classes[class].Population > 0:
		rg.join(from, class).add(class, p)
	case p > 0:
		rg.join(from, diagram.Outside).add(class, p)
	}
}

// target returns the node to which a branch leads: a station, or a choice among several, which it
// creates if necessary.
func (rg *routeGraph) target(names []string) int {
	if len(names) == 1 {
		return rg.stations[names[0]]
	}
	key := strings.Join(slices.Sorted(slices.Values(names)), "\x00")
	if _, known := rg.choices[key]; !known {
		rg.choices[key], rg.visitors = len(rg.visitors), append(rg.visitors, 0)
		for _, name := range names {
			rg.join(rg.choices[key], rg.stations[name]).maxProbability = 1 / float64(len(names))
		}
	}
	return rg.choices[key]
}

// join returns the link between two nodes, which it creates if necessary.
func (rg *routeGraph) join(from, to int) *link {
	key := [2]int{from, to}
	if rg.index[key] == nil {
		rg.index[key] = &link{from: from, to: to}
		rg.links = append(rg.links, rg.index[key])
	}
	return rg.index[key]
}

// add adds p to the share of a class. All calls for one class must be consecutive.
func (l *link) add(class int, p float64) {
	if n := len(l.shares); n == 0 || l.shares[n-1].class != class {
		l.shares = append(l.shares, share{class: class})
	}
	last := &l.shares[len(l.shares)-1]
	last.p += p
	l.maxProbability = max(l.maxProbability, last.p)
}

// A drawing with more nodes or links than these is unreadable.
const (
	maxNodes      = 320
	maxExtraLinks = 40 // not counting loops, exits, and the link by which each node is first reached
)

// prune returns what to draw: the nodes nearest to where customers enter, the link by which a
// breadth-first search first reaches each node, all their loops and exits, and the likeliest of the
// other links. Stations that no class reaches are drawn too, if there is room.
func (rg *routeGraph) prune() (nodes []int, links []*link) {
	sorted := slices.SortedStableFunc(slices.Values(rg.links), func(a, b *link) int { return cmp.Compare(b.maxProbability, a.maxProbability) })
	from := make([][]*link, len(rg.visitors))
	for _, l := range sorted {
		from[l.from] = append(from[l.from], l)
	}
	drawn, taken := map[int]bool{diagram.Outside: true}, map[*link]bool{}
	reach := func(node int) bool {
		fresh := !drawn[node] && len(nodes) < maxNodes
		if fresh {
			nodes, drawn[node] = append(nodes, node), true
		}
		return fresh
	}
	for class := range rg.Classes {
		reach(class)
	}
	for pending := slices.Clone(nodes); len(pending) > 0; pending = pending[1:] {
		for _, l := range from[pending[0]] {
			if reach(l.to) {
				links, taken[l], pending = append(links, l), true, append(pending, l.to)
			}
		}
	}
	for _, s := range rg.Stations { // add those that no class reaches
		reach(rg.stations[s.Name])
	}
	extra := 0
	for _, l := range sorted {
		exempt := l.to == l.from || l.to == diagram.Outside || l.from < len(rg.Classes) && len(from[l.from]) == 1
		if taken[l] || !drawn[l.from] || !drawn[l.to] || !exempt && extra == maxExtraLinks {
			continue
		}
		links = append(links, l)
		if !exempt {
			extra++
		}
	}
	slices.Sort(nodes)
	return nodes, links
}
