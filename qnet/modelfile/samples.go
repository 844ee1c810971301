package modelfile

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/lockstep/lockstep/random"
)

var sampleKeys = slices.Concat([]string{"samples"}, columnKeys, []string{"repeat"})

// A sampleSet holds what can be made of some samples: their mean, and two distributions. resample draws
// one of the samples, and empirical interpolates between them. Each is made once, when it is first needed.
type sampleSet struct {
	mean                func() float64
	resample, empirical func() random.Distribution
}

// newSampleSet keeps the slice, and does not change it.
func newSampleSet(samples []float64) sampleSet {
	// Sorting here, the largest first, is far quicker than leaving it to the stable sort of package random.
	sorted := sync.OnceValue(func() []float64 {
		s := slices.Clone(samples)
		slices.Sort(s)
		slices.Reverse(s)
		return s
	})
	return sampleSet{
		sync.OnceValue(func() (mean float64) {
			for _, x := range sorted() {
				mean += x / float64(len(samples))
			}
			return mean
		}),
		sync.OnceValue(func() random.Distribution { return random.Resample(sorted()) }),
		sync.OnceValue(func() random.Distribution { return random.Empirical(sorted()) }),
	}
}

func readEmpirical(r *reader, t record) random.Distribution {
	const tolerance = 0.01
	set := r.readSamples(t)
	d := set.empirical()
	if math.Abs(d.Mean()-set.mean()) > tolerance*set.mean() {
		r.warn(t.field, fmt.Sprintf(`"empirical" interpolates between the samples, which gives it the mean %.4g where theirs is %.4g; use dist = "resample"`,
			d.Mean(), set.mean()))
	}
	return d
}

// readSamples reads the samples of a distribution from its own list, or from a column of a CSV file.
func (r *reader) readSamples(t record) sampleSet {
	t.checkEndless()
	if samples := ownSamples(t); samples != nil {
		return newSampleSet(samples)
	}
	return r.column(r.source(t)).samples
}

// checkEndless rejects repeat = false. The value true says what happens anyway. It is accepted so that a
// sweep can change only the dist of a sequence.
func (r record) checkEndless() {
	if repeat := r.get("repeat"); repeat.given() {
		repeat.require(repeat.boolean(), "true, or leave it out; only a sequence of arrivals can stop at its end")
	}
}

// ownSamples returns a table's list of samples, or nil if the table names a file instead.
func ownSamples(t record) []float64 {
	samples, _ := t.either("samples", "file")
	if !samples.given() {
		return nil
	}
	t.forbid(slices.Concat(columnKeys, logKeys), "goes with file, and not with samples; remove it")
	return each(samples, "[1.5, 2, 4.25]", field.notNegative)
}

// warnOfZeros warns if many service times from a file are 0. Logs give that time to the customers who
// were never served.
func (r *reader) warnOfZeros(f field, c *column) {
	if c.zeros >= 2 && 20*c.zeros >= len(c.Values) {
		r.warn(f, fmt.Sprintf(`%d of the %d service times are exactly 0; if those customers were never served, `+
			`pick the others, as with where = { result = "answered" }`, c.zeros, len(c.Values)))
	}
}
