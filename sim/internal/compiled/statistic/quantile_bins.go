package statistic

import "math"

// This file tells the estimator of a percentile how exactly the bins locate it. It is not compiled into kernels.

// HasQuantiles reports whether there are observations, and the bins count them all.
// They may not if a model has copied the histogram while it was in use.
func (h *Histogram) HasQuantiles() bool { return h.tally.count > 0 && !math.IsNaN(h.Quantile(1)) }

// BinOfQuantile returns the index of the bin that contains the quantile p.
func (h *Histogram) BinOfQuantile(p float64) int {
	i, _ := h.binOfRank(max(float64(p*h.tally.count), 1))
	return i
}

// BinNumber returns the number of the positive bin with a key. A number is a third way to identify a bin,
// beside the key and the index that [Histogram] describes. It means the same bin in every histogram, and has
// a sign: the bin for 0 has the number 0, and a negative bin has minus the number of its mirror image.
func BinNumber(key int) int { return key + 1 }

// Locate returns the number of the bin that contains the quantile p, and the
// fraction of that bin's observations that lie below the quantile.
func (h *Histogram) Locate(p float64) (number int, fraction float64) {
	rank := float64(p * h.tally.count)
	i, cumulative := h.binOfRank(max(rank, 1))
	switch fromZero := i - h.negative.counts.Len(); {
	case fromZero < 0:
		number = -BinNumber(h.negative.counts.From - fromZero - 1)
	case fromZero > 0:
		number = BinNumber(h.positive.counts.From + fromZero - 1)
	}
	return number, 1 - (float64(cumulative)-rank)/float64(h.countOf(i))
}

// Bounds returns the lowest and the highest value that an observation in the bin with index i can have.
func (h *Histogram) Bounds(i int) (low, high float64) {
	bin := h.Bin(i)
	switch { // if all observations are whole numbers, so are the bounds
	case h.fractions:
	case bin.High > 0:
		bin.Low, bin.High = math.Floor(bin.Low)+1, math.Floor(bin.High)
	case bin.Low < 0:
		bin.Low, bin.High = math.Ceil(bin.Low), math.Ceil(bin.High)-1
	}
	return h.clip(bin)
}

// WidestGap returns the length of the longest range without an observation, between
// the bins with the indexes first and last. Neither of those two bins may be empty.
func (h *Histogram) WidestGap(first, last int) (gap float64) {
	_, end := h.Bounds(first)
	for i := first + 1; i <= last; i++ {
		if h.countOf(i) > 0 {
			low, high := h.Bounds(i)
			gap, end = max(gap, low-end), high
		}
	}
	return gap
}
