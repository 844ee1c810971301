package statistic

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
)

// A Histogram counts observations in bins of logarithmic width.
//
// A bin has a key, which is the exponent and the first 6 bits of the fraction of the
// magnitudes in it. It also has an index, which counts all bins in rising order of their
// values: the negative ones, the one for 0, and the positive ones.
type Histogram struct {
	tally              Tally
	negative, positive bins
	zeros              int64
	fractions          bool // some observation is not a whole number
}

// bins holds the counts of the bins of one sign. A count's index in the ring is its bin's
// key. The ring's unused items are 0, so the range of keys can widen without clearing any.
type bins struct{ counts storage.Ring[int64] }

// keyShift drops all but the first 6 of a float64's 52 fraction bits.
const keyShift = 52 - 6

// keyOf returns the key for a positive magnitude. Subtracting 1 puts a magnitude
// that lies on an edge into the bin below it.
func keyOf(magnitude float64) int { return int((math.Float64bits(magnitude) - 1) >> keyShift) }

// lowerEdge returns the magnitude at which the bin with a key begins.
func lowerEdge(key int) float64 { return math.Float64frombits(uint64(key) << keyShift) }

// Add records an observation. It panics unless x is finite.
//
// A short replication often sees a new extreme, and a vector of them does so all the time. So the extremes and
// the range of the keys are updated without a branch.
func (h *Histogram) Add(x float64) {
	r, t, key := &h.positive.counts, &h.tally, keyOf(x)
	from, to := min(r.From, key), max(r.To, key+1)
	isUsual := x*0 < t.count && x >= 0 // it is not the first observation, and is finite and not negative
	if intrinsic.Seldom(!isUsual || x != 0 && to-from > len(r.Items) || !h.fractions && x != math.Floor(x)) {
		h.addSlowPath(x)
		from, to = r.From, r.To
	}
	t.widenRange(x)
	t.accumulate(x)
	if x == 0 {
		h.zeros++
	}
	if x > 0 {
		r.From, r.To = from, to
		*r.At(key)++
	}
}

// addSlowPath checks x, and makes sure that it has a bin. It counts x in that bin only if x is negative.
func (h *Histogram) addSlowPath(x float64) {
	h.tally.checkOrStart(x)
	h.fractions = h.fractions || x != math.Floor(x)
	switch {
	case x > 0:
		h.positive.widen(keyOf(x))
	case x < 0:
		h.negative.widen(keyOf(-x))
		*h.negative.counts.At(keyOf(-x))++
	}
}

// widen extends the range of keys to include key.
func (b *bins) widen(key int) {
	r := &b.counts
	from, to := min(r.From, key), max(r.To, key+1)
	if r.Len() == 0 {
		from, to = key, key+1
	}
	if to-from > len(r.Items) {
		// Continuous observations soon span several hundred bins, so a small ring grows faster than a large one.
		const usualLength = 1024
		length := max(min(4*len(r.Items), usualLength), len(r.Items), storage.MinRingSize)
		for length < to-from {
			length *= 2
		}
		r.Grow(length)
	}
	r.From, r.To = from, to
}

// Tally returns the count, mean, variance and extremes of the observations.
func (h *Histogram) Tally() Tally { return h.tally }

// Quantile returns the value at or below which a share p of the observations
// lie, or NaN if there are none. It panics unless p is from 0 to 1.
func (h *Histogram) Quantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		panic(fmt.Sprintf("sim: a quantile's p is %v; use 0 to 1", p))
	}
	rank := float64(p * h.tally.count)
	i, cumulative := h.binOfRank(max(rank, 1))
	if i == h.NumBins() {
		return math.NaN()
	}
	bin := h.Bin(i)
	low, high := h.clip(bin)
	x := high - float64((float64(cumulative)-rank)/float64(bin.Count)*(high-low))
	if !h.fractions { // round away from 0, since a bin includes that end, but stay inside the bin
		x = math.Copysign(min(math.Ceil(math.Abs(x)), math.Floor(max(-low, high))), x)
	}
	return x
}

// binOfRank returns the index of the first bin at which the cumulative count reaches
// rank, a number of observations, and the cumulative count there. The index is NumBins
// if there is no such bin.
func (h *Histogram) binOfRank(rank float64) (i int, cumulative int64) {
	for ; i <= h.negative.counts.Len(); i++ {
		if cumulative += h.countOf(i); float64(cumulative) >= rank {
			return i, cumulative
		}
	}
	// Most bins are positive, so the positive bins have a tighter loop.
	items, to, wanted := h.positive.counts.Items, h.positive.counts.To, int64(math.Ceil(rank))
	for key := h.positive.counts.From; key < to; i, key = i+1, key+1 {
		if cumulative += items[key&(len(items)-1)]; cumulative >= wanted {
			break
		}
	}
	return i, cumulative
}

// Share returns the share of the observations that are x or less, or NaN if there
// are none. It interpolates inside a bin.
func (h *Histogram) Share(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	below := 0.0
	for i := range h.NumBins() {
		bin := h.Bin(i)
		if low, high := h.clip(bin); x >= high || bin.Count == 0 {
			below += float64(bin.Count)
		} else if x > low {
			below += float64(float64(bin.Count) * ((x - low) / (high - low)))
		}
	}
	return below / h.tally.count
}

// A Bin counts the observations from Low to High. It includes the end that is farther from 0, and not the
// other. The bin for 0 has 0 at both ends.
type Bin struct {
	Low, High float64
	Count     int64
}

// NumBins returns the number of bins, empty ones included.
func (h *Histogram) NumBins() int { return h.negative.counts.Len() + 1 + h.positive.counts.Len() }

// countOf returns the count of the bin with index i.
func (h *Histogram) countOf(i int) int64 {
	negative, positive := &h.negative.counts, &h.positive.counts
	switch i -= negative.Len(); { // now 0 is the bin for 0
	case i < 0:
		return *negative.At(negative.From - i - 1)
	case i > 0:
		return *positive.At(positive.From + i - 1)
	}
	return h.zeros
}

// Bin returns the bin with index i.
func (h *Histogram) Bin(i int) Bin {
	count, negative := h.countOf(i), &h.negative.counts
	switch i -= negative.Len(); { // now 0 is the bin for 0
	case i < 0:
		key := negative.From - i - 1
		return Bin{-min(lowerEdge(key+1), math.MaxFloat64), -lowerEdge(key), count}
	case i > 0:
		key := h.positive.counts.From + i - 1
		return Bin{lowerEdge(key), min(lowerEdge(key+1), math.MaxFloat64), count}
	}
	return Bin{Count: count}
}

// clip returns the part of a bin that lies between the smallest and the largest observation.
func (h *Histogram) clip(bin Bin) (low, high float64) {
	return max(bin.Low, h.tally.min), min(bin.High, h.tally.max)
}
