package qnet

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/text/plural"
)

// growthMargin is the factor by which a network must pass the limit for checkGrowth to reject it.
const growthMargin = 4

// checkGrowth rejects a network that would hold more than limit customers well before the horizon, which
// a run might take minutes to find out. It counts only the customers who are certain to stay, so a
// network that passes may still fail.
func (g *graph) checkGrowth(horizon float64, limit int) error {
	rates, tooMany := make([]float64, len(g.Classes)), growthMargin*float64(limit)
	for i := range g.Classes {
		rates[i] = g.certainRate(&g.Classes[i], horizon)
	}
	// The daily means below say little about a run of a few days, and few arrivals cannot pass the limit.
	if horizon < growthMargin*g.dayLength() || sumOf(rates)*horizon < tooMany {
		return nil
	}
	certain := g.traffic(func(c *Class, b Branch) bool {
		return isChoice(c, b) || !isPredictable(c, &g.Stations[g.index[b.To[0]]], limit)
	})
	if certain.approximate {
		return nil
	}
	for i, t := range certain.trappings {
		if rates[i]*t.p*horizon > tooMany {
			name := g.Stations[t.trap.at].Name
			return subjectOf("class", t.trap.class, g.Classes[t.trap.class].Name).errorAt([]string{"route", name}, fmt.Sprintf(
				"no route leads out of the network from %q, so its customers pile up without bound, and would be far past the limit "+
					"of %d at the horizon; let the probabilities of a route sum to less than 1", name, limit))
		}
	}
	// For each station: the work that arrives in a unit of time, and the most that one customer brings.
	work, maxWorkPerCustomer := make([]float64, len(g.Stations)), make([]float64, len(g.Stations))
	for _, d := range certain.demands {
		if w := rates[d.source] * d.work; w > 0 && !math.IsInf(w, 1) {
			work[d.at], maxWorkPerCustomer[d.at] = work[d.at]+w, max(maxWorkPerCustomer[d.at], d.work/min(d.visits, 1))
		}
	}
	for at := range g.Stations {
		s := &g.Stations[at]
		servers := g.meanServers(s)
		if waiting := (work[at] - servers) * horizon / maxWorkPerCustomer[at]; s.Staffing == nil && waiting > tooMany {
			return subjectOf("station", at, s.Name).errorAt([]string{"servers"}, fmt.Sprintf(
				"its queue grows without bound, as its load is %s, and would be far past the limit "+
					"of %s at the horizon; give it more servers, a capacity or patience, or shorten the horizon", formatLoad(work[at]/servers), plural.Count(limit, "customer")))
		}
	}
	return nil
}

// certainRate returns a class's arrival rate if that holds up to the horizon, and otherwise 0. The mean of
// a sequence holds only if the sequence is used several times over.
func (g *graph) certainRate(c *Class, horizon float64) float64 {
	rate := g.lastingRate(c)
	batches := rate * horizon
	if isSet(c.Batch) {
		batches /= c.Batch.Mean()
	}
	if batches < growthMargin*float64(max(len(c.Sequences.Arrivals), len(c.Sequences.Batch))) {
		return 0
	}
	return rate
}

// isPredictable reports whether all customers of a class who reach station s stay for their service, and
// their mean service time tells how fast a line grows there. It does not with processor sharing, where
// short services overtake long ones, or with a sequence whose long times may lie beyond the limit.
func isPredictable(c *Class, s *Station, limit int) bool {
	return s.Capacity == 0 && !c.givesUpAt(s) && !c.baulksAt(s) && s.Discipline != ProcessorSharing && len(c.Sequences.Service[s.Name]) <= limit
}
