package qnet

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/lockstep/lockstep/random"
)

// Digest identifies the network in a result file.
func (m *model) Digest() string { return m.info.digest }

// digest returns the hash of a text that holds everything in the network that affects its results. (Package
// sim records the run's options itself.) Result files store the hash, and a run resumes from a file only if the hashes agree. So a field that is added
// to Network later may add to the text only when it is set, or older files would no longer match.
func (g *graph) digest(horizon float64) string {
	text := fmt.Appendf(nil, "qnet 1\nday %x\npercentiles %x\n", g.Day, g.percentiles())
	if g.Drain { // package sim then gets no horizon (see drain.go), so the result file would not record it
		text = fmt.Appendf(text, "drain %x\n", horizon)
	}
	addDistribution := func(key string, d random.Distribution) {
		if isSet(d) {
			text, _ = d.AppendBinary(fmt.Appendf(text, "%s ", key)) // a valid distribution gives no error
			text = append(text, '\n')
		}
	}
	addRoute := func(key string, r Route) {
		for _, b := range r.taken() {
			text = fmt.Appendf(text, "%s %x %+q\n", key, b.P, b.To)
		}
	}
	for _, s := range g.Stations {
		text = fmt.Appendf(text, "station %+q %d %d %d %t %d %x\n", s.Name, s.Servers, s.Staffing, s.Capacity, s.Blocks, s.Preempt, s.WaitTarget)
	}
	for i, c := range g.Classes {
		text = fmt.Appendf(text, "class %+q %d %d %x\n", c.Name, c.Priority, c.Population, c.Pace)
		addDistribution("arrivals", c.Arrivals)
		addDistribution("batch", c.Batch)
		addRoute("enter", c.Enter)
		for at, s := range g.Stations {
			if g.reached[i][at] {
				text = fmt.Appendf(text, "at %+q\n", s.Name)
				addDistribution("service", c.Service[s.Name])
				addDistribution("patience", c.Patience[s.Name])
				addRoute("route", c.Route[s.Name])
			}
		}
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:])
}
