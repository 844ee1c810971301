package sim

// What the driver does with histograms, outside the steps.

func (h *Histogram) restart() {
	h.tally, h.zeros, h.fractions = Tally{}, 0, false
	h.negative.counts.clear()
	h.positive.counts.clear()
}

// A packed is a Histogram without its empty bins, waiting to be pooled.
type packed struct {
	tally              Tally
	zeros              int64
	fractions          bool
	negative, positive []keyed
}

type keyed struct {
	key   int
	count int64
}

func (h *Histogram) pack() packed {
	return packed{h.tally, h.zeros, h.fractions, h.negative.pack(), h.positive.pack()}
}

func (b *bins) pack() (used []keyed) {
	for key := b.counts.from; key < b.counts.to; key++ {
		if count := *b.counts.at(key); count > 0 {
			used = append(used, keyed{key, count})
		}
	}
	return used
}

// bytes returns about how much memory p holds.
func (p packed) bytes() int { return 200 + 16*(cap(p.negative)+cap(p.positive)) }

// pool adds another histogram's observations.
func (h *Histogram) pool(p packed) {
	h.tally.pool(p.tally)
	h.zeros, h.fractions = h.zeros+p.zeros, h.fractions || p.fractions
	for _, bin := range p.negative {
		h.negative.add(bin.key, bin.count)
	}
	for _, bin := range p.positive {
		h.positive.add(bin.key, bin.count)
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
