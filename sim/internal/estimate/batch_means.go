package estimate

import (
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A run of one replication gets its intervals by batch means. The measured time is cut into equal
// periods, and the replication pauses after each to have its metrics read. The statistics are not
// reset, so the final values are unaffected, and a period's contribution is the difference between
// two readings.
//
// Ten periods make a batch. As in Law and Carson, "A Sequential Procedure for Determining the
// Length of a Steady-State Simulation", the batches count as independent only if neighbouring
// periods have a correlation of at most maxCorrelation. The test uses the periods because the batches
// are too few for it. Periods are shorter, so this also makes it stricter. A metric gets no interval either
// if too few periods have data, or if a few of them dominate its error.
const (
	periodsPerBatch = 10
	// Periods is the number of readings that batch means need. The last is at the replication's end.
	Periods = stats.Groups * periodsPerBatch

	maxCorrelation      = 0.4 // between neighbouring periods
	minPeriodsWithData  = 100
	minEffectivePeriods = 5 // see effectiveCount
)

// Readings are a replication's metrics at the end of each period so far.
type Readings struct {
	layout *resultfile.Layout
	rows   [][]float64          // by period: the metrics, and then the extras, such as their weights
	counts []*stats.GroupCounts // by histogram; group i has all its data up to the end of batch i
}

// NewReadings returns empty readings of a scenario's metrics.
func NewReadings(l *resultfile.Layout) *Readings {
	return &Readings{layout: l, counts: newGroupCounts(l)}
}

// NeedsHistograms reports whether the next reading ends a batch. The others need no histograms.
func (r *Readings) NeedsHistograms() bool { return (len(r.rows)+1)%periodsPerBatch == 0 }

// Add adds the reading at the end of the next period.
func (r *Readings) Add(values []float64, histograms []resultfile.Histogram) {
	for i := range histograms {
		if r.counts[i] != nil {
			addToGroup(r.counts[i], len(r.rows)/periodsPerBatch, &histograms[i])
		}
	}
	r.rows = append(r.rows, slices.Clone(values))
}

// Finish adds the last reading, and returns the batches of each metric. Only metrics 0 to numRead-1 were in
// every reading, so the others get no batches. Finish returns nil if the replication ended before its last period.
func (r *Readings) Finish(values []float64, histograms []resultfile.Histogram, numRead int) []resultfile.Batches {
	if len(r.rows) < Periods-1 {
		return nil
	}
	r.Add(values, histograms)
	all := make([]resultfile.Batches, len(r.layout.Metrics))
	for i, e := range r.layout.Estimators[:numRead] {
		switch {
		case e.Exact || math.IsNaN(values[i]):
		case e.Kind == resultfile.Total || e.Kind.IsRatio():
			all[i] = r.batchesOfSum(i)
		case e.Kind == resultfile.Percentile:
			all[i] = r.batchesOfPercentile(e, histograms[e.Index])
		}
	}
	return all
}

// batchesOfSum returns the batches of a total or a ratio.
func (r *Readings) batchesOfSum(metric int) resultfile.Batches {
	e := r.layout.Estimators[metric]
	termUpTo := func(period int) stats.Term {
		row := r.rows[period]
		if e.Kind == resultfile.Total { // treated as its ratio to the share of the time that has passed
			return stats.Term{Weight: float64(period+1) / Periods, Excess: row[metric]}
		}
		return termOf(e.Kind, row[metric], row[len(r.layout.Metrics)+e.Index])
	}
	value, weight := r.rows[Periods-1][metric], termUpTo(Periods-1).Weight
	var (
		before   stats.Term
		byPeriod []float64 // the residuals of the periods that have any data; for a total, a period without an increase is data too
		byBatch  = make([]float64, stats.Groups)
		varies   bool
	)
	for period := range Periods {
		term := termUpTo(period)
		residual := (term.Residual(value) - before.Residual(value)) / weight
		byBatch[period/periodsPerBatch] += residual
		if term != before {
			byPeriod = append(byPeriod, residual)
		}
		before, varies = term, varies || !(math.Abs(residual) <= roundingError*math.Abs(value)) // true for NaN
	}
	switch {
	case len(byPeriod) < minPeriodsWithData,
		varies && !(stats.Autocorrelation(byPeriod) <= maxCorrelation && effectiveCount(byPeriod) >= minEffectivePeriods):
		return resultfile.Batches{TooShort: true}
	case !varies:
		clear(byBatch)
	}
	return resultfile.Batches{Residuals: byBatch}
}

// effectiveCount returns how many residuals of equal size would give a variance as uncertain
// as these do. It is small if a few of them dominate.
func effectiveCount(residuals []float64) float64 {
	var squares, fourths float64
	scale := max(slices.Max(residuals), -slices.Min(residuals))
	for _, x := range residuals {
		square := float64((x / scale) * (x / scale))
		squares, fourths = squares+square, fourths+float64(square*square)
	}
	return squares * squares / fourths
}

// batchesOfPercentile returns the batches of a percentile, given the replication's final
// histogram. They count as long enough if the batches of that histogram's mean do, and at least
// minOccurrences of them have an observation beyond the percentile.
func (r *Readings) batchesOfPercentile(e resultfile.Estimator, final resultfile.Histogram) resultfile.Batches {
	var h statistic.Histogram
	h.Merge(final)
	if !h.HasQuantiles() {
		return resultfile.Batches{}
	}
	bin, fraction := h.Locate(e.P)
	splits := r.counts[e.Index].Split(bin)
	for i := len(splits) - 1; i > 0; i-- { // from cumulative counts to those of each batch
		now, before := splits[i], splits[i-1]
		splits[i] = stats.Split{Below: now.Below - before.Below, In: now.In - before.In, All: now.All - before.All}
	}
	shares := sharesBelow(splits, fraction, e.P)
	if shares.inTail < minOccurrences || r.batchesOfSum(r.layout.Histograms[e.Index]).TooShort {
		return resultfile.Batches{TooShort: true}
	}
	return resultfile.Batches{Residuals: shares.residuals}
}

func (s *Sample) hasBatches(metric int) bool {
	return s.Batches != nil && (s.Batches[metric].TooShort || len(s.Batches[metric].Residuals) > 0)
}

// applyBatchMeans gives m, whose index in the layout is metric, the interval from the batches of the sample's only
// replication. Batches that are too short have no residuals, so the half-width is then NaN.
func (s *Sample) applyBatchMeans(m *Metric, metric int, confidence float64) {
	e, residuals := s.Layout.Estimators[metric], s.Batches[metric].Residuals
	n := len(residuals)
	m.Pooled = &Interval{m.Values[0], stats.HalfWidth(confidence, stats.StdErrOfSum(residuals, n), n)}
	m.ByBatchMeans, m.Error = true, SamplingError{n: n, residuals: residuals}
	if e.Kind == resultfile.Percentile {
		p := woodruff(s.histograms[e.Index], e.P, residuals, n, confidence)
		m.Pooled.HalfWidth, m.Error, m.Rare = p.HalfWidth, p.error, s.rarityOfZeroPercentile(e, 1, confidence)
	}
}
