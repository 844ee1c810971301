package sim

import (
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// What the driver does with histograms, outside the steps.

func (h *Histogram) restart() {
	h.tally, h.zeros, h.fractions = Tally{}, 0, false
	h.negative.clear()
	h.positive.clear()
}

// clearUnused wipes the items that empty bins have taken over from another replication.
func (h *Histogram) clearUnused() {
	for _, b := range [...]*bins{&h.negative, &h.positive} {
		if b.counts.len() == 0 {
			b.clear()
		}
	}
}

func (b *bins) clear() {
	clear(b.counts.items)
	b.counts.clear()
}

// A packed is a Histogram without its empty bins, waiting to be pooled or saved.
type packed = resultfile.Histogram

// pack uses scratch as room to work in.
func (h *Histogram) pack(scratch *[]resultfile.Bin) packed {
	t := &h.tally
	return packed{
		Tally: resultfile.Tally{Count: t.count, First: t.first, Sum: t.sum, Squares: t.squares, Min: t.min, Max: t.max},
		Zeros: h.zeros, Fractions: h.fractions, Negative: h.negative.pack(scratch), Positive: h.positive.pack(scratch),
	}
}

func (b *bins) pack(scratch *[]resultfile.Bin) []resultfile.Bin {
	counts, n := b.counts, 0
	if counts.len() == 0 {
		return nil
	}
	*scratch = slices.Grow((*scratch)[:0], counts.len())
	used := (*scratch)[:counts.len()]
	for key := counts.from; key < counts.to; key++ { // which bins are empty is hard to predict, so it does not branch on that
		count := counts.items[key&(len(counts.items)-1)]
		used[n] = resultfile.Bin{Key: key, Count: count}
		n += oneIfPositive(count)
	}
	return slices.Clone(used[:n])
}

// oneIfPositive is min(count, 1), for which Go may emit a branch.
func oneIfPositive(count int64) int { return int(uint64(-count) >> 63) }

// pool adds another histogram's observations.
func (h *Histogram) pool(p packed) {
	h.poolTally(p.Tally)
	h.poolBins(p)
}

// poolTally is the half of pool that rounds, and so depends on the order.
func (h *Histogram) poolTally(t resultfile.Tally) {
	h.tally.pool(Tally{t.Count, t.First, t.Sum, t.Squares, t.Min, t.Max})
}

func (h *Histogram) poolBins(p packed) {
	h.zeros, h.fractions = h.zeros+p.Zeros, h.fractions || p.Fractions
	h.negative.pool(p.Negative)
	h.positive.pool(p.Positive)
}

// pool adds some bins, which are in rising order.
func (b *bins) pool(others []resultfile.Bin) {
	if len(others) == 0 {
		return
	}
	r := &b.counts
	from, to := others[0].Key, others[len(others)-1].Key+1
	if r.len() > 0 {
		from, to = min(from, r.from), max(to, r.to)
	}
	// The ring's own growth would panic when memory is short, but a run must still sum up what it has.
	if to-from > len(r.items) {
		old := *r
		r.items = make([]int64, max(1<<bits.Len(uint(to-from-1)), leastRing))
		for key := old.from; key < old.to; key++ {
			*r.at(key) = *old.at(key)
		}
	}
	r.from, r.to = from, to
	for _, bin := range others {
		*r.at(bin.Key) += bin.Count
	}
}

func (t *Tally) pool(other Tally) {
	switch {
	case t.count == 0:
		*t = other
	case other.count > 0:
		shift := other.first - t.first
		sum := other.sum + float64(other.count*shift)
		t.squares += other.squares + float64(shift*(other.sum+sum))
		t.count, t.sum = t.count+other.count, t.sum+sum
		t.min, t.max = min(t.min, other.min), max(t.max, other.max)
	}
}
