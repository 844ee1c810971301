package statistic

import (
	"math/bits"
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// This file clears, packs and merges histograms. It is not compiled into kernels.

// IsBins reports whether typ is the type of the two fields of a Histogram that hold its
// counts. Such a field is a struct with one field, a [storage.Ring].
func IsBins(typ reflect.Type) bool { return typ == reflect.TypeFor[bins]() }

// Restart removes all observations, and keeps the storage.
func (h *Histogram) Restart() {
	h.tally, h.zeros, h.fractions = Tally{}, 0, false
	h.negative.clear()
	h.positive.clear()
}

// ClearReusedStorage zeroes the storage that the histogram has taken over from an earlier replication.
// It leaves alone the bins of a sign that already has observations.
func (h *Histogram) ClearReusedStorage() {
	for _, b := range [...]*bins{&h.negative, &h.positive} {
		if b.counts.Len() == 0 {
			b.clear()
		}
	}
}

func (b *bins) clear() {
	clear(b.counts.Items)
	b.counts.Clear()
}

// Pack returns the histogram without its empty bins, to be merged or saved. It may grow scratch, and overwrites it.
func (h *Histogram) Pack(scratch *[]resultfile.Bin) resultfile.Histogram {
	t := &h.tally
	return resultfile.Histogram{
		Tally: resultfile.Tally{Count: t.count, First: t.first, Sum: t.sum, Squares: t.squares, Min: t.min, Max: t.max},
		Zeros: h.zeros, Fractions: h.fractions, Negative: h.negative.pack(scratch), Positive: h.positive.pack(scratch),
	}
}

func (b *bins) pack(scratch *[]resultfile.Bin) []resultfile.Bin {
	counts, n := b.counts, 0
	if counts.Len() == 0 {
		return nil
	}
	*scratch = slices.Grow((*scratch)[:0], counts.Len())
	packed := (*scratch)[:counts.Len()]
	// A branch on whether a bin is empty would be hard to predict. So every bin is written, and an empty one is
	// overwritten by the next. But in the long tail towards 0, whole groups of bins are empty, and are skipped.
	const groupSize = 8 // divides MinRingSize
	for first := counts.From &^ (groupSize - 1); first < counts.To; first += groupSize {
		group := (*[groupSize]int64)(counts.Items[first&(len(counts.Items)-1):])
		if group[0]|group[1]|group[2]|group[3]|group[4]|group[5]|group[6]|group[7] == 0 {
			continue
		}
		for key := max(first, counts.From); key < min(first+groupSize, counts.To); key++ {
			count := group[key&(groupSize-1)]
			packed[n] = resultfile.Bin{Key: key, Count: count}
			n += oneIfPositive(count)
		}
	}
	return slices.Clone(packed[:n])
}

// oneIfPositive returns min(count, 1) for a count that is not negative. Go might compile min to a branch.
func oneIfPositive(count int64) int { return int(uint64(-count) >> 63) }

// Merge adds the observations of a packed histogram. It is MergeTally and MergeBins together.
func (h *Histogram) Merge(other resultfile.Histogram) {
	h.MergeTally(other.Tally)
	h.MergeBins(other)
}

// MergeTally adds another histogram's count, sums and extremes. It rounds, so
// the result depends on the order of the calls.
func (h *Histogram) MergeTally(other resultfile.Tally) {
	switch t := &h.tally; {
	case t.count == 0:
		*t = Tally{other.Count, other.First, other.Sum, other.Squares, other.Min, other.Max}
	case other.Count > 0:
		// Each tally sums differences from its own first observation, so convert the other's sums to t.first.
		shift := other.First - t.first
		sum := other.Sum + float64(other.Count*shift)
		t.squares += other.Squares + float64(shift*(other.Sum+sum))
		t.count, t.sum = t.count+other.Count, t.sum+sum
		t.min, t.max = min(t.min, other.Min), max(t.max, other.Max)
	}
}

// MergeBins adds the counts of another histogram's bins. The order of the calls does not matter.
func (h *Histogram) MergeBins(other resultfile.Histogram) {
	h.zeros, h.fractions = h.zeros+other.Zeros, h.fractions || other.Fractions
	h.negative.merge(other.Negative)
	h.positive.merge(other.Positive)
}

// merge adds some bins, which are in the order of their keys.
func (b *bins) merge(others []resultfile.Bin) {
	if len(others) == 0 {
		return
	}
	r := &b.counts
	from, to := others[0].Key, others[len(others)-1].Key+1
	if r.Len() > 0 {
		from, to = min(from, r.From), max(to, r.To)
	}
	// Ring.Grow would panic when memory is short, but a run that has stopped for that reason must still give its results.
	if to-from > len(r.Items) {
		old := *r
		r.Items = make([]int64, max(1<<bits.Len(uint(to-from-1)), storage.MinRingSize))
		for key := old.From; key < old.To; key++ {
			*r.At(key) = *old.At(key)
		}
	}
	r.From, r.To = from, to
	for _, bin := range others {
		*r.At(bin.Key) += bin.Count
	}
}
