package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/internal/stats"
)

// Results are those of the scenarios of one experiment.
type Results []*Result

// Minus estimates how much greater a metric is in r than in another scenario. It
// pairs their replications, so with common random numbers the interval is narrower
// than those of the two means suggest.
func (r *Result) Minus(other *Result, metric string) (Estimate, error) {
	a, errA := r.Metric(metric)
	b, errB := other.Metric(metric)
	if err := cmp.Or(errA, errB); err != nil {
		return Estimate{}, err
	}
	if r.Antithetic != other.Antithetic {
		return Estimate{}, errors.New("sim: only one of two results is antithetic, so their replications do not pair; run both the same way")
	}
	if r.Shard != other.Shard {
		return Estimate{}, errors.New("sim: two results are of different shards, so their replications do not pair; merge each run first")
	}
	return r.estimate(r.differences(a, b)), nil
}

func (r *Result) differences(a, b Metric) (m stats.Moments) {
	d := make([]float64, min(len(a.Values), len(b.Values)))
	for i := range d {
		d[i] = a.Values[i] - b.Values[i]
	}
	for group := range slices.Chunk(d, observationSize(r.Antithetic)) {
		m.Add(observation(group))
	}
	return m
}

// Lowest returns the scenario with the lowest mean of a metric, and after it, in
// rising order, those that cannot be told from the best. With at least the run's
// confidence, the one that is truly lowest is among them.
//
// A scenario is left out if another beats it in a one-sided paired test, at a level
// that is divided by the number of others. This is the screening of Nelson, Swann,
// Goldsman and Song, "Simple Procedures for Selecting the Best Simulated System When
// the Number of Alternatives Is Large". One whose metric is missing is left out too.
func (rs Results) Lowest(metric string) (Results, error) { return rs.screen(metric, 1) }

// Highest is [Results.Lowest] for a metric that should be high.
func (rs Results) Highest(metric string) (Results, error) { return rs.screen(metric, -1) }

func (rs Results) screen(name string, sign float64) (kept Results, err error) {
	type entry struct {
		*Result
		metric Metric
	}
	var ranking []entry
	for _, r := range rs {
		metric, err := r.Metric(name)
		if err != nil {
			return nil, err
		}
		if !metric.Missing() {
			ranking = append(ranking, entry{r, metric})
		}
	}
	if len(ranking) == 0 {
		return nil, fmt.Errorf("sim: no scenario has a value of %s, so none is best", name)
	}
	slices.SortStableFunc(ranking, func(a, b entry) int { return cmp.Compare(sign*a.metric.Mean, sign*b.metric.Mean) })
	for i, e := range ranking {
		level := 1 - 2*(1-e.Confidence)/float64(len(ranking)-1) // two-sided
		beats := func(rival entry) bool {
			d := e.differences(e.metric, rival.metric)
			return sign*d.Mean() > d.HalfWidth(level)
		}
		if !slices.ContainsFunc(ranking[:i], beats) {
			kept = append(kept, e.Result)
		}
	}
	return kept, nil
}
