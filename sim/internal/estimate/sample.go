// Package estimate turns what replications have measured into estimates and confidence intervals.
//
// A [Sample] collects the values of one scenario, and [Sample.Metrics] estimates each metric
// from them. Each method has a file: ratio.go, percentile.go, rare.go, and batch_means.go for
// a single replication. A [StoppingRule] decides when the intervals are narrow enough.
//
// An observation here is an independent one: a replication, or an antithetic pair of them.
// A pooled estimate uses the data of all replications together, and is not the mean of their own
// values. It needs extras: values that a replication records beside its metrics, such as a weight.
// A residual is one independent contribution to the error of an estimate.
//
// An expression float64(x*y) prevents a fused multiply-add, so that the results have the same
// bits on every machine.
package estimate

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Sample holds what the replications of one scenario have measured.
//
// Replications finish in any order, and [Sample.Store] takes them as they come. Sums of floats
// depend on their order, so [Sample.Accumulate] must then be called for each, from 0 upwards.
// In a shard, a replication is given by its index in the shard, not by its number in the whole run.
type Sample struct {
	Scenario string
	Layout   *resultfile.Layout
	// Batches are those of replication 0, if it was read for batch means.
	Batches []resultfile.Batches

	antithetic bool
	values     [][]float64                    // by metric or extra (for SuggestWarmup, by window), and then by replication
	events     []int64                        // by replication: how many events it has run, or notFinished
	pending    map[int][]resultfile.Histogram // by replication, for those that are stored but not accumulated

	// These cover the accumulated replications.
	moments    []stats.Moments // by metric, or for SuggestWarmup by window
	histograms []*statistic.Histogram
	groups     []*stats.GroupCounts // by histogram; nil for one without a percentile
}

const notFinished = -1

// NewSample returns an empty sample. Each replication records its metrics readings
// times. That is once, except for [SuggestWarmup], which needs a reading in each of its [Windows].
func NewSample(scenario string, l *resultfile.Layout, readings int, antithetic bool) Sample {
	s := Sample{
		Scenario: scenario, Layout: l, antithetic: antithetic,
		values:  make([][]float64, l.Width()*readings),
		pending: map[int][]resultfile.Histogram{},
		moments: make([]stats.Moments, len(l.Metrics)*readings),
		groups:  newGroupCounts(l),
	}
	for range l.Histograms {
		s.histograms = append(s.histograms, new(statistic.Histogram))
	}
	return s
}

// Len returns 1 more than the highest replication that has been stored.
func (s *Sample) Len() int { return len(s.events) }

// Has reports whether a replication has been stored.
func (s *Sample) Has(replication int) bool {
	return replication < len(s.events) && s.events[replication] != notFinished
}

// Events returns how many events a stored replication has run.
func (s *Sample) Events(replication int) int64 { return s.events[replication] }

// Store saves the record of a replication, for which [Sample.Grow] has made room. It copies
// the record's values, and keeps its histograms and batches.
func (s *Sample) Store(replication int, r *resultfile.Record) {
	if replication >= len(s.events) {
		s.events = s.events[:replication+1]
		for i := range s.values {
			s.values[i] = s.values[i][:replication+1]
		}
	}
	s.events[replication] = r.Events
	for i, value := range r.Values {
		s.values[i][replication] = value
	}
	if replication == 0 {
		s.Batches = r.Batches
	}
	if r.Histograms != nil {
		s.StoreHistograms(replication, r.Histograms)
	}
}

// StoreHistograms keeps a replication's histograms until it is accumulated.
func (s *Sample) StoreHistograms(replication int, histograms []resultfile.Histogram) {
	s.pending[replication] = histograms
}

// Remove undoes Store for a replication that has no histograms stored, and has not been accumulated.
func (s *Sample) Remove(replication int) {
	s.events[replication] = notFinished
	for _, values := range s.values {
		values[replication] = math.NaN()
	}
}

// Matches reports whether a stored replication has the same number of events as a record, and the same
// values of metrics 0 to numMetrics-1.
func (s *Sample) Matches(replication int, r *resultfile.Record, numMetrics int) bool {
	for i, x := range r.Values[:numMetrics] {
		if y := s.values[i][replication]; x != y && (!math.IsNaN(x) || !math.IsNaN(y)) {
			return false
		}
	}
	return s.events[replication] == r.Events
}

// Accumulate adds the next replication to the moments and the merged histograms. The first
// of an antithetic pair enters the moments only with the second. Accumulate returns the
// [HistogramBytes] that it has freed.
func (s *Sample) Accumulate(replication int) (freed int) {
	switch {
	case !s.antithetic:
		for i, values := range s.values[:len(s.moments)] {
			s.moments[i].Add(values[replication])
		}
	case replication%2 == 1:
		for i, values := range s.values[:len(s.moments)] {
			s.moments[i].Add(observation(values[replication-1 : replication+1]))
		}
	}
	if len(s.pending) == 0 {
		return 0
	}
	histograms := s.pending[replication]
	delete(s.pending, replication)
	for i, h := range histograms {
		s.MergeTally(i, h.Tally)
	}
	s.MergeBins(replication, histograms)
	return HistogramBytes(histograms)
}

// AccumulateRest ends a sample by accumulating the replications in the range [from, to), of which some may be
// missing. If the last is the first of an antithetic pair, it counts as an observation by itself.
func (s *Sample) AccumulateRest(from, to int) {
	for replication := from; replication < to; replication++ {
		s.Accumulate(replication)
	}
	if s.antithetic && to%2 == 1 {
		for i, values := range s.values[:len(s.moments)] {
			s.moments[i].Add(values[to-1])
		}
	}
}

// MergeTally is the part of Accumulate that merges the tally of a replication's histogram i. It must be
// called in the order of the replications. It is for a caller that stores records without their histograms.
func (s *Sample) MergeTally(i int, t resultfile.Tally) { s.histograms[i].MergeTally(t) }

// MergeBins is the part of Accumulate that merges the bins of a replication's histograms, which may come in any
// order. For the intervals of percentiles, the observations are dealt to a fixed number of groups in turn.
func (s *Sample) MergeBins(replication int, histograms []resultfile.Histogram) {
	group := replication / ObservationSize(s.antithetic) % stats.Groups
	for i := range histograms {
		s.histograms[i].MergeBins(histograms[i])
		if s.groups[i] != nil {
			addToGroup(s.groups[i], group, &histograms[i])
		}
	}
}

// column returns a metric's values in replications 0 to n-1.
func (s *Sample) column(metric, n int) []float64 {
	return s.values[metric][:n:n]
}

// extra returns an extra's values in replications 0 to n-1.
func (s *Sample) extra(index, n int) []float64 {
	return s.column(len(s.Layout.Metrics)+index, n)
}

// ObservationSize returns how many replications make one independent observation.
func ObservationSize(antithetic bool) int {
	if antithetic {
		return 2
	}
	return 1
}

// observation returns the mean of one or two values, leaving out any that is missing.
func observation(values []float64) float64 {
	switch first, last := values[0], values[len(values)-1]; {
	case len(values) == 1 || math.IsNaN(last):
		return first
	case math.IsNaN(first):
		return last
	default:
		return (first + last) / 2
	}
}
