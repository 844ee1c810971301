package sim

import (
	"math"

	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Metric is one number that each replication measures. [Metric.Preferred] is the figure to read.
type Metric struct {
	Name string
	Estimate
	// Values has each replication's value, or NaN if it had no observation or has
	// not finished. A shard has only its own: see [Result.Replication].
	Values []float64
	// Histogram has the observations of all replications, if the metric is the mean
	// of a [Histogram].
	Histogram *Histogram

	// Pooled is the estimate over all observations, if the metric is a mean of observations,
	// an average over time, another ratio, a percentile or a standard deviation. In a run of
	// one replication, a count has one too. Otherwise it is nil.
	Pooled *Interval
	// Rare is nil unless few replications, or none, have seen what the metric measures.
	Rare *Rarity
	// Imprecise says that the metric is one of those that fall short of the run's Precision.
	Imprecise bool

	kind     resultfile.Kind
	sampling sampling // of Pooled
}

// Preferred returns the figure that the table prints, and by which a precision and
// comparisons go: Pooled if the metric has that, and otherwise the mean.
func (m Metric) Preferred() Interval {
	if m.Pooled != nil {
		return *m.Pooled
	}
	i := m.interval()
	if m.Rare.Never() {
		i.HalfWidth = math.NaN()
	}
	return i
}

// String returns the name and the preferred figure.
func (m Metric) String() string {
	if m.Rare.Never() {
		return escape.Line(m.Name) + " " + m.Rare.String()
	}
	return escape.Line(m.Name) + " " + m.Preferred().String()
}

// metrics sums up the first replications, which the sheet has included.
func (s *sheet) metrics(replications int, o *Options) (all []Metric) {
	for i := range s.layout.Metrics {
		all = append(all, s.metric(i, replications, o))
	}
	for i, metric := range s.layout.Histograms {
		all[metric].Histogram = s.histograms[i]
	}
	return all
}

func (s *sheet) metric(i, replications int, o *Options) Metric {
	e := s.layout.Estimators[i]
	m := Metric{Name: s.layout.Metrics[i], Estimate: estimateOf(s.moments[i], o.Confidence), Values: s.column(i, replications), kind: e.Kind}
	m.Rare = countSightings(m.Values, s.antithetic).rarity(e, o.Confidence)
	switch {
	case o.Replications == 1 && replications == 1 && s.hasBatches(i):
		s.poolBatches(&m, i, o.Confidence)
	case isRatio(e.Kind):
		m.Pooled, m.sampling = s.ratio(i, replications).estimate(o.Confidence)
	case e.Kind == resultfile.Deviation:
		m.Pooled, m.sampling = s.deviation(i, replications, o.Confidence)
	case e.Kind == resultfile.Percentile:
		p := s.percentile(e, replications, o.Confidence)
		m.Pooled, m.sampling, m.Rare = &p.Interval, p.sampling, p.rare
	}
	if m.Pooled != nil && m.Rare.Never() {
		// The bound is a probability, and so limits a share but no amount.
		if m.Pooled.HalfWidth = math.NaN(); e.Kind == resultfile.Share {
			m.Pooled.HalfWidth = m.Rare.Bound
		}
	}
	return m
}
