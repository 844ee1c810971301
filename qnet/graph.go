package qnet

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/lockstep/lockstep/random"
)

// A graph is a network together with the tables that the analyses need to follow its routes. The routes
// must name only existing stations.
type graph struct {
	Network
	index   map[string]int // the index of each station, by its name
	reached [][]bool       // reached[class][station] says whether the class can get to the station; class indexes Network.Classes
}

func newGraph(n Network, index map[string]int) *graph {
	g := &graph{Network: n, index: index}
	for _, c := range n.Classes {
		reached := make([]bool, len(n.Stations))
		for pending := []Route{c.Enter}; len(pending) > 0; pending = pending[1:] {
			for _, next := range pending[0].taken() {
				for _, name := range next.To {
					if !reached[index[name]] {
						reached[index[name]], pending = true, append(pending, c.Route[name])
					}
				}
			}
		}
		g.reached = append(g.reached, reached)
	}
	return g
}

// without returns a copy of g in which a customer leaves the network instead of taking a branch for
// which dropped is true.
func (g *graph) without(dropped func(*Class, Branch) bool) *graph {
	n := g.Network
	n.Classes = slices.Clone(n.Classes)
	for i := range n.Classes {
		c := &n.Classes[i]
		kept := func(r Route) Route { return slices.DeleteFunc(r.taken(), func(b Branch) bool { return dropped(c, b) }) }
		c.Enter, c.Route = kept(c.Enter), maps.Clone(c.Route)
		for name, r := range c.Route {
			c.Route[name] = kept(r)
		}
	}
	return newGraph(n, g.index)
}

func (g *graph) dayLength() (total float64) {
	for _, length := range g.Day {
		total += length
	}
	return total
}

// isChoice reports whether a branch is a choice of the shortest line. Its signature suits
// [graph.without].
func isChoice(_ *Class, b Branch) bool { return len(b.To) > 1 }

// roundingTolerance is how far from 1 a sum of probabilities, or a load, may be and still count as 1.
const roundingTolerance = 1e-9

func (r Route) sum() (total float64) {
	for _, b := range r {
		total += b.P
	}
	return total
}

// leaving returns the probability of taking no branch, and so of leaving the network.
func (r Route) leaving() float64 {
	if rest := 1 - r.sum(); rest > roundingTolerance {
		return rest
	}
	return 0
}

// taken returns the branches whose probability is not 0.
func (r Route) taken() Route {
	return slices.DeleteFunc(slices.Clone(r), func(b Branch) bool { return b.P == 0 })
}

// isSet reports whether d is not the zero Distribution, which stands for a field that was left out.
func isSet(d random.Distribution) bool { return d != random.Distribution{} }

// blocksWhenFull reports whether the named station can be full, and then blocks the customers who
// want to go there.
func (g *graph) blocksWhenFull(name string) bool {
	s := &g.Stations[g.index[name]]
	return s.Blocks && s.Capacity > 0
}

func (g *graph) mayBlock(b Branch) bool { return slices.ContainsFunc(b.To, g.blocksWhenFull) }

// eachBlockingPair calls visit(at, by) for each way in which a customer may be blocked at station at,
// because station by is full. It may visit a pair more than once.
func (g *graph) eachBlockingPair(visit func(at, by int)) {
	for i, c := range g.Classes {
		for at, s := range g.Stations {
			if !g.reached[i][at] {
				continue
			}
			route := c.Route[s.Name].taken()
			if c.Population > 0 && route.leaving() > 0 {
				route = append(route, c.Enter.taken()...)
			}
			for _, next := range route {
				for _, name := range next.To {
					if name != s.Name && g.blocksWhenFull(name) {
						visit(at, g.index[name])
					}
				}
			}
		}
	}
}

// mayBeBlockedAt reports for each station whether a customer may be blocked there.
func (g *graph) mayBeBlockedAt() []bool {
	blocked := make([]bool, len(g.Stations))
	g.eachBlockingPair(func(at, _ int) { blocked[at] = true })
	return blocked
}

// blockingCycle returns a set of stations that may all wait for each other, or nil if there is none. Of
// several sets it returns the one that contains the lowest station index.
func (g *graph) blockingCycle() (first []int) {
	waits := simple.NewDirectedGraph()
	g.eachBlockingPair(func(at, by int) { waits.SetEdge(simple.Edge{F: simple.Node(at), T: simple.Node(by)}) })
	for _, component := range topo.TarjanSCC(waits) {
		var cycle []int
		for _, node := range component {
			cycle = append(cycle, int(node.ID()))
		}
		slices.Sort(cycle)
		if len(cycle) > 1 && (first == nil || cycle[0] < first[0]) {
			first = cycle
		}
	}
	return first
}
