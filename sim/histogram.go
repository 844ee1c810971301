package sim

import (
	"fmt"
	"iter"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// A Histogram is a [Tally] that also knows its quantiles. It needs no range: it has
// 64 bins to each doubling of size, so a quantile is within 1.6% of an observation
// of that rank. If all are whole numbers, so is a quantile, and up to 128 it is exact.
// It must not be copied once it is in use.
//
// Its metrics are the mean, and the percentiles that its field's tag lists, as in
// `sim:"wait,p50,p99.9"`. If the tag lists none, they are p50 and p95. It also
// takes a Tally's options.
type Histogram struct {
	tally              Tally
	negative, positive bins
	zeros              int64
	fractions          bool // some observation is not a whole number
}

// bins count sizes by their keys, which are the leading bits of a float64. The
// ring's other items are 0.
type bins struct{ counts ring[int64] }

const keyShift = 52 - 6

// A Bin counts the observations from Low to High. Of these two, it includes the
// one that is further from 0. There is a bin for 0 alone.
type Bin struct {
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	Count int64   `json:"count"`
}

// Add records an observation. It panics unless that is finite.
func (h *Histogram) Add(x float64) {
	key, from, to, whole := keyOf(x), h.positive.counts.from, h.positive.counts.to, !h.fractions
	binned := from <= key && key < to // which the key of a negative number is not
	if intrinsic.Seldom(!h.tally.spans(x) || !binned && x != 0 || whole && x != math.Floor(x)) {
		if h.addUnusual(x); x < 0 {
			return
		}
	}
	count, items := &h.zeros, h.positive.counts.items
	if h.tally.addAdmitted(x); x != 0 {
		count = &items[key&(len(items)-1)]
	}
	*count++
}

// addUnusual records a negative observation, or makes room for any other.
func (h *Histogram) addUnusual(x float64) {
	h.tally.admit(x)
	h.fractions = h.fractions || x != math.Floor(x)
	switch {
	case x > 0:
		h.positive.cover(keyOf(x))
	case x < 0:
		h.tally.addAdmitted(x)
		h.negative.add(keyOf(-x), 1)
	}
}

func keyOf(size float64) int { return int((math.Float64bits(size) - 1) >> keyShift) }

func edge(key int) float64 { return math.Float64frombits(uint64(key) << keyShift) }

func (b *bins) add(key int, count int64) {
	if key < b.counts.from || key >= b.counts.to {
		b.cover(key)
	}
	*b.counts.at(key) += count
}

func (b *bins) cover(key int) {
	r := &b.counts
	from, to := min(r.from, key), max(r.to, key+1)
	if r.len() == 0 {
		from, to = key, key+1
	}
	for to-from > len(r.items) {
		r.double()
	}
	r.from, r.to = from, to
}

// Tally returns the count, mean, variance and extremes of the observations.
func (h *Histogram) Tally() Tally { return h.tally }

// Quantile returns the value at or below which a share p of the observations
// lie, or NaN if there are none. It panics unless p is from 0 to 1.
func (h *Histogram) Quantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		panic(fmt.Sprintf("sim: a quantile's p is %v; use 0 to 1", p))
	}
	wanted := float64(p * h.tally.count)
	i, upTo := h.binOfRank(max(wanted, 1))
	if i == h.countBins() {
		return math.NaN()
	}
	bin := h.bin(i)
	low, high := h.occupied(bin)
	x := high - float64((float64(upTo)-wanted)/float64(bin.Count)*(high-low))
	if !h.fractions { // towards the end of the bin that is part of it
		x = math.Copysign(min(math.Ceil(math.Abs(x)), math.Floor(max(-low, high))), x)
	}
	return x
}

// binOfRank returns the first bin at which the cumulative count reaches a rank, and that
// count. It returns countBins if there is none.
func (h *Histogram) binOfRank(rank float64) (i int, upTo int64) {
	for ; i <= h.negative.counts.len(); i++ {
		if upTo += h.countOf(i); float64(upTo) >= rank {
			return i, upTo
		}
	}
	// Most bins are positive, so these have a tighter loop.
	items, to := h.positive.counts.items, h.positive.counts.to
	for key := h.positive.counts.from; key < to; i, key = i+1, key+1 {
		if upTo += items[key&(len(items)-1)]; float64(upTo) >= rank {
			break
		}
	}
	return i, upTo
}

// Share returns the share of the observations that are x or less, or NaN if there
// are none. It interpolates if x lies inside a bin, which no whole number from 0
// to 128 does.
func (h *Histogram) Share(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	below := 0.0
	for i := range h.countBins() {
		bin := h.bin(i)
		if low, high := h.occupied(bin); x >= high || bin.Count == 0 {
			below += float64(bin.Count)
		} else if x > low {
			below += float64(float64(bin.Count) * ((x - low) / (high - low)))
		}
	}
	return below / h.tally.count
}

// Bins returns the bins that are not empty, in rising order. It does not run in lanes.
func (h *Histogram) Bins() iter.Seq[Bin] {
	return func(yield func(Bin) bool) {
		for i := range h.countBins() {
			if bin := h.bin(i); bin.Count > 0 && !yield(bin) {
				return
			}
		}
	}
}

func (h *Histogram) countBins() int { return h.negative.counts.len() + 1 + h.positive.counts.len() }

func (h *Histogram) countOf(i int) int64 {
	negative, positive := &h.negative.counts, &h.positive.counts
	switch i -= negative.len(); {
	case i < 0:
		return *negative.at(negative.from - i - 1)
	case i > 0:
		return *positive.at(positive.from + i - 1)
	}
	return h.zeros
}

func (h *Histogram) bin(i int) Bin {
	count, negative := h.countOf(i), &h.negative.counts
	switch i -= negative.len(); {
	case i < 0:
		key := negative.from - i - 1
		return Bin{-min(edge(key+1), math.MaxFloat64), -edge(key), count}
	case i > 0:
		key := h.positive.counts.from + i - 1
		return Bin{edge(key), min(edge(key+1), math.MaxFloat64), count}
	}
	return Bin{Count: count}
}

// occupied returns the part of a bin that lies between the extremes.
func (h *Histogram) occupied(bin Bin) (low, high float64) {
	return max(bin.Low, h.tally.min), min(bin.High, h.tally.max)
}
