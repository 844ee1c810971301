package qnet

import (
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/text/plural"
)

// checkGrowth rejects a network that would hold more than limit customers well before the horizon, which
// a run might take minutes to find out. It counts only the customers who are certain to stay, so a
// network that passes may still fail.
func (g *graph) checkGrowth(horizon float64, limit int) error {
	const margin = 4 // "well before" means by this factor
	inflow := 0.0
	for i := range g.Classes {
		inflow += g.inflow(&g.Classes[i])
	}
	// The daily means below say little about a run of a few days, and few arrivals cannot pass the limit.
	if horizon < margin*g.dayLength() || inflow*horizon < margin*float64(limit) {
		return nil
	}

	// Leave out the customers who might go elsewhere, be turned away or give up.
	certain := g.without(func(c *Class, b Branch) bool {
		return isChoice(c, b) || g.Stations[g.index[b.To[0]]].Capacity > 0 || isSet(c.Patience[b.To[0]])
	})
	// For each station: the work that arrives in a unit of time, and the most that one customer brings.
	work, maxWorkPerCustomer := make([]float64, len(g.Stations)), make([]float64, len(g.Stations))
	for i := range certain.Classes {
		c, rates := &certain.Classes[i], certain.rates(i)
		// A trap is a station from which the class can never leave the network.
		if trap := slices.Index(certain.traps(i), true); trap >= 0 && certain.trapRate(c, rates)*horizon > margin*float64(limit) {
			return subjectOf("class", i, c.Name).errorAt([]string{"route", g.Stations[trap].Name}, fmt.Sprintf(
				"no route leads out of the network from %q, so its customers pile up without bound, and would be far past the limit "+
					"of %d at the horizon; let the probabilities of a route sum to less than 1", g.Stations[trap].Name, limit))
		}
		for at, rate := range rates {
			if w := rate * c.Service[g.Stations[at].Name].Mean(); w > 0 && !math.IsInf(w, 1) {
				visits := max(rate/certain.inflow(c), 1)
				work[at], maxWorkPerCustomer[at] = work[at]+w, max(maxWorkPerCustomer[at], visits*w/rate)
			}
		}
	}
	for at := range g.Stations {
		s := &g.Stations[at]
		servers := g.meanServers(s)
		if waiting := (work[at] - servers) * horizon / maxWorkPerCustomer[at]; s.Staffing == nil && waiting > margin*float64(limit) {
			return subjectOf("station", at, s.Name).errorAt([]string{"servers"}, fmt.Sprintf(
				"its queue grows without bound, as its load is %s, and would be far past the limit "+
					"of %s at the horizon; give it more servers, a capacity or patience, or shorten the horizon", formatLoad(work[at]/servers), plural.Count(limit, "customer")))
		}
	}
	return nil
}

// trapRate returns the rate at which customers of class c arrive who will never leave. The argument
// rates holds the class's arrival rate at each station.
func (g *graph) trapRate(c *Class, rates []float64) float64 {
	staying := g.inflow(c) * (1 - c.Enter.leaving())
	for at, rate := range rates {
		if !math.IsInf(rate, 1) {
			staying -= rate * c.Route[g.Stations[at].Name].leaving()
		}
	}
	return staying
}
