package sim

import "github.com/lockstep/lockstep/internal/resultfile"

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

func (h *Histogram) pack() packed {
	t := &h.tally
	return packed{
		Tally: resultfile.Tally{Count: t.count, First: t.first, Sum: t.sum, Squares: t.squares, Min: t.min, Max: t.max},
		Zeros: h.zeros, Fractions: h.fractions, Negative: h.negative.pack(), Positive: h.positive.pack(),
	}
}

func (b *bins) pack() []resultfile.Bin {
	// Which bins are empty is hard to predict, so neither loop branches on it.
	counts, n := b.counts, 0
	for _, count := range counts.items {
		n += oneIfPositive(count)
	}
	if n == 0 {
		return nil
	}
	used := make([]resultfile.Bin, n)
	for key, i := counts.from, 0; i < n; key++ {
		count := counts.items[key&(len(counts.items)-1)]
		used[i] = resultfile.Bin{Key: key, Count: count}
		i += oneIfPositive(count)
	}
	return used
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
	for _, bin := range p.Negative {
		h.negative.add(bin.Key, bin.Count)
	}
	for _, bin := range p.Positive {
		h.positive.add(bin.Key, bin.Count)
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
