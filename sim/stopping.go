package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A stoppingRule ends a run that has a Precision. It sees the replications in their
// order, so where it stops depends on nothing else.
type stoppingRule struct {
	*experiment
	// The estimates of the running targets are kept up to date, and judged after each
	// observation. Those of the others take long to find, and are judged now and then.
	running, occasional []*target
	nextLook            int // the replications before which the occasional ones are not

	leastT   float64                  // no Student quantile is smaller
	poisson  [enoughSightings]float64 // the upper limits for so many sightings
	warnings []string                 // about the targets that the run has given up
}

// A target is a metric of one scenario that must be precise.
type target struct {
	resultfile.Estimator
	sheet            *sheet
	scenario, metric int
	ratio            stats.Ratio
	seen             sightings
	needed           float64 // observations, as far as the last look could tell
}

// A verdict says how a target stands. A later one is worse.
type verdict int

const (
	ignored verdict = iota // it is not named, and has nothing to be precise about
	met
	tooFine // for its histogram's bins, so more replications will not help
	unmet
)

func (e *experiment) newStoppingRule(sheets []sheet) *stoppingRule {
	r := &stoppingRule{experiment: e, leastT: stats.StudentT(e.Confidence, stats.ManyDegrees)}
	for count := range r.poisson {
		r.poisson[count] = stats.PoissonBound(e.Confidence, count)
	}
	for i := range sheets {
		layout := sheets[i].layout
		for metric, estimator := range layout.Estimators {
			switch t := (&target{Estimator: estimator, sheet: &sheets[i], scenario: i, metric: metric}); {
			case r.named() && !slices.Contains(e.Precision.Metrics, layout.Metrics[metric]), !r.named() && t.Kind == resultfile.Unfinished:
			case t.Kind == resultfile.Percentile || t.Kind == resultfile.Deviation:
				r.occasional = append(r.occasional, t)
			default:
				r.running = append(r.running, t)
			}
		}
	}
	return r
}

func (r *stoppingRule) named() bool { return len(r.Precision.Metrics) > 0 }

// readsHistograms reports whether the rule needs each replication's histograms as it comes to it.
func (r *stoppingRule) readsHistograms() bool {
	return r != nil && slices.ContainsFunc(r.occasional, func(t *target) bool { return t.Kind == resultfile.Percentile })
}

// stops reports whether the run ends with so many replications, which the sheets have just come to include.
func (r *stoppingRule) stops(replications int) bool {
	size := observationSize(r.Antithetic)
	if replications%size != 0 {
		return false
	}
	for _, t := range r.running {
		if t.seen.add(t.sheet.values[t.metric][replications-size : replications]); isRatio(t.Kind) {
			series := t.sheet.ratio(t.metric, replications)
			t.ratio.Add(series.terms(replications - size))
		}
	}
	if replications < r.nextLook && replications < r.own {
		return false
	}
	// The true quantile takes long to find, so it waits until the least would do.
	if worst(r.running, func(t *target) verdict { return r.judgeRunning(t, false) }) == unmet {
		return false
	}
	v := worst(r.running, func(t *target) verdict { return r.judgeRunning(t, true) })
	if v != unmet && len(r.occasional) > 0 {
		r.nextLook = replications + replications/32
		v = max(v, worst(r.occasional, func(t *target) verdict { return r.judgeOccasional(t, replications) }))
	}
	if v == tooFine {
		r.warnOfBins(replications)
	}
	return v == met || v == tooFine
}

func worst(targets []*target, judge func(*target) verdict) (v verdict) {
	for _, t := range targets {
		if v = max(v, judge(t)); v == unmet {
			break
		}
	}
	return v
}

func (r *stoppingRule) judgeRunning(t *target, exactly bool) verdict {
	moments := &t.sheet.moments[t.metric]
	value, stdErr, n := moments.Mean(), moments.StdErr(), moments.N
	if isRatio(t.Kind) {
		value, stdErr, n = t.ratio.Value(), t.ratio.StdErr(), t.ratio.N
	}
	// Only an absolute bound can be met by an event that has not been seen.
	if !r.named() && t.seen.notZero == 0 && (t.seen.all == 0 || !canBeRare(t.Estimator) || r.Precision.Absolute == 0) {
		return ignored
	}
	halfWidth := float64(r.leastT * stdErr)
	if exactly {
		halfWidth = stats.HalfWidth(r.Confidence, stdErr, n)
	}
	return r.judge(t, value, max(halfWidth, r.rareHalfWidth(t, value)), n)
}

