// Package precision chooses the metrics of a network for which a precision must hold, if the user
// names none.
//
// A run to a precision goes on until the confidence intervals of some metrics are narrow enough. That
// cannot be asked of all metrics: one that is 0 in most replications, such as the loss at a station with
// ample capacity, needs millions of replications to be known within 1%.
package precision

import (
	"context"
	"errors"
	"slices"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
)

const (
	pilotLength      = 30 // replications; no run to a precision is shorter
	maxZeroOrMissing = 3  // pilot replications in which a chosen metric may be 0 or missing
)

// ErrNone says that no metric is suitable.
var ErrNone = errors.New("few customers wait or leave in this model, so no metric is a natural target")

// Metrics returns the names of each class's sojourn and each station's wait, except those that a short
// pilot run finds to be often 0 or missing in some scenario. The pilot uses the run's own seed, so the
// same study always gets the same answer. It is an ordinary run, and has nothing to do with package pilot.
func Metrics(ctx context.Context, scenarios []sim.Scenario[qnet.Network], o sim.Options) ([]string, error) {
	o.Precision, o.Replications = sim.Precision{}, pilotLength
	pilot, err := qnet.Compare(ctx, scenarios, o)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, c := range scenarios[0].Model.Classes {
		names = append(names, "class."+c.Name+".sojourn")
	}
	for _, s := range scenarios[0].Model.Stations {
		names = append(names, "station."+s.Name+".wait")
	}
	names = slices.DeleteFunc(names, func(name string) bool {
		return slices.ContainsFunc(pilot, func(r *sim.Result) bool { return isRare(r, name) })
	})
	if len(names) == 0 {
		return nil, ErrNone
	}
	return names, nil
}

func isRare(r *sim.Result, name string) bool {
	m, err := r.Metric(name)
	zeroOrMissing := 0
	for _, value := range m.Values {
		if !(value > 0) {
			zeroOrMissing++
		}
	}
	return err != nil || zeroOrMissing > maxZeroOrMissing
}

// Unmet returns the metrics of p that have not reached that precision in some scenario.
func Unmet(p sim.Precision, results sim.Results) []string {
	return slices.DeleteFunc(slices.Clone(p.Metrics), func(name string) bool {
		return !slices.ContainsFunc(results, func(r *sim.Result) bool {
			m, err := r.Metric(name)
			return err == nil && m.Imprecise
		})
	})
}
