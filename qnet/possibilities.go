package qnet

import (
	"math"
	"slices"

	"github.com/lockstep/lockstep/random"
)

// possibilities say what can happen at a station. Package sim treats a metric that was 0 in every
// replication as a rare event, and gives it an upper bound. The metric of something that cannot happen
// is marked as exact instead. Where the analysis cannot tell, a thing counts as possible.
type possibilities struct {
	arrive, serve bool
	work          bool // a service takes more than no time
	stay          bool // a visit takes more than no time
	wait          bool
	lose, renege  bool // a customer is turned away, or gives up
	preempt       bool // a service is interrupted, provided that the station preempts
	overrun       bool // a service goes on past the end of a shift
	remain        bool // a customer is still there when the replication ends
}

// possibilities returns the possibilities of each station. The argument blocked says at which stations a
// customer may be blocked.
func (g *graph) possibilities(blocked []bool, mayDeadlock bool) []possibilities {
	all, turnsAway := make([]possibilities, len(g.Stations)), g.turnsAway()
	mayGetStuck := mayDeadlock || slices.ContainsFunc(g.Stations, func(s Station) bool { return g.meanServers(&s) == 0 })
	for at, s := range g.Stations {
		may, customers, priorities, impatient := &all[at], 0.0, map[int]bool{}, false
		for i, c := range g.Classes {
			if !g.reached[i][at] || c.Pace != nil && slices.Max(c.Pace) == 0 {
				continue
			}
			customers += float64(c.Population)
			if c.Population == 0 {
				customers = math.Inf(1)
			}
			may.work = may.work || c.Service[s.Name] != random.Constant(0)
			priorities[c.Priority], impatient = true, impatient || isSet(c.Patience[s.Name])
		}
		minServers, maxServers, present := s.Servers, s.Servers, customers
		if s.Staffing != nil {
			minServers, maxServers = slices.Min(s.Staffing), slices.Max(s.Staffing)
		}
		if s.Capacity > 0 {
			present = min(present, float64(s.Capacity))
		}
		may.arrive = customers > 0
		may.serve, may.work = may.arrive && maxServers > 0, may.work && maxServers > 0
		may.wait = minServers != Infinite && present > float64(minServers)
		may.stay = may.work || may.wait || blocked[at]
		may.lose, may.renege = turnsAway[at] && customers > present, may.wait && impatient
		may.preempt, may.overrun = may.wait && len(priorities) > 1, may.wait && minServers < maxServers
		may.remain = may.stay && (!g.Drain || mayGetStuck)
	}
	return all
}

// turnsAway reports for each station whether some customer would be lost on finding it full.
func (g *graph) turnsAway() []bool {
	loses := make([]bool, len(g.Stations))
	for i, c := range g.Classes {
		if c.Population == 0 { // a customer of a closed class waits outside instead
			g.eachTarget(&c, c.Enter, func(to int, _ float64) { loses[to] = true })
		}
		for at, s := range g.Stations {
			if g.reached[i][at] {
				g.eachTarget(&c, c.Route[s.Name], func(to int, _ float64) { loses[to] = loses[to] || !g.Stations[to].Blocks })
			}
		}
	}
	return loses
}

// isDeterministic reports whether all replications are the same.
func (g *graph) isDeterministic() bool {
	isRandom := func(d random.Distribution) bool { return isSet(d) && !isConstant(d) }
	isRandomRoute := func(r Route) bool { return len(r.taken()) > 1 || len(r.taken()) == 1 && r.leaving() > 0 }
	for i, c := range g.Classes {
		if isRandom(c.Arrivals) || isRandom(c.Batch) || isRandomRoute(c.Enter) {
			return false
		}
		for at, s := range g.Stations {
			if g.reached[i][at] && (isRandom(c.Service[s.Name]) || isRandom(c.Patience[s.Name]) || isRandomRoute(c.Route[s.Name])) {
				return false
			}
		}
	}
	return true
}

func isConstant(d random.Distribution) bool { return d == random.Constant(d.Mean()) }
