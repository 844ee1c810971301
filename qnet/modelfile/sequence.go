package modelfile

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/internal/text/plural"
)

var sequenceKeys = slices.Concat(sampleKeys, logKeys)

// A rowOrder lists the rows of a file that a class's arrivals replay. The class's other sequences from that
// file follow it, so that each arrival keeps the values of its own row.
type rowOrder struct {
	path  string
	key   string // equal for equal orders
	lines []int  // in the order of arrival
}

// arrivalSequence reads the gaps of a sequence of arrivals. The order is nil unless they are from a file.
func (r *reader) arrivalSequence(t record) (gaps []float64, _ *rowOrder, _ replayInfo) {
	if samples := r.sequenceSamples(t); samples != nil {
		return samples, nil, replayInfo{}
	}
	if t.get("timestamps").given() {
		return r.replay(t)
	}
	s := r.source(t)
	c := r.column(s)
	r.warnOfTimes(t.field, c, true)
	return c.Values, &rowOrder{s.path, s.key(), c.Lines}, replayInfo{}
}

// warnOfTimes warns if a column of gaps looks like the times of the arrivals. Plain numbers do so only if
// they are used in order, since samples are often sorted.
func (r *reader) warnOfTimes(f field, c *column, inOrder bool) {
	const (
		many   = 8 // fewer numbers may rise by chance
		steady = 9 // the steps in one direction for each in the other, such as that at midnight
	)
	var rises, falls int
	for i, x := range c.Values[1:] {
		if x > c.Values[i] {
			rises++
		} else if x < c.Values[i] {
			falls++
		}
	}
	var sign string
	switch {
	case falls == 0 && len(c.Values) >= many && c.Values[0] < c.Values[len(c.Values)/2] && inOrder:
		sign = "the values never fall"
	case !c.HasDurations:
		return
	case rises >= max(2, steady*falls):
		sign = "the values rise steadily, like times of day"
	case falls >= max(many, steady*rises):
		sign = "the values fall steadily, like times of day with the latest first"
	default:
		return
	}
	advice := "use timestamps in place of column"
	if !inOrder {
		advice += `, with dist = "sequence"`
	}
	r.warn(f, sign+", but are read as the gaps between arrivals; if they are the times of arrivals, "+advice)
}

func (r *reader) sequenceSamples(t record) []float64 {
	return memoized(r, &r.sequenceMemo, t.field, func(field) []float64 { return ownSamples(t) })
}

// sequence reads a sequence of batches, service times or patience, for a class whose arrivals have the
// given order, which may be nil. It also returns the column that the values are from, or nil, and whether
// there is one value for each row of the order.
func (r *reader) sequence(t record, order *rowOrder) (_ []float64, _ *column, paired bool) {
	t.checkEndless()
	t.forbid(logKeys, "is only for arrivals; name a column of numbers or durations with column")
	if samples := r.sequenceSamples(t); samples != nil {
		return samples, nil, false
	}
	s := r.source(t)
	if order == nil || order.path != s.path {
		c := r.column(s)
		return c.Values, c, false
	}
	c, err := r.files.columns.get(s.key()+" in the order of "+order.key, func() (*column, error) { return r.files.readInOrder(s, order) })
	s.check(err)
	r.warnAbout(s, c.Warnings)
	if paired = len(c.Values) == len(order.lines); !paired {
		r.warn(t.field, fmt.Sprintf("it has %s for %s from the same file, so they will not keep their own; give both the same where, or use dist = \"resample\"",
			plural.Count(len(c.Values), "value"), plural.Count(len(order.lines), "arrival")))
	}
	return c.Values, c, paired
}

// readInOrder reads a column from those rows of an order that the source picks, and puts it in that order.
func (f *csvFiles) readInOrder(s source, order *rowOrder) (*column, error) {
	s.query.Lines = slices.Sorted(slices.Values(order.lines))
	s.query.Complete = "the arrival of this row needs a value"
	c, err := f.read(s.path, s.query)
	if err != nil {
		return nil, err
	}
	values, lines := make([]float64, 0, len(c.Values)), make([]int, 0, len(c.Values))
	for _, line := range order.lines {
		if i, picked := slices.BinarySearch(c.Lines, line); picked {
			values, lines = append(values, c.Values[i]), append(lines, line)
		}
	}
	c.Values, c.Lines = values, lines
	return c, nil
}
