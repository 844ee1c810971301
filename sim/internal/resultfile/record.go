package resultfile

import (
	"math"
	"math/bits"
	"slices"
)

// A Record is what one replication of one scenario has measured.
type Record struct {
	// Job is the replication's place in its shard, times the number of scenarios,
	// plus the scenario.
	Job        int64
	Events     int64
	Values     []float64 // of the metrics, and then the extras
	Histograms []Histogram
	// Batches has an entry for each metric if the replication was the only one of its
	// run, and was cut into batches. Otherwise it is empty.
	Batches []Batches
}

// Batches are what the method of batch means needs of one metric.
type Batches struct {
	TooShort bool
	// Residuals has each batch's part of the estimate's error. That of a percentile is
	// in the share of the observations below it. There are none if it can have no interval.
	Residuals []float64
}

// ToFormat1 changes a record to one of a layout that [Layout.Format1] has returned.
func (r *Record) ToFormat1(old *Layout) {
	r.Values, r.Batches = r.Values[:len(old.Metrics)], nil
	for i := range r.Histograms {
		r.Values = append(r.Values, r.Histograms[i].Tally.Count)
	}
}

// A Histogram is a sim.Histogram without its empty bins.
type Histogram struct {
	Tally              Tally
	Zeros              int64
	Fractions          bool
	Negative, Positive []Bin // by rising key
}

// A Tally has the fields of a sim.Tally.
type Tally struct{ Count, First, Sum, Squares, Min, Max float64 }

// A Bin counts the sizes that have the same leading bits.
type Bin struct {
	Key   int
	Count int64
}

// mostKey is that of the greatest float64.
const mostKey = 0x7ff<<6 - 1

func (r *Record) append(b []byte, h *Header) []byte {
	if h.Format == Format1 {
		return r.appendMeasured(b, r.Values[:len(h.layoutOf(r.Job).Metrics)])
	}
	b = appendFlag(r.appendMeasured(b, r.Values), len(r.Batches) > 0)
	for _, batches := range r.Batches {
		b = appendFloats(appendNumber(appendFlag(b, batches.TooShort), len(batches.Residuals)), batches.Residuals...)
	}
	return b
}

func (h *Header) layoutOf(job int64) *Layout { return &h.Scenarios[job%int64(len(h.Scenarios))].Layout }

func (r *Record) appendMeasured(b []byte, values []float64) []byte {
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

func appendBins(b []byte, bins []Bin) []byte {
	b = appendNumber(b, len(bins))
	next := 0
	for _, bin := range bins {
		b, next = appendNumber(appendNumber(b, bin.Key-next), bin.Count), bin.Key+1
	}
	return b
}

// parse reads a record into the room of the one before, but for its Batches.
func (r *Record) parse(f *fields, header *Header) {
	r.Job, r.Events = int64(f.number(math.MaxInt64)), int64(f.number(math.MaxInt64))
	layout := header.layoutOf(r.Job)
	saved := layout.Width()
	if header.Format == Format1 {
		saved = len(layout.Metrics)
	}
	r.Values, r.Batches = f.floats(r.Values[:0], saved), nil
	r.Histograms = slices.Grow(r.Histograms[:0], len(layout.Histograms))[:len(layout.Histograms)]
	for i := range r.Histograms {
		h := &r.Histograms[i]
		h.Tally = Tally{f.float(), f.float(), f.float(), f.float(), f.float(), f.float()}
		f.require(h.Tally.Count >= 0)
		h.Zeros, h.Fractions = int64(f.number(math.MaxInt64)), f.flag()
		h.Negative, h.Positive = parseBins(f, h.Negative[:0]), parseBins(f, h.Positive[:0])
	}
	if header.Format == Format1 {
		r.ToFormat1(layout)
	} else if f.flag() {
		for range layout.Metrics {
			r.Batches = append(r.Batches, Batches{f.flag(), f.floats(nil, f.length())})
		}
	}
}

func parseBins(f *fields, bins []Bin) []Bin {
	next := 0
	for range f.length() {
		bin := Bin{next + int(f.number(mostKey)), int64(f.number(math.MaxInt64))}
		if !f.require(bin.Key <= mostKey && bin.Count > 0) {
			break
		}
		bins, next = append(bins, bin), bin.Key+1
	}
	return bins
}

// Clone returns a record that shares only its Batches with r. Those never change.
func (r *Record) Clone() *Record {
	c := &Record{r.Job, r.Events, slices.Clone(r.Values), slices.Clone(r.Histograms), r.Batches}
	for i := range c.Histograms {
		h := &c.Histograms[i]
		h.Negative, h.Positive = slices.Clone(h.Negative), slices.Clone(h.Positive)
	}
	return c
}

// Same reports whether two records have the same bits, apart from their Batches. Any NaN is as good as another.
func (r *Record) Same(other *Record) bool {
	canonical := func(r *Record) []byte {
		c := r.Clone()
		settle := func(numbers ...*float64) {
			for _, x := range numbers {
				if math.IsNaN(*x) {
					*x = math.NaN()
				}
			}
		}
		for i := range c.Values {
			settle(&c.Values[i])
		}
		for i := range c.Histograms {
			settle(&c.Histograms[i].Tally.Sum, &c.Histograms[i].Tally.Squares)
		}
		return c.appendMeasured(nil, c.Values)
	}
	return slices.Equal(canonical(r), canonical(other))
}

// A jobSet is a bit set that is sparse, as a file may name any job.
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
