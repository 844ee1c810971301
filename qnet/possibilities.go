package qnet

import (
	"math"
	"slices"

	"github.com/lockstep/lockstep/qnet/internal/engine"
	"github.com/lockstep/lockstep/random"
)

// possibilities returns what can happen at each station. Where the analysis cannot tell, a thing counts as
// possible. The argument blocked says at which stations a customer may be blocked.
func (g *graph) possibilities(blocked []bool, mayDeadlock bool) []engine.Possibilities {
	all, turnsAway := make([]engine.Possibilities, len(g.Stations)), g.turnsAway()
	mayGetStuck, hasCustomers := mayDeadlock || g.mayNotDrain(), g.hasCustomers()
	for at := range g.Stations {
		s, may, v := &g.Stations[at], &all[at], g.visitorsOf(at, hasCustomers)
		minServers, maxServers := s.serverRange()
		present := v.customers
		if s.Capacity > 0 {
			present = min(present, float64(s.Capacity))
		}
		crowded := minServers != Infinite && present > float64(minServers) // the customers can outnumber the servers
		may.Arrive = v.customers > 0
		may.Serve, may.Work = may.Arrive && maxServers > 0, v.work && maxServers > 0
		may.Wait = crowded && s.Discipline != ProcessorSharing
		may.Stay = may.Work || crowded || blocked[at]
		may.Lose, may.Baulk, may.Renege = turnsAway[at] && v.customers > present, crowded && v.baulk, may.Wait && v.impatient
		may.Preempt = may.Wait && v.severalPriorities
		losesServers := may.Wait && minServers < maxServers
		may.Interrupt = losesServers && s.ShiftEnd != NoPreemption
		may.Overrun = losesServers && (s.ShiftEnd == NoPreemption || blocked[at])
		may.Remain = may.Stay && (!g.Drain || mayGetStuck)
	}
	return all
}

// visitors describes the customers who can reach a station.
type visitors struct {
	customers                                 float64 // the most that can be there at once, but for its capacity
	work, baulk, impatient, severalPriorities bool
}

// visitorsOf describes the visitors of a station, given the result of [graph.hasCustomers].
func (g *graph) visitorsOf(at int, hasCustomers []bool) (v visitors) {
	s, priority := &g.Stations[at], 0
	var counted [MaxClasses]bool // the closed classes whose population is in v.customers
	for class := range g.Classes {
		c := &g.Classes[class]
		if !g.reached[class][at] || !hasCustomers[class] {
			continue
		}
		v.severalPriorities, priority = v.severalPriorities || v.customers > 0 && c.Priority != priority, c.Priority
		v.work = v.work || c.Service[s.Name] != random.Constant(0)
		v.baulk, v.impatient = v.baulk || c.baulksAt(s), v.impatient || c.givesUpAt(s)
		if !g.closed[class] {
			v.customers = math.Inf(1)
		}
		for _, origin := range g.origins(class) {
			if !counted[origin] {
				counted[origin], v.customers = true, v.customers+float64(g.Classes[origin].Population)
			}
		}
	}
	return v
}

// hasCustomers reports for each class whether it may ever have a customer.
func (g *graph) hasCustomers() []bool {
	starts, has := make([]bool, len(g.Classes)), make([]bool, len(g.Classes))
	for class := range g.Classes {
		c := &g.Classes[class]
		starts[class] = c.enters() && !c.isPaused() || len(c.Initial) > 0
	}
	for class, sources := range g.sourceClasses {
		has[class] = slices.ContainsFunc(sources, func(i int) bool { return starts[i] })
	}
	return has
}

// mayNotDrain reports whether draining may leave customers behind, even without a deadlock: at a station
// without servers, in a service that the ends of shifts keep interrupting, or among retries that use up the
// budget of events.
func (g *graph) mayNotDrain() bool {
	return slices.ContainsFunc(g.Stations, func(s Station) bool { return g.meanServers(&s) == 0 || s.ShiftEnd != NoPreemption && s.Staffing != nil }) ||
		slices.ContainsFunc(g.Classes, func(c Class) bool { return len(c.OnLoss)+len(c.OnBaulk)+len(c.OnRenege) > 0 })
}

// turnsAway reports for each station whether some customer would be lost on finding it full.
func (g *graph) turnsAway() []bool {
	loses := make([]bool, len(g.Stations))
	withoutServer := func(next node) { loses[next.at] = true }
	for class := range g.Classes {
		c := &g.Classes[class]
		if !g.closed[class] { // a customer of a closed class waits outside instead
			g.eachNext(class, c.Enter, withoutServer)
		}
		for name := range c.Initial { // a place may go to an earlier one, whose service elsewhere took no time
			loses[g.index[name]] = true
		}
	}
	g.eachNode(func(n node, route Route) {
		g.eachNext(n.class, route, func(next node) { loses[next.at] = loses[next.at] || !g.Stations[next.at].Blocks })
		tables := g.Classes[n.class].routeTables()
		for _, unserved := range tables[1:] {
			g.eachNext(n.class, unserved.routes[g.Stations[n.at].Name], withoutServer)
		}
	})
	return loses
}

// isDeterministic reports whether all replications are the same. A sequence's stand-in is a constant.
func (g *graph) isDeterministic() bool {
	isRandom := func(d random.Distribution) bool { return isSet(d) && !isConstant(d) }
	for class := range g.Classes {
		if c := &g.Classes[class]; isRandom(c.Arrivals) || isRandom(c.Batch) || c.Enter.isRandom() {
			return false
		}
	}
	deterministic := true
	g.eachNode(func(n node, _ Route) {
		c, s := &g.Classes[n.class], &g.Stations[n.at]
		tables := c.routeTables()
		deterministic = deterministic && s.Discipline != RandomOrder && !isRandom(c.Service[s.Name]) && !isRandom(c.Patience[s.Name]) &&
			!slices.ContainsFunc(c.Baulk[s.Name], func(p float64) bool { return p > 0 && p < 1 }) &&
			!slices.ContainsFunc(tables[:], func(t routeTable) bool { return t.routes[s.Name].isRandom() })
	})
	return deterministic
}

// isRandom reports whether chance has a part in where the route leads.
func (r Route) isRandom() bool {
	taken := r.taken()
	return len(taken) > 1 || len(taken) == 1 && (r.leaving() > 0 || taken[0].RandomTies && len(taken[0].To) > 1)
}
