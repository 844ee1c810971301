package qnet

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// checkGrowth refuses a network that would pass its limit of customers well before
// the horizon, which a run might take minutes to find out. It counts only the
// customers who are sure to stay, so what it lets through may still fail.
func (g *graph) checkGrowth(horizon float64, limit int) error {
	const margin = 4
	day, inflow := 0.0, 0.0
	for _, length := range g.Day {
		day += length
	}
	for i := range g.Classes {
		inflow += g.inflow(&g.Classes[i])
	}
	if horizon < margin*day || inflow*horizon < margin*float64(limit) {
		return nil
	}

	sure := g.withoutDoubt()
	work, longest := make([]float64, len(g.Stations)), make([]float64, len(g.Stations))
	for i := range sure.Classes {
		c := &sure.Classes[i]
		for at, rate := range sure.rates(i) {
			if w := rate * c.Service[g.Stations[at].Name].Mean(); w > 0 && !math.IsInf(w, 1) {
				visits := max(rate/sure.inflow(c), 1)
				work[at], longest[at] = work[at]+w, max(longest[at], visits*w/rate)
			}
		}
	}
	for at := range g.Stations {
		s := &g.Stations[at]
		servers := g.meanServers(s)
		if waiting := (work[at] - servers) * horizon / longest[at]; s.Staffing == nil && waiting > margin*float64(limit) {
			return subjectOf("station", at, s.Name).errorAt([]string{"servers"}, fmt.Sprintf(
				"its queue grows without bound, as it gets %.4g times the work that its servers can do, and would be far past the limit "+
					"of %d customers at the horizon; give it more servers, a capacity or patience, or shorten the horizon", work[at]/servers, limit))
		}
	}
	return nil
}

// withoutDoubt returns the graph in which customers leave wherever they might be
// turned away, give up, or have a choice.
func (g *graph) withoutDoubt() *graph {
	n := g.Network
	n.Classes = slices.Clone(n.Classes)
	for i := range n.Classes {
		c := &n.Classes[i]
		sure := func(r Route) Route {
			return slices.DeleteFunc(r.taken(), func(b Branch) bool {
				return len(b.To) > 1 || n.Stations[g.index[b.To[0]]].Capacity > 0 || isSet(c.Patience[b.To[0]])
			})
		}
		c.Enter, c.Route = sure(c.Enter), maps.Clone(c.Route)
		for name, r := range c.Route {
			c.Route[name] = sure(r)
		}
	}
	return newGraph(n, g.index)
}
