package qnet

// A routingMatrix holds the probabilities with which served customers move between the nodes that are
// reached. It has no row or column for leaving, and ignores the routes of those who are not served.
type routingMatrix struct {
	nodes []node
	rows  []routingRow // by node
	enter []routingRow // by class
}

// A routingRow is one route. It may list a node more than once.
type routingRow struct {
	to    []int     // indexes into routingMatrix.nodes
	p     []float64 // the probability of each
	exits bool      // a customer may leave the network instead
}

// A branchFilter reports whether the customers who would take branch b are to leave the network instead.
// The argument c is the class that the branch gives them.
type branchFilter func(c *Class, b Branch) bool

// routingMatrix returns the network's matrix, without the branches that are dropped. The filter may be nil.
func (g *graph) routingMatrix(dropped branchFilter) *routingMatrix {
	m, indexOf := &routingMatrix{}, map[node]int{}
	g.eachNode(func(n node, _ Route) { indexOf[n], m.nodes = len(m.nodes), append(m.nodes, n) })
	servers := make([]float64, len(g.Stations))
	for at := range servers {
		servers[at] = g.meanServers(&g.Stations[at])
	}
	rowOf := func(class int, r Route) (row routingRow) {
		kept := 0.0
		for _, b := range r {
			next := g.classAfter(class, b)
			if b.P == 0 || dropped != nil && dropped(&g.Classes[next], b) {
				continue
			}
			kept += b.P
			// A choice of the shortest line is split in proportion to the stations' speeds.
			const maxSpeed = 1e100 // keeps the sum of the speeds finite and above 0
			first := len(row.p)
			for _, name := range b.To {
				at := g.index[name]
				speed := servers[at] / max(g.Classes[next].Service[name].Mean(), 1/maxSpeed)
				row.to, row.p = append(row.to, indexOf[node{next, at}]), append(row.p, max(speed, 1/maxSpeed))
			}
			total := sumOf(row.p[first:])
			for i := first; i < len(row.p); i++ {
				row.p[i] = b.P * (row.p[i] / total)
			}
		}
		row.exits = 1-kept > roundingTolerance
		return row
	}
	g.eachNode(func(n node, route Route) { m.rows = append(m.rows, rowOf(n.class, route)) })
	for class := range g.Classes {
		m.enter = append(m.enter, rowOf(class, g.Classes[class].Enter))
	}
	return m
}

// traps reports for each node whether a customer there can never leave. It searches backwards from the
// nodes that have a way out.
func (m *routingMatrix) traps() []bool {
	trapped, feeders := make([]bool, len(m.nodes)), make([][]int, len(m.nodes))
	var pending []int
	for i, row := range m.rows {
		trapped[i] = true
		for _, to := range row.to {
			feeders[to] = append(feeders[to], i)
		}
		if row.exits {
			pending = append(pending, i)
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		if i := pending[0]; trapped[i] {
			trapped[i], pending = false, append(pending, feeders[i]...)
		}
	}
	return trapped
}

// components returns the strongly connected components of the nodes, such that customers move only to
// the same component or a later one.
func (m *routingMatrix) components() [][]int {
	next := make([][]int, len(m.rows))
	for i, row := range m.rows {
		next[i] = row.to
	}
	return strongComponents(next)
}