// rareHalfWidth returns how far a metric that few observations have seen may be from its
// estimate, or 0 for any other. An event that none has seen counts as one of size 1.
func (r *stoppingRule) rareHalfWidth(t *target, value float64) float64 {
	e := t.Estimator
	if r.named() && canBeRare(e) { // even a count may be one of 0 or 1
		e.Kind = resultfile.Share
	}
	rarity, ok := t.seen.rare(e)
	switch {
	case !ok:
		return 0
	case rarity.Never():
		return stats.UnseenBound(r.Confidence, t.seen.all)
	case rarity.Shortfall:
		value--
	}
	return math.Abs(value) * (r.poisson[rarity.SeenIn]/float64(rarity.SeenIn) - 1)
}

func (r *stoppingRule) judgeOccasional(t *target, replications int) verdict {
	var p percentile
	if t.Kind == resultfile.Percentile {
		p = t.sheet.percentile(t.Estimator, replications, r.Confidence)
	} else {
		sd, _ := t.sheet.deviation(t.metric, replications, r.Confidence)
		p.Interval = *sd
	}
	blank := p.Value == 0 && p.HalfWidth == 0 && (p.rare == nil || p.rare.Never() && r.Precision.Absolute == 0)
	if !r.named() && (blank || math.IsNaN(p.Value)) {
		return ignored
	}
	n, bound := t.sheet.moments[t.metric].N, r.bound(p.Value)
	if t.Kind == resultfile.Deviation { // one observation a replication gives none of them a value
		n = t.sheet.moments[t.Index].N
	}
	switch v := r.judge(t, p.Value, p.HalfWidth, n); {
	case p.rare != nil:
		return unmet
	case n >= r.Precision.AtLeast && p.resolution > bound && p.noise <= max(p.resolution-bound, p.resolution/8):
		t.needed = 0
		return tooFine
	default:
		return v
	}
}

func (r *stoppingRule) judge(t *target, value, halfWidth float64, n int) verdict {
	bound := r.bound(value)
	t.needed = float64(n) * (halfWidth / bound) * (halfWidth / bound)
	if n >= r.Precision.AtLeast && halfWidth <= bound {
		return met
	}
	return unmet
}

func (r *stoppingRule) bound(value float64) float64 {
	return max(r.Precision.Absolute, float64(r.Precision.Relative*math.Abs(value)))
}

// warnOfBins names the first target whose bins are too wide.
func (r *stoppingRule) warnOfBins(replications int) {
	t := r.occasional[slices.IndexFunc(r.occasional, func(t *target) bool { return r.judgeOccasional(t, replications) == tooFine })]
	p := t.sheet.percentile(t.Estimator, replications, r.Confidence)
	r.warnings = append(r.warnings, fmt.Sprintf(
		"%s: the precision is ±%.2g, but the bins of its histogram allow only ±%.2g, so the run has stopped; any percentile can reach 2%%%s",
		t.sheet.layout.Metrics[t.metric], r.bound(p.Value), p.resolution, inScenario(r.scenarios[t.scenario].name)))
}

// shortfalls returns the targets that do not meet the precision after so many replications.
func (r *stoppingRule) shortfalls(replications int) []*target {
	return slices.Concat(
		slices.DeleteFunc(slices.Clone(r.running), func(t *target) bool { return r.judgeRunning(t, true) <= met }),
		slices.DeleteFunc(slices.Clone(r.occasional), func(t *target) bool { return r.judgeOccasional(t, replications) <= met }))
}

// forecast estimates the number of replications that the run will need.
func (r *stoppingRule) forecast() int {
	needed := float64(r.Precision.AtLeast)
	for _, t := range r.running {
		r.judgeRunning(t, false)
	}
	for _, t := range slices.Concat(r.running, r.occasional) {
		if t.needed > needed { // which NaN is not
			needed = t.needed
		}
	}
	return int(min(math.Ceil(needed)*float64(observationSize(r.Antithetic)), math.MaxInt32))
}
