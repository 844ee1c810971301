package resultfile

import (
	"math"
	"math/bits"
	"slices"
)

// A Record holds the measurements of one replication of one scenario.
type Record struct {
	// Job identifies the record: the replication's index within its shard, times the number of scenarios, plus
	// the scenario's index.
	Job        int64
	Events     int64     // the number of events that ran
	Values     []float64 // the metrics, and then the [Layout.Extras]
	Histograms []Histogram
	// Batches has an entry for each metric if the replication was the only one of its
	// run, and was cut into batches. Otherwise it is empty.
	Batches []Batches
}

// Batches holds what the method of batch means needs for one metric.
type Batches struct {
	TooShort bool // the batches are too short to give an interval
	// Residuals holds each batch's part of the estimate's error. For a percentile, the error is measured in
	// the share of the observations below it. Residuals is empty if the metric can have no interval.
	Residuals []float64
}

// ToFormat1 converts r to the layout old, which [Layout.Format1] has returned. It drops the Batches and
// the Unfinished metrics, and overwrites the extras, in place, with the histograms' numbers of observations.
func (r *Record) ToFormat1(old *Layout) {
	r.Values, r.Batches = r.Values[:len(old.Metrics)], nil
	for i := range r.Histograms {
		r.Values = append(r.Values, r.Histograms[i].Tally.Count)
	}
}

// A Histogram is a sim.Histogram without its empty bins.
type Histogram struct {
	Tally              Tally
	Zeros              int64 // the number of observations of 0
	Fractions          bool  // some observation is not a whole number
	Negative, Positive []Bin // in increasing order of Key
}

// A Tally has the fields of a sim.Tally.
type Tally struct{ Count, First, Sum, Squares, Min, Max float64 }

// A Bin counts the observations whose magnitudes have the same leading bits, which are its Key.
type Bin struct {
	Key   int
	Count int64
}

// maxBinKey is the key of the largest float64.
const maxBinKey = 0x7ff<<6 - 1 // a key is the exponent and the top 6 bits of the mantissa

// append appends r's encoding, in the format of h, to b.
func (r *Record) append(b []byte, h *Header) []byte {
	if h.Format == Format1 {
		return r.appendMeasurements(b, r.Values[:len(h.layoutOf(r.Job).Metrics)])
	}
	b = appendFlag(r.appendMeasurements(b, r.Values), len(r.Batches) > 0)
	for _, batches := range r.Batches {
		b = appendFloats(appendNumber(appendFlag(b, batches.TooShort), len(batches.Residuals)), batches.Residuals...)
	}
	return b
}

func (h *Header) layoutOf(job int64) *Layout { return &h.Scenarios[job%int64(len(h.Scenarios))].Layout }

// appendMeasurements appends the part of r's encoding that both formats share, with values in place of
// r.Values.
func (r *Record) appendMeasurements(b []byte, values []float64) []byte {
	b = appendFloats(appendNumber(appendNumber(b, r.Job), r.Events), values...)
	for i := range r.Histograms {
		h := &r.Histograms[i]
		t := &h.Tally
		b = appendFloats(b, t.Count, t.First, t.Sum, t.Squares, t.Min, t.Max)
		b = appendFlag(appendNumber(b, h.Zeros), h.Fractions)
		b = appendBins(appendBins(b, h.Negative), h.Positive)
	}
	return b
}

// appendBins stores each key as the number of keys skipped since the previous bin.
func appendBins(b []byte, bins []Bin) []byte {
	b = appendNumber(b, len(bins))
	next := 0
	for _, bin := range bins {
		b, next = appendNumber(appendNumber(b, bin.Key-next), bin.Count), bin.Key+1
	}
	return b
}

// parse reads the next record into r. It reuses r's slices, except for Batches.
func (r *Record) parse(d *decoder, header *Header) {
	r.Job, r.Events = int64(d.number(math.MaxInt64)), int64(d.number(math.MaxInt64))
	layout := header.layoutOf(r.Job)
	numSaved := layout.Width()
	if header.Format == Format1 {
		numSaved = len(layout.Metrics)
	}
	r.Values, r.Batches = d.floats(r.Values[:0], numSaved), nil
	r.Histograms = slices.Grow(r.Histograms[:0], len(layout.Histograms))[:len(layout.Histograms)]
	for i := range r.Histograms {
		h := &r.Histograms[i]
		h.Tally = Tally{d.float(), d.float(), d.float(), d.float(), d.float(), d.float()}
		d.require(h.Tally.Count >= 0)
		h.Zeros, h.Fractions = int64(d.number(math.MaxInt64)), d.flag()
		h.Negative, h.Positive = parseBins(d, h.Negative[:0]), parseBins(d, h.Positive[:0])
	}
	if header.Format == Format1 {
		r.ToFormat1(layout) // this format stores no extras, so derive them from the histograms
	} else if d.flag() {
		for range layout.Metrics {
			r.Batches = append(r.Batches, Batches{d.flag(), d.floats(nil, d.length())})
		}
	}
}

func parseBins(d *decoder, bins []Bin) []Bin {
	next := 0
	for range d.length() {
		bin := Bin{next + int(d.number(maxBinKey)), int64(d.number(math.MaxInt64))}
		if !d.require(bin.Key <= maxBinKey && bin.Count > 0) {
			break
		}
		bins, next = append(bins, bin), bin.Key+1
	}
	return bins
}

// Clone returns a copy of r that shares only its Batches, which are never modified.
func (r *Record) Clone() *Record {
	c := &Record{r.Job, r.Events, slices.Clone(r.Values), slices.Clone(r.Histograms), r.Batches}
	for i := range c.Histograms {
		h := &c.Histograms[i]
		h.Negative, h.Positive = slices.Clone(h.Negative), slices.Clone(h.Positive)
	}
	return c
}

// Same reports whether r and other have the same bits, ignoring their Batches. All NaNs count as equal.
func (r *Record) Same(other *Record) bool {
	canonical := func(r *Record) []byte {
		c := r.Clone()
		canonicalizeNaNs := func(numbers ...*float64) {
			for _, x := range numbers {
				if math.IsNaN(*x) {
					*x = math.NaN()
				}
			}
		}
		for i := range c.Values {
			canonicalizeNaNs(&c.Values[i])
		}
		for i := range c.Histograms {
			canonicalizeNaNs(&c.Histograms[i].Tally.Sum, &c.Histograms[i].Tally.Squares)
		}
		return c.appendMeasurements(nil, c.Values)
	}
	return slices.Equal(canonical(r), canonical(other))
}

// A jobSet is a bit set of [Record.Job] numbers. It maps job/64 to a word of 64 bits, and is sparse
// because a file may hold any job number.
type jobSet map[int64]uint64

func (s jobSet) has(job int64) bool { return s[job/64]>>(job%64)&1 == 1 }

func (s jobSet) add(job int64) { s[job/64] |= 1 << (job % 64) }

func (s jobSet) countBelow(end int64) (count int64) {
	for i, word := range s {
		if i == end/64 {
			word &= 1<<(end%64) - 1
		}
		if i <= end/64 {
			count += int64(bits.OnesCount64(word))
		}
	}
	return count
}
