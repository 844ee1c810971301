package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Precision says how narrow intervals must be. It converts from a sim.Precision, which describes its fields.
type Precision struct {
	Relative float64
	Absolute float64
	Metrics  []string
	AtLeast  int
}

// IsSet reports whether the precision has a bound.
func (p Precision) IsSet() bool { return p.Relative > 0 || p.Absolute > 0 }

// maxHalfWidth returns the widest half-width that meets the precision, for an estimate with a value.
func (p Precision) maxHalfWidth(value float64) float64 {
	return max(p.Absolute, float64(p.Relative*math.Abs(value)))
}

// A StoppingRule decides when a run has reached its precision. It sees the replications
// in their order, so where it stops does not depend on the workers or the lanes.
type StoppingRule struct {
	// Warnings name the target that the rule has given up on, if any.
	Warnings []string

	precision       Precision
	confidence      float64
	observationSize int
	maxReplications int

	// The estimates of the cheap targets are updated, and tested, after every observation. Those of
	// the costly ones, which are percentiles and standard deviations, are computed now and then.
	cheap, costly []*target
	nextCostly    int // after a test of the costly ones, no target is tested before this many replications, or the maximum

	minT         float64                 // no quantile of Student's t is smaller, at this confidence
	poissonBound [minOccurrences]float64 // the upper confidence limit for each small count
}

// A target is a metric of one scenario that must be precise.
type target struct {
	resultfile.Estimator // the metric's; it has Kind and Index

	sample           *Sample
	scenario, metric int
	ratio            stats.Ratio // the running sums of a cheap target that is a ratio
	seen             occurrences // for a cheap target
	needed           float64     // how many observations it will take, by the last test
}

// A status says whether a target is precise enough. The constants go from best to worst.
type status int

const (
	ignored status = iota // the user has named no metrics, this one has had no value but 0, and no absolute bound applies to it
	met
	unreachable // its histogram's bins are too wide, so more replications will not help
	unmet
)

// NewStoppingRule returns the rule for a run's samples, one for each scenario.
func NewStoppingRule(samples []Sample, p Precision, confidence float64, maxReplications int) *StoppingRule {
	r := &StoppingRule{
		precision: p, confidence: confidence, observationSize: ObservationSize(samples[0].antithetic), maxReplications: maxReplications,
		minT: stats.StudentT(confidence, stats.ManyDegrees),
	}
	for count := range r.poissonBound {
		r.poissonBound[count] = stats.PoissonBound(confidence, count)
	}
	for i := range samples {
		layout := samples[i].Layout
		for metric, e := range layout.Estimators {
			t := &target{Estimator: e, sample: &samples[i], scenario: i, metric: metric}
			switch {
			case r.namesMetrics() && !slices.Contains(p.Metrics, layout.Metrics[metric]):
			case !r.namesMetrics() && e.Kind == resultfile.Unfinished:
			case e.Kind == resultfile.Percentile || e.Kind == resultfile.Deviation:
				r.costly = append(r.costly, t)
			default:
				r.cheap = append(r.cheap, t)
			}
		}
	}
	return r
}

// namesMetrics reports whether the user has chosen the targets.
func (r *StoppingRule) namesMetrics() bool { return len(r.precision.Metrics) > 0 }

// NeedsHistograms reports whether the samples' histograms must be up to date at each call of ShouldStop.
func (r *StoppingRule) NeedsHistograms() bool {
	return slices.ContainsFunc(r.costly, func(t *target) bool { return t.Kind == resultfile.Percentile })
}

// ShouldStop reports whether the run should end with the given number of replications: the precision
// is met, or the rule gives up on it and adds to its Warnings. If all targets are ignored, the run goes on.
// ShouldStop keeps running sums, so it must be called once each time that the samples have accumulated one more.
func (r *StoppingRule) ShouldStop(replications int) bool {
	if replications%r.observationSize != 0 {
		return false
	}
	latest := replications - r.observationSize
	for _, t := range r.cheap {
		t.seen.add(t.sample.values[t.metric][latest:replications])
		if t.Kind.IsRatio() {
			series := t.sample.ratio(t.metric, replications)
			t.ratio.Add(series.terms(latest))
		}
	}
	if replications < r.nextCostly && replications < r.maxReplications {
		return false
	}
	// The exact quantile of Student's t is slow to compute, so first test with the smallest possible one.
	if worst(r.cheap, func(t *target) status { return r.testCheap(t, false) }) == unmet {
		return false
	}
	s := worst(r.cheap, func(t *target) status { return r.testCheap(t, true) })
	if s != unmet && len(r.costly) > 0 {
		r.nextCostly = replications + replications/32
		s = max(s, worst(r.costly, func(t *target) status { return r.testCostly(t, replications) }))
	}
	if s == unreachable {
		r.warnOfWideBins(replications)
	}
	return s == met || s == unreachable
}

// worst returns the worst status of some targets.
func worst(targets []*target, test func(*target) status) (s status) {
	for _, t := range targets {
		if s = max(s, test(t)); s == unmet {
			break
		}
	}
	return s
}

