package sim

import "slices"

// What the driver does with histograms, outside the steps.

func (h *Histogram) restart() {
	h.tally, h.zeros = Tally{}, 0
	h.negative.counts.clear()
	h.positive.counts.clear()
}

func (h *Histogram) clone() *Histogram {
	c := *h
	c.negative.counts.items, c.positive.counts.items = slices.Clone(c.negative.counts.items), slices.Clone(c.positive.counts.items)
	return &c
}

// pool adds another histogram's observations.
func (h *Histogram) pool(other *Histogram) {
	h.tally.pool(other.tally)
	h.zeros += other.zeros
	h.negative.pool(&other.negative)
	h.positive.pool(&other.positive)
}

func (b *bins) pool(other *bins) {
	for key := other.counts.from; key < other.counts.to; key++ {
		b.add(key, *other.counts.at(key))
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
