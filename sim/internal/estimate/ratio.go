package estimate

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// This file has the pooled estimates of ratios and standard deviations. A pooled ratio is the sum of
// all replications' numerators over the sum of their denominators. Its interval is by the delta method.

// termOf returns what a replication adds to a ratio, given its value and the extra value that [resultfile.Ratio]
// describes.
func termOf(k resultfile.Kind, value, extra float64) stats.Term {
	switch {
	case !math.IsNaN(value): // the extra is the denominator
		return stats.Term{Value: value, Weight: extra}
	case k == resultfile.Average || math.IsNaN(extra):
		return stats.Term{}
	}
	return stats.Term{Excess: extra} // the denominator is 0, and the extra is the numerator
}

// A ratioSeries is a ratio's values and extras, by replication.
type ratioSeries struct {
	kind           resultfile.Kind
	values, extras []float64
	size           int // of an observation, in replications
}

// ratio returns the series of a metric in replications 0 to n-1.
func (s *Sample) ratio(metric, n int) ratioSeries {
	e := s.Layout.Estimators[metric]
	return ratioSeries{e.Kind, s.column(metric, n), s.extra(e.Index, n), ObservationSize(s.antithetic)}
}

// terms returns the terms of the observation that starts at replication first. The term b is zero unless the
// observation is a pair.
func (s *ratioSeries) terms(first int) (a, b stats.Term) {
	if next := first + 1; s.size == 2 && next < len(s.values) {
		b = termOf(s.kind, s.values[next], s.extras[next])
	}
	return termOf(s.kind, s.values[first], s.extras[first]), b
}

func (s *ratioSeries) sum() (r stats.Ratio) {
	for first := 0; first < len(s.values); first += s.size {
		r.Add(s.terms(first))
	}
	return r
}

func (s ratioSeries) estimate(confidence float64) (*Interval, SamplingError) {
	r := s.sum()
	return &Interval{r.Value(), stats.HalfWidth(confidence, r.StdErr(), r.N)}, SamplingError{n: r.N, ratio: s}
}

// residuals returns each observation's contribution to the error of the pooled ratio.
func (s *ratioSeries) residuals() []float64 {
	r, all := s.sum(), make([]float64, 0, len(s.values)/s.size+1)
	ratio := r.Value()
	for first := 0; first < len(s.values); first += s.size {
		a, b := s.terms(first)
		all = append(all, (a.Residual(ratio)+b.Residual(ratio))/r.Weight())
	}
	return all
}

// standardDeviation returns the pooled estimate of a standard deviation, from replications 0 to n-1. The variance is
// a ratio too: the sum of the squared distances from the pooled mean, over their number.
func (s *Sample) standardDeviation(metric, n int, confidence float64) (*Interval, SamplingError) {
	means := s.ratio(s.Layout.Estimators[metric].Index, n)
	pooledMean, squares := means.sum(), means // squares keeps the means' weights, and gets other values
	squares.values = make([]float64, n)       // each replication's mean squared distance
	for i, sd := range s.column(metric, n) {
		distance, count := means.values[i]-pooledMean.Value(), means.extras[i]
		squares.values[i] = float64(distance * distance)
		if count > 1 {
			squares.values[i] += float64(sd*sd) * (count - 1) / count
		}
	}
	variance, total := squares.sum(), pooledMean.Weight()
	sd, residuals := math.Sqrt(variance.Value()*total/(total-1)), squares.residuals()
	if sd > 0 {
		for i := range residuals {
			residuals[i] /= 2 * sd // the derivative of the square root
		}
	}
	halfWidth := stats.HalfWidth(confidence, stats.StdErrOfSum(residuals, variance.N), variance.N)
	return &Interval{sd, halfWidth}, SamplingError{n: variance.N, residuals: residuals}
}
