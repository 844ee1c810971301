package sim

import (
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/stats"
)

// A gauge follows the intervals of a run that has a Precision.
type gauge struct {
	*experiment
	dials []dial
	least float64 // no Student quantile is smaller
}

type dial struct {
	scenario, metric int
	stats.Moments
}

func (e *experiment) newGauge() *gauge {
	g := &gauge{experiment: e, least: stats.StudentT(e.Confidence, stats.ManyDegrees)}
	for i, s := range e.scenarios {
		for j, name := range s.metrics {
			if len(e.Precision.Metrics) == 0 || slices.Contains(e.Precision.Metrics, name) {
				g.dials = append(g.dials, dial{scenario: i, metric: j})
			}
		}
	}
	return g
}

// add takes in the next replication, and reports whether the run may end with it.
func (g *gauge) add(sheets []sheet, replication int) bool {
	size := observationSize(g.Antithetic)
	if (replication+1)%size != 0 {
		return false
	}
	for i := range g.dials {
		d := &g.dials[i]
		d.Add(observation(sheets[d.scenario].values[d.metric][replication+1-size : replication+1]))
	}
	// The true quantile takes long to find, so it waits until the least would do.
	return (replication+1)/size >= g.Precision.AtLeast &&
		g.all(func(d dial) float64 { return g.least * d.StdErr() }) &&
		g.all(func(d dial) float64 { return d.HalfWidth(g.Confidence) })
}

func (g *gauge) all(halfWidth func(dial) float64) bool {
	counted := false
	for _, d := range g.dials {
		if d.N == 0 && len(g.Precision.Metrics) == 0 {
			continue
		}
		if counted = true; d.N < g.Precision.AtLeast || !(halfWidth(d) <= g.bound(d)) {
			return false
		}
	}
	return counted
}

func (g *gauge) bound(d dial) float64 {
	return max(g.Precision.Absolute, g.Precision.Relative*math.Abs(d.Mean()))
}

// forecast estimates the number of replications that the run will need.
func (g *gauge) forecast() int {
	needed := float64(g.Precision.AtLeast)
	for _, d := range g.dials {
		if ratio := g.least * d.StdDev() / g.bound(d); ratio*ratio > needed {
			needed = ratio * ratio
		}
	}
	return int(min(math.Ceil(needed)*float64(observationSize(g.Antithetic)), math.MaxInt32))
}
