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
	"github.com/lockstep/lockstep/sim"
	"github.com/lockstep/lockstep/unified"
)

// Run is [sim.Run] for a network. The options need a Horizon. Their Limit is also the maximum number
// of customers in the network at once.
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
	var models []sim.Scenario[model]
	if err := checkMemory(scenarios, o); err != nil {
		return nil, err
	}
	for _, s := range scenarios {
		m, err := prepare(s.Model, o)
		if err == nil && s.Model.Drain != scenarios[0].Model.Drain {
			err = errors.New("qnet: only some of the networks drain, and all share one horizon; run them apart, and compare their results")
		}
		if err == nil { // checkMemory's estimate leaves out routes and periods, which are seldom many
			err = doesNotFit(mem.CheckHeap())
		}
		if err != nil && s.Name != "" {
			err = fmt.Errorf("scenario %q: %w", s.Name, err)
		}
		if err != nil {
			return nil, err
		}
		models = append(models, sim.Scenario[model]{Name: s.Name, Model: m})
	}
	if o.Warnings == nil {
		o.Warnings = warningsOf(scenarios, o.Horizon)
	}
	if len(scenarios) > 0 {
		o = simOptions(o, scenarios[0].Model)
	}
	return sim.Compare(ctx, models, o)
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
	m, err := prepare(n, o)
	if err != nil {
		return nil, err
	}
	return sim.Replay(ctx, m, simOptions(o, n), replication, trace)
}

// Operations is [sim.Operations] for a network. The kinds and ids of its events are
// the package's own, and may change.
func Operations(ctx context.Context, n Network, o sim.Options, replication int) iter.Seq2[sim.Operation, error] {
	m, err := prepare(n, o)
	if err != nil {
		return func(yield func(sim.Operation, error) bool) { yield(sim.Operation{}, err) }
	}
	return sim.Operations(ctx, m, simOptions(o, n), replication)
}

// defaultLimit is the maximum number of customers in the network if Options.Limit is 0.
const defaultLimit = 1 << 20

// prepare checks a network and its options, and returns its model.
func prepare(n Network, o sim.Options) (model, error) {
	g, err := n.graph()
	if err != nil {
		return model{}, err
	}
	if o.Horizon == 0 || math.IsInf(o.Horizon, 1) {
		return model{}, errors.New("qnet: the run has no horizon, and a network never stops by itself; set Options.Horizon")
	}
	if n.Drain && !(o.Warmup >= 0 && o.Warmup < o.Horizon) {
		return model{}, fmt.Errorf("qnet: Options.Warmup is %v and Options.Horizon is %v; use a warm-up from 0 to below the horizon", o.Warmup, o.Horizon)
	}
	o.Limit = cmp.Or(o.Limit, defaultLimit)
	if o.Limit < 1 || o.Limit > unified.MaxLen {
		return model{}, fmt.Errorf("qnet: Options.Limit is %d; use 1 to %d", o.Limit, unified.MaxLen)
	}
	if err := g.checkGrowth(o.Horizon, o.Limit); err != nil {
		return model{}, err
	}
	m := newModel(g, o)
	if int(firstChoice)+len(m.choices) > maxInID || slices.ContainsFunc(m.sources, func(s source) bool { return s.population > maxInID }) {
		return model{}, errors.New("qnet: the network has too large a population, or too many choices, for a machine of 32 bits; use one of 64")
	}
	return m, nil
}
