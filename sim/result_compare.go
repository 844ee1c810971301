package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/sim/internal/estimate"
)

// Difference estimates how much greater a metric is in r than in another scenario. It
// pairs their replications, so with common random numbers the interval is narrower
// than the two scenarios' own intervals suggest. It compares the pooled estimates if both
// have one of the same kind, and otherwise the means.
func (r *Result) Difference(other *Result, metric string) (Interval, error) {
	a, b, err := r.pair(other, metric)
	if err != nil {
		return Interval{}, err
	}
	var d Interval
	if pooledAlike(a, b) {
		d = Interval{a.Pooled.Value - b.Pooled.Value, estimate.PairedHalfWidth(a.samplingError, b.samplingError, r.Confidence), a.Pooled.Method}
	} else {
		d = estimateOf(estimate.PairedDifferences(a.Values, b.Values, r.Antithetic), r.Confidence).interval()
	}
	if a.Rare.Never() && b.Rare.Never() { // neither saw the event, so there is no variance: use the larger bound for a share, and otherwise NaN
		d.HalfWidth = max(a.Preferred().HalfWidth, b.Preferred().HalfWidth)
	}
	return d, nil
}

// Minus is [Result.Difference] for the means over the replications, even if
// the metric has a pooled estimate.
func (r *Result) Minus(other *Result, metric string) (Estimate, error) {
	a, b, err := r.pair(other, metric)
	if err != nil {
		return Estimate{}, err
	}
	return estimateOf(estimate.PairedDifferences(a.Values, b.Values, r.Antithetic), r.Confidence), nil
}

// pair returns a metric of both results. It fails if either lacks the metric, if
// only one is antithetic, or if their shards differ.
func (r *Result) pair(other *Result, metric string) (a, b Metric, err error) {
	a, errA := r.Metric(metric)
	b, errB := other.Metric(metric)
	switch err = cmp.Or(errA, errB); {
	case err != nil:
	case r.Antithetic != other.Antithetic:
		err = errors.New("sim: only one of two results is antithetic, so their replications do not pair; run both the same way")
	case r.Shard != other.Shard:
		err = errors.New("sim: two results are of different shards, so their replications do not pair; merge each run first")
	}
	return a, b, err
}

// pooledAlike reports whether two metrics have pooled estimates of the same kind, which can be compared.
func pooledAlike(a, b Metric) bool {
	return a.Pooled != nil && b.Pooled != nil && a.Pooled.Method == b.Pooled.Method && (a.kind == b.kind || a.kind.IsRatio() && b.kind.IsRatio())
}

// Lowest returns the scenario with the lowest estimate of a metric, and after it, in
// rising order, those that cannot be told from the best. With at least the run's
// confidence, the one that is truly lowest is among them. It compares the pooled estimates
// if all scenarios have one of the same kind, and otherwise the means.
//
// A scenario is left out if another beats it in a one-sided paired test, at a level
// that is divided by the number of others. This is the screening of Nelson, Swann,
// Goldsman and Song, "Simple Procedures for Selecting the Best Simulated System When
// the Number of Alternatives Is Large". A scenario whose metric is missing is left out too.
func (rs Results) Lowest(metric string) (Results, error) { return rs.screen(metric, 1) }

// Highest is [Results.Lowest] for a metric that should be high.
func (rs Results) Highest(metric string) (Results, error) { return rs.screen(metric, -1) }

// screen implements Lowest for a sign of 1, and Highest for -1.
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
		if !math.IsNaN(metric.Preferred().Value) {
			metric.samplingError.Prepare()
			ranking = append(ranking, entry{r, metric})
		}
	}
	if len(ranking) == 0 {
		return nil, fmt.Errorf("sim: no scenario has a value of %s, so none is best", name)
	}
	pooled := !slices.ContainsFunc(ranking, func(e entry) bool { return !pooledAlike(e.metric, ranking[0].metric) })
	score := func(e entry) float64 {
		if pooled {
			return sign * e.metric.Pooled.Value
		}
		return sign * e.metric.Mean
	}
	slices.SortStableFunc(ranking, func(a, b entry) int { return cmp.Compare(score(a), score(b)) })
	for i, e := range ranking {
		confidence := 1 - 2*(1-e.Confidence)/float64(len(ranking)-1) // the two-sided confidence that gives the one-sided test its level
		losesTo := func(rival entry) bool {
			if pooled {
				return score(e)-score(rival) > estimate.PairedHalfWidth(e.metric.samplingError, rival.metric.samplingError, confidence)
			}
			d := estimate.PairedDifferences(e.metric.Values, rival.metric.Values, e.Antithetic)
			return sign*d.Mean() > d.HalfWidth(confidence)
		}
		if !slices.ContainsFunc(ranking[:i], losesTo) {
			kept = append(kept, e.Result)
		}
	}
	return kept, nil
}
