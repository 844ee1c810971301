package random

import (
	"cmp"
	"math"
	"slices"
)

// Empirical returns the distribution that interpolates linearly between the sorted samples: each gap between
// two neighbours is equally likely. There must be at least one sample, and their range must be finite. It does
// not keep the slice.
//
// The minimum and the maximum sample thus have half the weight of any other, which shrinks a long tail and the
// waits that it causes. [Resample] keeps the tail.
func Empirical(samples []float64) Distribution {
	return catchBadParameter(func() Distribution {
		checkSamples("Empirical", samples)
		intervalLength("Empirical's range", slices.Min(samples), slices.Max(samples)) // only for its check

		t := &table{values: slices.Clone(samples)}
		slices.SortStableFunc(t.values, func(x, y float64) int { return cmp.Compare(y, x) })
		if len(samples) == 1 {
			t.values = append(t.values, samples[0]) // a gap of no length
		}
		gaps := float64(len(t.values) - 1)
		for i, lo := range t.values[1:] {
			t.mean += midpoint(lo, t.values[i]) / gaps
		}
		return Distribution{kind: empiricalKind, coeffs: coeffs{a: gaps}, table: t}
	})
}

// interpolate returns the point that is a fraction u of the way through the gaps between t's values, from
// the highest value down. gaps is their number.
func (t *table) interpolate(gaps, u float64) float64 {
	position := float64(gaps * u) // never rounds up to gaps, so i+1 is in range
	whole := math.Floor(position)
	i := int(whole)
	hi := t.values[i]
	return hi - float64((hi-t.values[i+1])*(position-whole))
}
