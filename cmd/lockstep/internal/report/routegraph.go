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
	reach    *reach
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
	initial        int     // for a link from a class: its customers who are at the station at time 0
	maxProbability float64 // the highest probability with which any class takes it; from a choice, an equal share
}

// A share is the probability with which a class takes a link.
type share struct {
	class   int
	cause   string // as in wayOut; "" for a served customer
	becomes string // the class to which it changes, or ""
	p       float64
}

func newRouteGraph(n qnet.Network) *routeGraph {
	rg := &routeGraph{
		Network: n, reach: newReach(n), visitors: make([]int, len(n.Classes)+len(n.Stations)),
		stations: map[string]int{}, choices: map[string]int{}, index: map[[2]int]*link{},
	}
	for i, s := range n.Stations {
		rg.stations[s.Name] = len(n.Classes) + i
	}
	for i, c := range n.Classes {
		if enters(c) {
			rg.addRoute(i, i, wayOut{route: c.Enter}) // a class's node has the class's own index
		}
		for at, s := range n.Stations {
			if customers, given := c.Initial[s.Name]; given {
				rg.join(i, rg.stations[s.Name]).initial = customers
			}
			if rg.reach.visits[i][at] {
				for _, way := range waysOut(c, s.Name) {
					rg.addRoute(i, rg.stations[s.Name], way)
				}
			}
		}
	}
	return rg
}

func (rg *routeGraph) isStation(node int) bool {
	return node >= len(rg.Classes) && node < len(rg.Classes)+len(rg.Stations)
}

func (rg *routeGraph) isChoice(node int) bool { return node >= len(rg.Classes)+len(rg.Stations) }

// addRoute adds the links of one of a class's routes from a node. A closed customer who leaves served goes
// back to the node of the class in which it entered. Those who leave unserved get no link.
func (rg *routeGraph) addRoute(class, from int, way wayOut) {
	for _, b := range way.route {
		if b.P > 0 {
			s := share{class, way.cause, b.Class, b.P}
			if s.becomes == rg.Classes[class].Name {
				s.becomes = ""
			}
			rg.join(from, rg.target(b.To)).add(s)
		}
	}
	if way.cause != "" {
		return
	}
	rg.visitors[from]++
	if p := leaving(way.route); p > 0 {
		exits := rg.reach.origins[class]
		if exits == nil {
			exits = []int{diagram.Outside}
		}
		for _, to := range exits {
			rg.join(from, to).add(share{class: class, p: p})
		}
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

// add adds a share, or its probability to an earlier one that differs in nothing else.
func (l *link) add(s share) {
	i := slices.IndexFunc(l.shares, func(old share) bool { return old.class == s.class && old.cause == s.cause && old.becomes == s.becomes })
	if i < 0 {
		l.shares = append(l.shares, s)
	} else {
		l.shares[i].p += s.p
		s = l.shares[i]
	}
	l.maxProbability = max(l.maxProbability, s.p)
}

// isForUnserved reports whether only customers who were not served take the link.
func (l *link) isForUnserved() bool {
	return len(l.shares) > 0 && !slices.ContainsFunc(l.shares, func(s share) bool { return s.cause == "" })
}

// A drawing with more nodes or links than these is unreadable.
const (
	maxNodes      = 320
	maxExtraLinks = 40 // not counting loops, exits, and the link by which each node is first reached
)

// prune returns what to draw: the nodes nearest to where customers enter, the link by which a
// breadth-first search first reaches each node, all their loops and exits, and the likeliest of the
// other links. Stations that no class reaches are drawn too, if there is room. A class whose customers all
// come from other classes is not drawn.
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
	for class, c := range rg.Classes {
		if hasOwnCustomers(c) {
			reach(class)
		}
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
