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
	Values     []float64
	Histograms []Histogram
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

func (r *Record) append(b []byte) []byte {
	b = appendFloats(appendNumber(appendNumber(b, r.Job), r.Events), r.Values...)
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

// parse reads a record into the room of the one before.
func (r *Record) parse(f *fields, scenarios []Scenario) {
	r.Job, r.Events = int64(f.number(math.MaxInt64)), int64(f.number(math.MaxInt64))
	s := &scenarios[r.Job%int64(len(scenarios))]
	r.Values = r.Values[:0]
	for range s.Metrics {
		r.Values = append(r.Values, f.float())
	}
	r.Histograms = slices.Grow(r.Histograms[:0], len(s.Pooled))[:len(s.Pooled)]
	for i := range r.Histograms {
		h := &r.Histograms[i]
		h.Tally = Tally{f.float(), f.float(), f.float(), f.float(), f.float(), f.float()}
		f.require(h.Tally.Count >= 0)
		h.Zeros, h.Fractions = int64(f.number(math.MaxInt64)), f.flag()
		h.Negative, h.Positive = parseBins(f, h.Negative[:0]), parseBins(f, h.Positive[:0])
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

// Clone returns a record that shares nothing with r.
func (r *Record) Clone() *Record {
	c := &Record{r.Job, r.Events, slices.Clone(r.Values), slices.Clone(r.Histograms)}
	for i := range c.Histograms {
		h := &c.Histograms[i]
		h.Negative, h.Positive = slices.Clone(h.Negative), slices.Clone(h.Positive)
	}
	return c
}

// Same reports whether two records have the same bits. Any NaN is as good as another.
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
		return c.append(nil)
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
