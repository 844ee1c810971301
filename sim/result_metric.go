package sim

import (
	"math"

	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/sim/internal/estimate"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Metric is one number that each replication measures. [Metric.Preferred] gives its best estimate.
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
	// an average over time, another ratio, a percentile or a standard deviation. A count has one
	// only by [BatchMeans], in a run of one replication that reaches its horizon. Otherwise it is nil.
	Pooled *Interval
	// Rare is nil unless the metric is 0 in nearly all replications, or is a share that is 1 in
	// nearly all, or is a percentile beyond which few have an observation.
	Rare *Rarity
	// Imprecise says that the metric is one of those that fall short of the run's Precision.
	Imprecise bool

	kind          resultfile.Kind
	samplingError estimate.SamplingError // of Pooled, for paired differences
}

// Preferred returns the figure that the table prints, and that a precision and
// comparisons use: Pooled if the metric has that, and otherwise the mean. That mean
// has no half-width if its event was never seen: see [Rarity.Never].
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
