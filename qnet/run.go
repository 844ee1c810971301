package qnet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/lockstep/lockstep/sim"
)

// Run is [sim.Run] for a network. The options need a Horizon, and their Limit is also
// the most customers that may be in the network at once.
func Run(ctx context.Context, n Network, o sim.Options) (*sim.Result, error) {
	results, err := Compare(ctx, []sim.Scenario[Network]{{Model: n}}, o)
	if results == nil {
		return nil, err
	}
	return results[0], err
}

// Compare is [sim.Compare] for networks, which [sim.Sweep] can vary.
func Compare(ctx context.Context, scenarios []sim.Scenario[Network], o sim.Options) (sim.Results, error) {
	var models []sim.Scenario[model]
	for _, s := range scenarios {
		m, err := prepare(s.Model, o)
		if err != nil && s.Name != "" {
			err = fmt.Errorf("scenario %q: %w", s.Name, err)
		}
		if err != nil {
			return nil, err
		}
		models = append(models, sim.Scenario[model]{Name: s.Name, Model: m})
	}
	return sim.Compare(ctx, models, o)
}

// Replay is [sim.Replay] for a network.
func Replay(ctx context.Context, n Network, o sim.Options, replication int, trace io.Writer) (map[string]float64, error) {
	m, err := prepare(n, o)
	if err != nil {
		return nil, err
	}
	return sim.Replay(ctx, m, o, replication, trace)
}

// SuggestWarmup is [sim.SuggestWarmup] for a network.
func SuggestWarmup(ctx context.Context, n Network, o sim.Options, metric string) (float64, error) {
	m, err := prepare(n, o)
	if err != nil {
		return 0, err
	}
	return sim.SuggestWarmup(ctx, m, o, metric)
}

const defaultLimit = 1 << 20

func prepare(n Network, o sim.Options) (model, error) {
	g, err := n.graph()
	if err != nil {
		return model{}, err
	}
	if o.Horizon == 0 || math.IsInf(o.Horizon, 1) {
		return model{}, errors.New("qnet: the run has no horizon, and a network never stops by itself; set Options.Horizon")
	}
	return newModel(g, max(cmp.Or(o.Limit, defaultLimit), 1)), nil // sim refuses a bad limit
}
