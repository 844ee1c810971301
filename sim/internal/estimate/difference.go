package estimate

import (
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/stats"
)

// A SamplingError describes the error of a pooled estimate as a sum of independent residuals:
// one for each observation, for each group of observations (a percentile), or for each batch
// (a single replication). With common random numbers, the residuals of two
// scenarios that have the same index are correlated, so a difference pairs them.
type SamplingError struct {
	n         int         // how many of the residuals have any data behind them
	residuals []float64   // nil for a ratio until Prepare is called
	ratio     ratioSeries // from which Prepare then computes the residuals
	margin    float64     // is added to a half-width for what the sum leaves out: a percentile's error from its bin's width, and from gaps in the data
}

// Prepare computes the residuals now, so that copies of e do not each compute them again.
func (e *SamplingError) Prepare() {
	if e.residuals == nil && e.ratio.values != nil {
		e.residuals = e.ratio.residuals()
	}
}

// PairedHalfWidth returns the half-width of the interval for the difference of two pooled estimates.
func PairedHalfWidth(a, b SamplingError, confidence float64) float64 {
	a.Prepare()
	b.Prepare()
	differences := make([]float64, max(len(a.residuals), len(b.residuals)))
	copy(differences, a.residuals)
	for i, x := range b.residuals {
		differences[i] -= x
	}
	n := min(a.n, b.n)
	return stats.HalfWidth(confidence, stats.StdErrOfSum(differences, n), n) + a.margin + b.margin
}

// PairedDifferences returns the moments of a minus b, which are two scenarios' values by replication.
func PairedDifferences(a, b []float64, antithetic bool) (m stats.Moments) {
	differences := make([]float64, min(len(a), len(b)))
	for i := range differences {
		differences[i] = a[i] - b[i]
	}
	for values := range slices.Chunk(differences, ObservationSize(antithetic)) {
		m.Add(observation(values))
	}
	return m
}
