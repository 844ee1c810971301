package qnet

import (
	"math"
	"slices"
)

// A traffic is the solution of the traffic equations, which assume that every customer is served wherever
// it arrives. Each class with arrivals has its own part of the solution, since it has its own pace.
type traffic struct {
	inflows []inflow // by class
	demands []demand
	// trappings[class] describes those of the class's arrivals who never leave.
	trappings []trapping
	// approximate says that the iteration for a large system was stopped before it had converged.
	approximate bool
}

// A demand is what one customer who arrives in the class source asks of a station on average, in whichever
// classes it gets there. Its figures are infinite at a trap.
type demand struct {
	source, at   int
	visits, work float64
	patientWork  float64 // the part of work that a long line would not deter
}

// A trapping is the probability that a customer ends in a trap, and the first of the traps that it can reach.
type trapping struct {
	p    float64
	trap node
}

// traffic solves the traffic equations, without the branches that are dropped. The filter may be nil.
func (g *graph) traffic(dropped branchFilter) traffic {
	t := traffic{inflows: make([]inflow, len(g.Classes)), trappings: make([]trapping, len(g.Classes))}
	m := g.routingMatrix(dropped)
	var sources []int
	var visits [][]float64 // by source and node; before a node's component is solved, only those from outside it
	for class := range g.Classes {
		if t.inflows[class] = g.inflow(&g.Classes[class]); t.inflows[class].rate > 0 {
			v := make([]float64, len(m.nodes))
			for i, to := range m.enter[class].to {
				v[to] += m.enter[class].p[i]
			}
			sources, visits = append(sources, class), append(visits, v)
		}
	}
	trapped := m.traps()
	for _, component := range m.components() {
		var entered [][]float64
		for _, v := range visits {
			if slices.ContainsFunc(component, func(i int) bool { return v[i] > 0 }) {
				entered = append(entered, v)
			}
		}
		if len(entered) > 0 && !trapped[component[0]] && !m.solve(component, entered) {
			t.approximate = true
		}
	}
	for i, source := range sources {
		t.trappings[source] = m.fillTraps(visits[i], trapped)
		t.demands = append(t.demands, g.demands(source, m.nodes, visits[i])...)
	}
	return t
}

// fillTraps makes the visits infinite at each trap that customers enter, and at all nodes after it.
func (m *routingMatrix) fillTraps(visits []float64, trapped []bool) (t trapping) {
	var pending []int
	for i, v := range visits {
		if trapped[i] && v > 0 {
			t.p, pending = t.p+v, append(pending, i)
		}
	}
	first := len(visits)
	for ; len(pending) > 0; pending = pending[1:] {
		if i := pending[0]; !math.IsInf(visits[i], 1) {
			visits[i], first, pending = math.Inf(1), min(first, i), append(pending, m.rows[i].to...)
			t.trap = m.nodes[first]
		}
	}
	return t
}

// demands sums the visits of one source's customers by station.
func (g *graph) demands(source int, nodes []node, visits []float64) []demand {
	all := make([]demand, len(g.Stations))
	for i, n := range nodes {
		if !(visits[i] > 0) {
			continue
		}
		c, s, d := &g.Classes[n.class], &g.Stations[n.at], &all[n.at]
		d.source, d.at, d.visits = source, n.at, d.visits+visits[i]
		service, joining := c.Service[s.Name].Mean(), 1.0
		if baulk := c.Baulk[s.Name]; len(baulk) > 0 {
			joining -= baulk[len(baulk)-1]
		}
		if service > 0 {
			d.work += visits[i] * service
			if joining > 0 && !c.givesUpAt(s) {
				d.patientWork += visits[i] * service * joining
			}
		}
	}
	return slices.DeleteFunc(all, func(d demand) bool { return d.visits == 0 })
}
