package estimate

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// An Interval is an estimate and the half-width of its confidence interval. Either may be NaN.
type Interval struct{ Value, HalfWidth float64 }

// A Metric is all that is estimated of one metric in one scenario. It becomes a sim.Metric.
type Metric struct {
	Name      string
	Kind      resultfile.Kind
	Values    []float64            // by replication
	Moments   stats.Moments        // of the observations
	Histogram *statistic.Histogram // of all replications, if the metric is a histogram's mean
	Rare      *Rarity              // nil unless the metric is 0 in nearly all observations, or is a share that is nearly always 1
	Imprecise bool                 // its interval is wider than the run's Precision allows

	Pooled       *Interval     // the estimate from all replications' data together; nil if this kind has none
	ByBatchMeans bool          // Pooled is the value of a single replication, with an interval by batch means
	Error        SamplingError // of Pooled
}

// Metrics estimates every metric from replications 0 to n-1, which must have been accumulated.
// The flag single says that the run asked for only one replication, so that batch means apply.
func (s *Sample) Metrics(n int, confidence float64, single bool) []Metric {
	all := make([]Metric, len(s.Layout.Metrics))
	for i := range all {
		all[i] = s.metric(i, n, confidence, single)
	}
	for i, metric := range s.Layout.Histograms {
		all[metric].Histogram = s.histograms[i]
	}
	return all
}

func (s *Sample) metric(i, n int, confidence float64, single bool) Metric {
	e := s.Layout.Estimators[i]
	m := Metric{Name: s.Layout.Metrics[i], Kind: e.Kind, Values: s.column(i, n), Moments: s.moments[i]}
	m.Rare = countOccurrences(m.Values, s.antithetic).rarityWithBound(e, confidence)
	switch {
	case single && n == 1 && s.hasBatches(i):
		s.applyBatchMeans(&m, i, confidence)
	case e.Kind.IsRatio():
		m.Pooled, m.Error = s.ratio(i, n).estimate(confidence)
	case e.Kind == resultfile.Deviation:
		m.Pooled, m.Error = s.standardDeviation(i, n, confidence)
	case e.Kind == resultfile.Percentile:
		p := s.percentile(e, n, confidence)
		m.Pooled, m.Error, m.Rare = &p.Interval, p.error, p.rare
	}
	if m.Pooled != nil && m.Rare.never() {
		// No replication has seen the event, so the variance is 0 and gives no interval. Rare.Bound bounds the
		// probability of the event, so it can stand in for the half-width of a share, but not of an amount.
		m.Pooled.HalfWidth = math.NaN()
		if e.Kind == resultfile.Share {
			m.Pooled.HalfWidth = m.Rare.Bound
		}
	}
	return m
}
