package sim

import (
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/stats"
)

// A gauge follows the intervals of a run that has a Precision.
type gauge struct {
	*experiment
	dials []*stats.Moments
	least float64 // no Student quantile is smaller
}

func (e *experiment) newGauge(sheets []sheet) *gauge {
	g := &gauge{experiment: e, least: stats.StudentT(e.Confidence, stats.ManyDegrees)}
	for i, s := range e.scenarios {
		for j, name := range s.metrics {
			if len(e.Precision.Metrics) == 0 || slices.Contains(e.Precision.Metrics, name) {
				g.dials = append(g.dials, &sheets[i].moments[j])
			}
		}
	}
	return g
}

// reached reports whether the run may end with so many replications, which the sheets include.
func (g *gauge) reached(replications int) bool {
	// The true quantile takes long to find, so it waits until the least would do.
	return replications%observationSize(g.Antithetic) == 0 &&
		g.all(func(d *stats.Moments) float64 { return g.least * d.StdErr() }) &&
		g.all(func(d *stats.Moments) float64 { return d.HalfWidth(g.Confidence) })
}

func (g *gauge) all(halfWidth func(*stats.Moments) float64) bool {
	counted := false
	for _, d := range g.dials {
		if blank := d.N == 0 || d.Mean() == 0 && !(d.StdDev() > 0); blank && len(g.Precision.Metrics) == 0 {
			continue
		}
		// A rare event that has not yet happened gives 0 ± 0, which is no relative precision.
		if counted = true; d.N < g.Precision.AtLeast || g.bound(d) == 0 || !(halfWidth(d) <= g.bound(d)) {
			return false
		}
	}
	return counted
}

func (g *gauge) bound(d *stats.Moments) float64 {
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
