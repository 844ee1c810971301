package modelfile

import (
	"maps"
	"math"
	"slices"

	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/random"
)

// An input gives a class its gaps, batches, service times or patience. It is a distribution or a sequence.
type input struct {
	distribution random.Distribution
	// sequence is the table of a sequence, if the input is one. Its values may depend on the class's
	// arrivals, so they are read for each class: see [reader.sequence].
	sequence record
}

// input reads a table with the key dist, or a plain number, which is a constant.
func (r *reader) input(f field) input {
	if f.Kind != tree.Table {
		return input{distribution: random.Constant(f.number(0, math.MaxFloat64, `a number, 0 or more, or a distribution such as { dist = "exp", mean = 5 }`))}
	}
	family := familyOf(f)
	if timestamps := (record{f}).get("timestamps"); timestamps.given() && family.read != nil {
		f.failf(timestamps.Node, `timestamps give only arrivals: replay them with dist = "sequence", `+
			`or take a rate for each period from them, with dist = "exp", rate = { file = ..., timestamps = ... }`)
	}
	t := family.parameters(f)
	if family.read == nil {
		return input{sequence: t}
	}
	d := family.read(r, t)
	// Each parameter is in its range, so only a sum or a ratio of them can be out of range.
	f.require(d.Err() == nil, "parameters of a less extreme size")
	return input{distribution: d}
}

// gapInput reads the gaps between arrivals.
func (r *reader) gapInput(f field) input {
	in := r.input(f)
	if t := (record{f}); !in.sequence.given() && t.get("file").given() {
		r.warnOfTimes(f, r.column(r.source(t)), false)
	}
	return in
}

// serviceInput reads a service time.
func (r *reader) serviceInput(f field) input {
	in := r.input(f)
	if t := (record{f}); !in.sequence.given() && t.get("file").given() {
		r.warnOfZeros(f, r.column(r.source(t))) // the column is in the cache, and its warnings are given once
	}
	return in
}

// times holds a class's service times or its patience, by station.
type times struct {
	distributions map[string]random.Distribution
	sequences     map[string]record
}

// times reads the table service or patience, and each of its values with read.
func (r *reader) times(f field, read func(field) input) times {
	return memoized(r, &r.timeMemo, f, func(f field) times {
		t := times{map[string]random.Distribution{}, map[string]record{}}
		for station, in := range byStation(r, f, &r.inputMemo, read) {
			if in.sequence.given() {
				t.sequences[station] = in.sequence
			} else {
				t.distributions[station] = in.distribution
			}
		}
		return t
	})
}

// sequencesByStation reads the sequences among the times of class c, and returns nil if there are none. It
// adds those from a file to c.paired or c.unordered, if they belong there.
func (r *reader) sequencesByStation(t times, c *classSpec, isService bool) map[string][]float64 {
	if len(t.sequences) == 0 {
		return nil
	}
	sequences := map[string][]float64{}
	for _, station := range slices.Sorted(maps.Keys(t.sequences)) {
		table := t.sequences[station]
		values, from, paired := r.sequence(table, c.order)
		if isService && from != nil {
			r.warnOfZeros(table.field, from)
		}
		if paired {
			c.paired = append(c.paired, pairedSequence{table.field, station})
		} else if from != nil && c.order == nil {
			c.unordered = append(c.unordered, table)
		}
		sequences[station] = values
	}
	return sequences
}
