package qnet

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/qnet/internal/engine"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A specBuilder turns a valid network into the engine's description of it, which has indexes for names, and
// numbers the classes from the highest priority down.
type specBuilder struct {
	*graph
	flowAt []map[int]int // flowAt[class][station] is an index into Spec.Flows; class indexes Network.Classes
}

// spec returns the engine's description of the network, without its Digest. The options must be valid, and have a Limit.
func (g *graph) spec(o sim.Options) *engine.Spec {
	spec := &engine.Spec{
		Day: g.Day, Percentiles: g.percentiles(), Limit: o.Limit, Drain: g.Drain, Warmup: o.Warmup, Horizon: o.Horizon,
		Listed: make([]int, len(g.Classes)), MayDeadlock: g.blockingCycle() != nil, Deterministic: g.isDeterministic(),
	}
	b := specBuilder{g, make([]map[int]int, len(g.Classes))}
	order, traps := make([]int, len(g.Classes)), make([][]bool, len(g.Classes))
	for i := range g.Classes {
		order[i], traps[i], b.flowAt[i] = i, g.traps(i), map[int]int{}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(g.Classes[j].Priority, g.Classes[i].Priority) })

	blocked := g.mayBeBlockedAt()
	may := g.possibilities(blocked, spec.MayDeadlock)
	for at, s := range g.Stations {
		spec.Stations = append(spec.Stations, engine.Station{
			Name: s.Name, Servers: s.Servers, Staffing: s.Staffing, Capacity: s.Capacity, Blocks: s.blocksWhenFull(),
			Preempt: engine.Preemption(s.Preempt), ShiftEnd: engine.Preemption(s.ShiftEnd), Discipline: engine.Discipline(s.Discipline),
			WaitTarget: s.WaitTarget, ByClass: s.ByClass, NumberUpTo: s.NumberUpTo, MayBeBlocked: blocked[at], May: may[at],
		})
		for class, i := range order {
			if g.reached[i][at] {
				b.flowAt[i][at] = len(spec.Flows)
				spec.Flows = append(spec.Flows, engine.Flow{Class: class, Station: at, NoExit: traps[i][at]})
			}
		}
	}
	for i := range spec.Flows {
		b.completeFlow(&spec.Flows[i], order[spec.Flows[i].Class])
	}
	for class, i := range order {
		spec.Classes, spec.Listed[i] = append(spec.Classes, b.class(i)), class
	}
	return spec
}

func (b specBuilder) class(i int) engine.Class {
	c := &b.Classes[i]
	return engine.Class{
		Name: c.Name, Priority: c.Priority, Gaps: values(c.Arrivals, c.Sequences.Arrivals), Batch: values(c.Batch, c.Sequences.Batch),
		RepeatGaps: c.Sequences.RepeatArrivals, Pace: c.Pace, Population: c.Population, Enter: b.route(i, c.Enter),
		Closed: b.closed[i], NeverLeaves: b.neverLeaves(i),
	}
}

// completeFlow fills in what class i says about the flow's station.
func (b specBuilder) completeFlow(f *engine.Flow, i int) {
	c, name := &b.Classes[i], b.Stations[f.Station].Name
	f.Service, f.Patience = values(c.Service[name], c.Sequences.Service[name]), values(c.Patience[name], c.Sequences.Patience[name])
	f.Baulk, f.Initial, f.Route = c.Baulk[name], c.Initial[name], b.route(i, c.Route[name])
	f.OnLoss, f.OnBaulk, f.OnRenege = b.route(i, c.OnLoss[name]), b.route(i, c.OnBaulk[name]), b.route(i, c.OnRenege[name])
}

func values(d random.Distribution, sequence []float64) engine.Values {
	return engine.Values{Distribution: d, Sequence: sequence}
}

// route translates a route of a class.
func (b specBuilder) route(class int, r Route) engine.Route {
	route := engine.Route{Leaves: r.leaving() > 0}
	for _, next := range r.taken() {
		branch := engine.Branch{P: next.P, RandomTies: next.RandomTies}
		for _, name := range next.To {
			branch.Flows = append(branch.Flows, b.flowAt[b.classAfter(class, next)][b.index[name]])
		}
		route.Branches = append(route.Branches, branch)
	}
	return route
}
