package sim

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// This file pools the metrics that are made of sums: ratios, and standard deviations.

func isRatio(k resultfile.Kind) bool {
	return k == resultfile.Average || k == resultfile.Ratio || k == resultfile.Share
}

// termOf returns what a replication adds to a ratio, given its value and its extra.
func termOf(k resultfile.Kind, value, extra float64) stats.Term {
	switch {
	case !math.IsNaN(value):
		return stats.Term{Value: value, Weight: extra}
	case k == resultfile.Average || math.IsNaN(extra):
		return stats.Term{}
	}
	return stats.Term{Excess: extra}
}

// A ratioSeries is a ratio's values and extras, by replication.
type ratioSeries struct {
	kind           resultfile.Kind
	values, extras []float64
	size           int // of an independent observation, in replications
}

func (s *sheet) ratio(metric, replications int) ratioSeries {
	e := s.layout.Estimators[metric]
	return ratioSeries{e.Kind, s.column(metric, replications), s.extra(e.Index, replications), observationSize(s.antithetic)}
}

// terms returns those of the observation that starts at a replication.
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

func (s ratioSeries) estimate(confidence float64) (*Interval, sampling) {
	r := s.sum()
	return &Interval{r.Value(), stats.HalfWidth(confidence, r.StdErr(), r.N), Pooled}, sampling{n: r.N, series: s}
}

// residuals returns each observation's part of the error of the ratio of sums.
func (s *ratioSeries) residuals() []float64 {
	r, all := s.sum(), make([]float64, 0, len(s.values)/s.size+1)
	ratio := r.Value()
	for first := 0; first < len(s.values); first += s.size {
		a, b := s.terms(first)
		all = append(all, (a.Residual(ratio)+b.Residual(ratio))/r.Weight())
	}
	return all
}

// deviation pools a standard deviation. Its square is a ratio too: that of the squared
// distances from the pooled mean, to their number.
func (s *sheet) deviation(metric, replications int, confidence float64) (*Interval, sampling) {
	means := s.ratio(s.layout.Estimators[metric].Index, replications)
	whole, squares := means.sum(), means
	squares.values = make([]float64, replications)
	for i, sd := range s.column(metric, replications) {
		distance, count := means.values[i]-whole.Value(), means.extras[i]
		if squares.values[i] = float64(distance * distance); count > 1 {
			squares.values[i] += float64(sd*sd) * (count - 1) / count
		}
	}
	variance := squares.sum()
	sd, residuals := math.Sqrt(variance.Value()*whole.Weight()/(whole.Weight()-1)), squares.residuals()
	if sd > 0 {
		for i := range residuals {
			residuals[i] /= 2 * sd
		}
	}
	halfWidth := stats.HalfWidth(confidence, stats.StdErrOfSum(residuals, variance.N), variance.N)
	return &Interval{sd, halfWidth, Pooled}, sampling{n: variance.N, known: residuals}
}
