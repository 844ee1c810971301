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
	visitors []int          // by node: the number of classes that come there
	stations map[string]int // the node of each station, by its name
	choices  map[string]int // the node of each choice, by the sorted names of its stations
	links    []*link
	index    map[[2]int]*link // by the link's from and to
}

// A link is an edge from one node to another, or to diagram.Outside.
type link struct {
	from, to       int
	shares         []share // empty for a link from a choice, where the queues' lengths decide
	maxProbability float64 // the highest probability with which any class takes it
}

// A share is the probability with which a class takes a link.
type share struct {
	class int
	p     float64
}

func newRouteGraph(n qnet.Network) *routeGraph {
	f := &routeGraph{
		Network: n, visitors: make([]int, len(n.Classes)+len(n.Stations)),
		stations: map[string]int{}, choices: map[string]int{}, index: map[[2]int]*link{},
	}
	for i, s := range n.Stations {
		f.stations[s.Name] = len(n.Classes) + i
	}
	for i, c := range n.Classes {
		f.addRoute(i, i, c.Enter)
		visits := map[string]bool{}
		markReachable(c, c.Enter, visits)
		for _, s := range n.Stations {
			if visits[s.Name] {
				f.addRoute(i, f.stations[s.Name], c.Route[s.Name])
			}
		}
	}
	return f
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

func (f *routeGraph) isStation(node int) bool {
	return node >= len(f.Classes) && node < len(f.Classes)+len(f.Stations)
}

func (f *routeGraph) isChoice(node int) bool { return node >= len(f.Classes)+len(f.Stations) }

// addRoute adds the links of a class's route from a node. A closed class that leaves goes back to its
// own node.
func (f *routeGraph) addRoute(class, from int, route qnet.Route) {
	f.visitors[from]++
	for _, b := range route {
		if b.P > 0 {
			f.join(from, f.target(b.To)).add(class, b.P)
		}
	}
	switch p := leaving(route); {
	case p > 0 && f.Classes[class].Population > 0:
		f.join(from, class).add(class, p)
	case p > 0:
		f.join(from, diagram.Outside).add(class, p)
	}
}

// target returns the node to which a branch leads: a station, or a choice among several, which it
// creates if necessary.
func (f *routeGraph) target(names []string) int {
	if len(names) == 1 {
		return f.stations[names[0]]
	}
	key := strings.Join(slices.Sorted(slices.Values(names)), "\x00")
	if _, known := f.choices[key]; !known {
		f.choices[key], f.visitors = len(f.visitors), append(f.visitors, 0)
		for _, name := range names {
			f.join(f.choices[key], f.stations[name]).maxProbability = 1 / float64(len(names))
		}
	}
	return f.choices[key]
}

// join returns the link between two nodes, which it creates if necessary.
func (f *routeGraph) join(from, to int) *link {
	key := [2]int{from, to}
	if f.index[key] == nil {
		f.index[key] = &link{from: from, to: to}
		f.links = append(f.links, f.index[key])
	}
	return f.index[key]
}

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

// prune returns what to draw: the nodes nearest to where customers enter, the link by
// which each is first reached, and the likeliest of the others.
func (f *routeGraph) prune() (nodes []int, links []*link) {
	sorted := slices.SortedStableFunc(slices.Values(f.links), func(a, b *link) int { return cmp.Compare(b.maxProbability, a.maxProbability) })
	from := make([][]*link, len(f.visitors))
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
	for class := range f.Classes {
		reach(class)
	}
	for pending := slices.Clone(nodes); len(pending) > 0; pending = pending[1:] {
		for _, l := range from[pending[0]] {
			if reach(l.to) {
				links, taken[l], pending = append(links, l), true, append(pending, l.to)
			}
		}
	}
	for _, s := range f.Stations { // add those that no class reaches
		reach(f.stations[s.Name])
	}
	extra := 0
	for _, l := range sorted {
		exempt := l.to == l.from || l.to == diagram.Outside || l.from < len(f.Classes) && len(from[l.from]) == 1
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
