package qnet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/qnet/internal/engine"
	"github.com/lockstep/lockstep/sim"
	"github.com/lockstep/lockstep/unified"
)

// Run is [sim.Run] for a network. The options need a Horizon. Their Limit is also the maximum number
// of customers in the network at once. Their Width is by default 8 for a network of 50 stations or more.
func Run(ctx context.Context, n Network, o sim.Options) (*sim.Result, error) {
	results, err := Compare(ctx, []sim.Scenario[Network]{{Model: n}}, o)
	if results == nil {
		return nil, err
	}
	return results[0], err
}

// Compare is [sim.Compare] for networks, which [sim.Sweep] can vary. Either all of the networks must
// drain, or none. If the options' Warnings are nil, the results get those of [Network.Warnings].
func Compare(ctx context.Context, scenarios []sim.Scenario[Network], o sim.Options) (sim.Results, error) {
	var specs []sim.Scenario[*engine.Spec]
	if err := checkMemory(scenarios, o); err != nil {
		return nil, err
	}
	for _, s := range scenarios {
		spec, err := prepare(s.Model, o)
		if err == nil && s.Model.Drain != scenarios[0].Model.Drain {
			err = errors.New("qnet: only some of the networks drain, and all share one horizon; run them apart, and compare their results")
		}
		if err == nil { // checkMemory's estimate leaves out routes and periods, which are seldom many
			err = doesNotFit(mem.CheckHeap())
		}
		if err != nil {
			return nil, inScenario(s.Name, err)
		}
		specs = append(specs, sim.Scenario[*engine.Spec]{Name: s.Name, Model: spec})
	}
	if o.Warnings == nil {
		o.Warnings = warningsOf(scenarios, o.Horizon)
	}
	if len(scenarios) > 0 {
		o = simOptions(o, scenarios[0].Model)
	}
	if o.Width == 0 && slices.ContainsFunc(specs, func(s sim.Scenario[*engine.Spec]) bool { return len(s.Model.Stations) >= manyStations }) {
		o.Width = narrowWidth
	}
	if slices.ContainsFunc(specs, func(s sim.Scenario[*engine.Spec]) bool { return !s.Model.FitsSingle() }) {
		return compare(ctx, specs, o, engine.NewGeneral)
	}
	return compare(ctx, specs, o, engine.NewSingle)
}

// The lanes of a network with many stations wait for memory, so by default a worker has only enough of them to
// fill one vector of AVX-512.
const manyStations, narrowWidth = 50, 8

// compare builds a model of each scenario, and runs them.
func compare[M engine.General | engine.Single, P sim.Model[M]](
	ctx context.Context, specs []sim.Scenario[*engine.Spec], o sim.Options, newModel func(*engine.Spec) M,
) (sim.Results, error) {
	var models []sim.Scenario[M]
	for _, s := range specs {
		models = append(models, sim.Scenario[M]{Name: s.Name, Model: newModel(s.Model)})
		if err := doesNotFit(mem.CheckHeap()); err != nil {
			return nil, inScenario(s.Name, err)
		}
	}
	return sim.Compare[M, P](ctx, models, o)
}

func inScenario(name string, err error) error {
	if name == "" {
		return err
	}
	return fmt.Errorf("scenario %q: %w", name, err)
}

// simOptions returns the options for package sim. They have no horizon if the network drains, since it
// then runs on after the horizon.
func simOptions(o sim.Options, n Network) sim.Options {
	if n.Drain {
		o.Horizon = 0
	}
	return o
}

// Replay is [sim.Replay] for a network.
func Replay(ctx context.Context, n Network, o sim.Options, replication int, trace io.Writer) (map[string]float64, error) {
	spec, err := prepare(n, o)
	if err != nil {
		return nil, err
	}
	return sim.Replay(ctx, engine.NewGeneral(spec), simOptions(o, n), replication, trace)
}

// Operations is [sim.Operations] for a network. The kinds and ids of its events are
// the package's own, and may change.
func Operations(ctx context.Context, n Network, o sim.Options, replication int) iter.Seq2[sim.Operation, error] {
	spec, err := prepare(n, o)
	if err != nil {
		return func(yield func(sim.Operation, error) bool) { yield(sim.Operation{}, err) }
	}
	return sim.Operations(ctx, engine.NewGeneral(spec), simOptions(o, n), replication)
}

// Metrics returns the names of the metrics that a run of the network reports, or nil if the network is
// not valid.
func (n Network) Metrics() []string {
	g, err := n.graph()
	if err != nil {
		return nil
	}
	m := engine.NewGeneral(g.spec(sim.Options{Limit: 1}))
	return m.Metrics()
}

// defaultLimit is the maximum number of customers in the network if Options.Limit is 0.
const defaultLimit = 1 << 20

// prepare checks a network and its options, and returns its description for the engine.
func prepare(n Network, o sim.Options) (*engine.Spec, error) {
	g, err := n.graph()
	if err != nil {
		return nil, err
	}
	if o.Horizon == 0 || math.IsInf(o.Horizon, 1) {
		return nil, errors.New("qnet: the run has no horizon, and a network never stops by itself; set Options.Horizon")
	}
	if n.Drain && !(o.Warmup >= 0 && o.Warmup < o.Horizon) {
		return nil, fmt.Errorf("qnet: Options.Warmup is %v and Options.Horizon is %v; use a warm-up from 0 to below the horizon", o.Warmup, o.Horizon)
	}
	o.Limit = cmp.Or(o.Limit, defaultLimit)
	if o.Limit < 1 || o.Limit > unified.MaxLen {
		return nil, fmt.Errorf("qnet: Options.Limit is %d; use 1 to %d", o.Limit, unified.MaxLen)
	}
	if err := g.checkGrowth(o.Horizon, o.Limit); err != nil {
		return nil, err
	}
	spec := g.spec(o)
	spec.Digest = g.digest(o.Horizon)
	return spec, nil
}
