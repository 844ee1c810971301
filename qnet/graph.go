package qnet

import "slices"

// A graph is a network together with the tables that the analyses need to follow its routes. The routes
// must name only existing stations and classes. A class is always known by its index in Network.Classes.
//
// The graph's classes are copies, which differ from the caller's in two ways: each sequence has a
// [standIn], and a class with neither arrivals nor a population has no Enter.
type graph struct {
	Network
	index, classIndex map[string]int // the index of each station and class, by its name
	// reached[class][station] says whether a customer can get to the station as that class. It follows all
	// four kinds of route, even one such as OnLoss at a station that is never full.
	reached [][]bool
	// sourceClasses[class] lists, in order, the classes in which the customers of a class may have started.
	// It follows changes from class to class, wherever they happen.
	sourceClasses [][]int
	closed        []bool   // by class: its customers belong to a closed population
	trapped       [][]bool // the results of traps, once it has been called
}

// A node is a class at a station.
type node struct{ class, at int }

func newGraph(n Network, index, classIndex map[string]int) *graph {
	n.Classes = slices.Clone(n.Classes)
	for i := range n.Classes {
		c := &n.Classes[i]
		c.addStandIns()
		if !c.enters() {
			c.Enter = nil
		}
	}
	g := &graph{Network: n, index: index, classIndex: classIndex}
	g.findSourceClasses(g.findReached())
	return g
}

// newTable returns a table of false, by class and station.
func (g *graph) newTable() [][]bool {
	return slices.Collect(slices.Chunk(make([]bool, len(g.Classes)*len(g.Stations)), len(g.Stations)))
}

// findReached sets g.reached. It returns, for each class, the other classes to which it can change directly.
func (g *graph) findReached() (changes [][]int) {
	g.reached, changes = g.newTable(), make([][]int, len(g.Classes))
	var pending []node
	reach := func(n node) {
		if !g.reached[n.class][n.at] {
			g.reached[n.class][n.at], pending = true, append(pending, n)
		}
	}
	for class := range g.Classes {
		g.eachNext(class, g.Classes[class].Enter, reach)
		for name := range g.Classes[class].Initial {
			reach(node{class, g.index[name]})
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		from := pending[0]
		for _, table := range g.Classes[from.class].routeTables() {
			g.eachNext(from.class, table.routes[g.Stations[from.at].Name], func(next node) {
				reach(next)
				if next.class != from.class && !slices.Contains(changes[from.class], next.class) {
					changes[from.class] = append(changes[from.class], next.class)
				}
			})
		}
	}
	return changes
}

// findSourceClasses sets g.sourceClasses and g.closed, given the result of findReached.
func (g *graph) findSourceClasses(changes [][]int) {
	g.sourceClasses, g.closed = make([][]int, len(g.Classes)), make([]bool, len(g.Classes))
	for first := range g.Classes {
		if !g.Classes[first].hasOwnCustomers() {
			continue
		}
		for pending := []int{first}; len(pending) > 0; pending = pending[1:] {
			class := pending[0]
			if known := g.sourceClasses[class]; len(known) == 0 || known[len(known)-1] != first {
				g.sourceClasses[class], pending = append(known, first), append(pending, changes[class]...)
				g.closed[class] = g.closed[class] || g.Classes[first].Population > 0
			}
		}
	}
}

// origins returns the closed classes whose customers can be in a class, in order. The caller must not
// change the result.
func (g *graph) origins(class int) []int {
	isOpen := func(i int) bool { return g.Classes[i].Population == 0 }
	switch sources := g.sourceClasses[class]; {
	case !g.closed[class]:
		return nil
	case slices.ContainsFunc(sources, isOpen): // only in a network that checkPopulations rejects
		return slices.DeleteFunc(slices.Clone(sources), isOpen)
	default:
		return sources
	}
}

// classAfter returns the class that a customer has once it has taken branch b.
func (g *graph) classAfter(class int, b Branch) int {
	if b.Class == "" {
		return class
	}
	return g.classIndex[b.Class]
}

// eachNext calls visit for each node to which route r can take a customer of a class. It may visit a node
// more than once.
func (g *graph) eachNext(class int, r Route, visit func(node)) {
	for _, b := range r {
		if b.P == 0 {
			continue
		}
		next := g.classAfter(class, b)
		for _, name := range b.To {
			visit(node{next, g.index[name]})
		}
	}
}

// eachNode calls visit for each node that is reached, by class and then by station, with its route after
// service.
func (g *graph) eachNode(visit func(n node, route Route)) {
	for class := range g.Classes {
		for at, reached := range g.reached[class] {
			if reached {
				visit(node{class, at}, g.Classes[class].Route[g.Stations[at].Name])
			}
		}
	}
}

// traps reports for each station whether it is a trap: the class can reach it, and from there can never
// leave the network served, in this class or another. The caller must not change the result.
func (g *graph) traps(class int) []bool {
	if g.trapped == nil {
		g.trapped = g.newTable()
		m := g.routingMatrix(nil)
		for i, trapped := range m.traps() {
			g.trapped[m.nodes[i].class][m.nodes[i].at] = trapped
		}
	}
	return g.trapped[class]
}

// neverLeaves reports whether no customer can leave the network served as a member of the class.
func (g *graph) neverLeaves(class int) bool {
	for at, reached := range g.reached[class] {
		if reached && g.Classes[class].Route[g.Stations[at].Name].leaving() > 0 {
			return false
		}
	}
	return true
}

func (g *graph) dayLength() float64 { return sumOf(g.Day) }
