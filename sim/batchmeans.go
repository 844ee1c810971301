package sim

import (
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A run of one replication gets its intervals by batch means. The replication pauses at
// equal steps of time, and its metrics so far are read. Nothing restarts, so its own values
// stay as they are, and a step's part of a metric is the difference between two readings.
//
// Ten steps make a batch. As in Law and Carson, "A Sequential Procedure for Determining the
// Length of a Steady-State Simulation", the batches count as independent only if even the
// steps are hardly correlated, of which there are enough to tell.
const (
	stepsPerBatch   = 10
	steps           = stats.Groups * stepsPerBatch
	mostCorrelation = 0.4 // between neighbouring steps
	leastSteps      = 100 // that have an observation
	leastSpread     = 5   // the number of steps that the variance must in effect come from
)

// planBatches adds the pauses for batch means, if the run has one replication and a horizon.
func (e *experiment) planBatches() {
	if e.Replications > 1 || math.IsInf(e.Horizon, 1) {
		return
	}
	if slices.ContainsFunc(e.scenarios, (*scenario).reportMissesBatches) {
		e.warn("the metrics of the method Report get no interval from one replication; if it has no side effects, have it call MarkPure")
	}
	for step := 1; step < steps; step++ {
		e.pauses = append(e.pauses, e.Warmup+float64((e.Horizon-e.Warmup)*(float64(step)/steps)))
	}
}

// reportMissesBatches reports whether the method Report gives sums that batch means could use, but may not be called for them.
func (a *anatomy) reportMissesBatches() bool {
	return !a.pureReport && slices.ContainsFunc(a.reported, func(r reported) bool { return !r.histogram && (r.kind == resultfile.Total || isRatio(r.kind)) })
}

// readings are a replication's metrics at the end of each step so far.
type readings struct {
	rows   [][]float64
	counts []*stats.GroupCounts // of each histogram; group i has all observations up to the end of batch i
}

// readStep takes a lane's metrics at a pause.
func (b *batch) readStep(lane int) {
	l := &b.lanes[lane]
	if l.readings == nil {
		l.readings = &readings{counts: newGroupCounts(&l.layout)}
	}
	l.withinBatch = (len(l.readings.rows)+1)%stepsPerBatch != 0
	if b.read(lane, l.pureReport) {
		l.readings.add(l.values, l.histograms)
	}
	l.values, l.histograms, l.withinBatch = l.values[:0], nil, false
}

func (r *readings) add(values []float64, histograms []packed) {
	for i := range histograms {
		if r.counts[i] != nil {
			addToGroup(r.counts[i], len(r.rows)/stepsPerBatch, &histograms[i])
		}
	}
	r.rows = append(r.rows, slices.Clone(values))
}

// batches returns those of a lane whose last metrics have been read, or nil if it has not been through all steps.
func (l *lane) batches() []resultfile.Batches {
	r := l.readings
	if l.readings = nil; r == nil || len(r.rows) < steps-1 {
		return nil
	}
	r.add(l.values, l.histograms)
	all, readable := make([]resultfile.Batches, len(l.layout.Metrics)), len(l.layout.Metrics)
	if !l.pureReport {
		readable -= len(l.reported) + len(l.resources)
	}
	for i, e := range l.layout.Estimators[:readable] {
		switch {
		case e.Exact || math.IsNaN(l.values[i]):
		case e.Kind == resultfile.Total || isRatio(e.Kind):
			all[i] = r.ofSums(&l.layout, i)
		case e.Kind == resultfile.Percentile:
			all[i] = r.ofPercentile(&l.layout, e, l.histograms[e.Index])
		}
	}
	return all
}

// ofSums returns the batches of a total or a ratio.
func (r *readings) ofSums(l *resultfile.Layout, metric int) resultfile.Batches {
	e := l.Estimators[metric]
	termAt := func(step int) stats.Term {
		row := r.rows[step]
		if e.Kind == resultfile.Total { // its ratio to the share of the run that has passed
			return stats.Term{Weight: float64(step+1) / steps, Excess: row[metric]}
		}
		return termOf(e.Kind, row[metric], row[len(l.Metrics)+e.Index])
	}
	value, weight := r.rows[steps-1][metric], termAt(steps-1).Weight
	var (
		before    stats.Term
		observed  []float64 // the residuals of the steps that have an observation
		residuals = make([]float64, stats.Groups)
		varies    bool
	)
	for step := range steps {
		term := termAt(step)
		residual := (term.Residual(value) - before.Residual(value)) / weight
		if residuals[step/stepsPerBatch] += residual; term != before {
			observed = append(observed, residual)
		}
		before, varies = term, varies || !(math.Abs(residual) <= roundingError*math.Abs(value))
	}
	switch {
	case len(observed) < leastSteps, varies && !(stats.Autocorrelation(observed) <= mostCorrelation && spread(observed) >= leastSpread):
		return resultfile.Batches{TooShort: true}
	case !varies:
		clear(residuals)
	}
	return resultfile.Batches{Residuals: residuals}
}

// spread returns how many residuals of equal size would give a variance as uncertain as these do.
func spread(residuals []float64) float64 {
	var squares, fourths float64
	scale := max(slices.Max(residuals), -slices.Min(residuals))
	for _, x := range residuals {
		square := float64((x / scale) * (x / scale))
		squares, fourths = squares+square, fourths+float64(square*square)
	}
	return squares * squares / fourths
}

// ofPercentile returns the batches of a percentile. They are long enough if they are for the mean.
func (r *readings) ofPercentile(l *resultfile.Layout, e resultfile.Estimator, observations packed) resultfile.Batches {
	var h Histogram
	if h.pool(observations); !h.hasQuantiles() {
		return resultfile.Batches{}
	}
	bin, fraction := h.locate(e.P)
	splits := r.counts[e.Index].Split(bin)
	for i := len(splits) - 1; i > 0; i-- {
		now, before := splits[i], splits[i-1]
		splits[i] = stats.Split{Below: now.Below - before.Below, In: now.In - before.In, All: now.All - before.All}
	}
	shares := sharesBelow(splits, fraction, e.P)
	if shares.inTail < enoughSightings || r.ofSums(l, l.Histograms[e.Index]).TooShort {
		return resultfile.Batches{TooShort: true}
	}
	return resultfile.Batches{Residuals: shares.residuals}
}

func (s *sheet) hasBatches(metric int) bool {
	return s.batches != nil && (s.batches[metric].TooShort || len(s.batches[metric].Residuals) > 0)
}

// poolBatches gives a metric of a single replication its interval.
func (s *sheet) poolBatches(m *Metric, metric int, confidence float64) {
	e, residuals := s.layout.Estimators[metric], s.batches[metric].Residuals
	n := len(residuals)
	m.Pooled = &Interval{m.Values[0], stats.HalfWidth(confidence, stats.StdErrOfSum(residuals, n), n), BatchMeans}
	m.sampling = sampling{n: n, known: residuals}
	if e.Kind == resultfile.Percentile {
		p := s.histograms[e.Index].woodruff(e.P, residuals, n, confidence)
		m.Pooled.HalfWidth, m.sampling, m.Rare = p.HalfWidth, p.sampling, s.doubtOfZero(e, 1, confidence)
	}
}
