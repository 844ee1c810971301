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
	Rare      *Rarity              // nil unless few observations have seen what it measures
	Imprecise bool                 // it falls short of the run's precision

	Pooled       *Interval     // the estimate from all replications' data together; nil if this kind has none
	ByBatchMeans bool          // Pooled is the value of a single replication, with an interval by batch means
	Error        SamplingError // of Pooled
}

// Metrics estimates every metric from the first replications, which must have been accumulated.
// The flag single says that the run asked for only one, so that batch means apply.
func (s *Sample) Metrics(replications int, confidence float64, single bool) []Metric {
	all := make([]Metric, len(s.Layout.Metrics))
	for i := range all {
		all[i] = s.metric(i, replications, confidence, single)
	}
	for i, metric := range s.Layout.Histograms {
		all[metric].Histogram = s.histograms[i]
	}
	return all
}

func (s *Sample) metric(i, replications int, confidence float64, single bool) Metric {
	e := s.Layout.Estimators[i]
	m := Metric{Name: s.Layout.Metrics[i], Kind: e.Kind, Values: s.column(i, replications), Moments: s.moments[i]}
	m.Rare = countOccurrences(m.Values, s.antithetic).rarityWithBound(e, confidence)
	switch {
	case single && replications == 1 && s.hasBatches(i):
		s.applyBatchMeans(&m, i, confidence)
	case e.Kind.IsRatio():
		m.Pooled, m.Error = s.ratio(i, replications).estimate(confidence)
	case e.Kind == resultfile.Deviation:
		m.Pooled, m.Error = s.standardDeviation(i, replications, confidence)
	case e.Kind == resultfile.Percentile:
		p := s.percentile(e, replications, confidence)
		m.Pooled, m.Error, m.Rare = &p.Interval, p.error, p.rare
	}
	if m.Pooled != nil && m.Rare.never() {
		// The bound is a probability, so it limits a share, but not an amount.
		m.Pooled.HalfWidth = math.NaN()
		if e.Kind == resultfile.Share {
			m.Pooled.HalfWidth = m.Rare.Bound
		}
	}
	return m
}
