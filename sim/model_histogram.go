package sim

import (
	"iter"

	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
)

// A Histogram is a [Tally] that also knows its quantiles. It needs no range: it has
// 64 bins between each power of two and the next, so a quantile is within 1.6% of the
// observation of that rank. If all observations are whole numbers, so is a quantile, and
// from 0 to 128 it is exact. A Histogram must not be copied once it is in use.
//
// Its metrics are the mean, and the percentiles that its field's tag lists, as in
// `sim:"wait,p50,p99.9"`. If the tag lists none, they are p50 and p95. It also
// takes a Tally's options.
type Histogram statistic.Histogram

// A Bin counts the observations from Low to High. Of those two ends, it includes the
// one that is further from 0. There is a bin for 0 alone.
type Bin struct {
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	Count int64   `json:"count"`
}

// Add records an observation. It panics unless x is finite.
func (h *Histogram) Add(x float64) { (*statistic.Histogram)(h).Add(x) }

// Tally returns the count, mean, variance and extremes of the observations.
func (h *Histogram) Tally() Tally { return Tally((*statistic.Histogram)(h).Tally()) }

// Quantile returns the value at or below which a share p of the observations
// lie, or NaN if there are none. It panics unless p is from 0 to 1.
func (h *Histogram) Quantile(p float64) float64 { return (*statistic.Histogram)(h).Quantile(p) }

// Share returns the share of the observations that are x or less, or NaN if there
// are none. It interpolates if x lies inside a bin, which no whole number from 0
// to 128 does. It can leave out observations that equal a negative x.
func (h *Histogram) Share(x float64) float64 { return (*statistic.Histogram)(h).Share(x) }

// Bins returns the bins that are not empty, in rising order. It does not run in lanes.
func (h *Histogram) Bins() iter.Seq[Bin] {
	return func(yield func(Bin) bool) {
		all := (*statistic.Histogram)(h)
		for i := range all.NumBins() {
			if bin := all.Bin(i); bin.Count > 0 && !yield(Bin(bin)) {
				return
			}
		}
	}
}