// testCheap returns the status of a cheap target. Without exactT, it may be too favourable.
func (r *StoppingRule) testCheap(t *target, exactT bool) status {
	moments := &t.sample.moments[t.metric]
	value, stdErr, n := moments.Mean(), moments.StdErr(), moments.N
	if t.Kind.IsRatio() {
		value, stdErr, n = t.ratio.Value(), t.ratio.StdErr(), t.ratio.N
	}
	// An event that has never been seen can meet only an absolute bound.
	if !r.namesMetrics() && t.seen.notZero == 0 && (t.seen.all == 0 || !canBeRare(t.Estimator) || r.precision.Absolute == 0) {
		return ignored
	}
	halfWidth := float64(r.minT * stdErr)
	if exactT {
		halfWidth = stats.HalfWidth(r.confidence, stdErr, n)
	}
	return r.test(t, value, max(halfWidth, r.rareHalfWidth(t, value)), n)
}

// rareHalfWidth returns how far a rare metric may be from its estimate, or 0 if it is not rare.
// For an event that has never been seen, it assumes that an occurrence would count as 1.
func (r *StoppingRule) rareHalfWidth(t *target, value float64) float64 {
	e := t.Estimator
	if r.namesMetrics() && canBeRare(e) { // a named metric of any kind may be an indicator, so treat it as a share, for which 1 is special too
		e.Kind = resultfile.Share
	}
	rarity, rare := t.seen.rarity(e)
	switch {
	case !rare:
		return 0
	case rarity.never():
		return stats.UnseenBound(r.confidence, t.seen.all)
	case rarity.Shortfall:
		value-- // the rare part is the distance from 1
	}
	return math.Abs(value) * (r.poissonBound[rarity.SeenIn]/float64(rarity.SeenIn) - 1)
}

// testCostly returns the status of a percentile or a standard deviation.
func (r *StoppingRule) testCostly(t *target, replications int) status {
	var p percentile // for a standard deviation, only its Interval is set
	n := t.sample.moments[t.metric].N
	if t.Kind == resultfile.Percentile {
		p = t.sample.percentile(t.Estimator, replications, r.confidence)
	} else {
		sd, _ := t.sample.standardDeviation(t.metric, replications, r.confidence)
		// Count the replications that have a mean. One with a single value has no deviation, but adds to the pooled one.
		// A deviation's Index is the metric of its mean.
		p.Interval, n = *sd, t.sample.moments[t.Index].N
	}
	alwaysZero := p.Value == 0 && p.HalfWidth == 0 && (p.rare == nil || p.rare.never() && r.precision.Absolute == 0)
	if !r.namesMetrics() && (alwaysZero || math.IsNaN(p.Value)) {
		return ignored
	}
	s, bound := r.test(t, p.Value, p.HalfWidth, n), r.precision.maxHalfWidth(p.Value)
	switch {
	case p.rare != nil:
		return unmet
	case n >= r.precision.AtLeast && p.resolution > bound && p.noise <= max(p.resolution-bound, p.resolution/8):
		t.needed = 0 // the bins alone exceed the bound, and little of the half-width is still noise
		return unreachable
	}
	return s
}

// test compares an interval from n observations with the precision, and updates the target's forecast.
func (r *StoppingRule) test(t *target, value, halfWidth float64, n int) status {
	bound := r.precision.maxHalfWidth(value)
	t.needed = float64(n) * (halfWidth / bound) * (halfWidth / bound)
	if n >= r.precision.AtLeast && halfWidth <= bound {
		return met
	}
	return unmet
}

// warnOfWideBins adds a warning about the first target that is unreachable.
func (r *StoppingRule) warnOfWideBins(replications int) {
	t := r.costly[slices.IndexFunc(r.costly, func(t *target) bool { return r.testCostly(t, replications) == unreachable })]
	p := t.sample.percentile(t.Estimator, replications, r.confidence)
	r.Warnings = append(r.Warnings, fmt.Sprintf(
		"%s: the precision is ±%.2g, but the bins of its histogram allow only ±%.2g, so the run has stopped; any percentile can reach 2%%%s",
		t.sample.Layout.Metrics[t.metric], r.precision.maxHalfWidth(p.Value), p.resolution, t.sample.InScenario()))
}

// Imprecise returns a map from a scenario's index to the indexes of its metrics that fall short
// of the precision. The samples must have accumulated exactly the given number of replications.
func (r *StoppingRule) Imprecise(replications int) map[int][]int {
	metrics := map[int][]int{}
	for _, t := range r.cheap {
		if r.testCheap(t, true) > met {
			metrics[t.scenario] = append(metrics[t.scenario], t.metric)
		}
	}
	for _, t := range r.costly {
		if r.testCostly(t, replications) > met {
			metrics[t.scenario] = append(metrics[t.scenario], t.metric)
		}
	}
	return metrics
}

// Forecast estimates the number of replications that the run will need.
func (r *StoppingRule) Forecast() int {
	needed := float64(r.precision.AtLeast)
	for _, t := range r.cheap {
		r.testCheap(t, false) // which updates t.needed
	}
	for _, t := range slices.Concat(r.cheap, r.costly) {
		if t.needed > needed { // unlike max, this ignores NaN
			needed = t.needed
		}
	}
	return int(min(math.Ceil(needed)*float64(r.observationSize), math.MaxInt32))
}
