package modelfile

import (
	"math"

	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/random"
)

var sequenceKeys = []string{"samples", "repeat"}

// An input gives a class its gaps, batches, service times or patience. It is a distribution or a sequence.
type input struct {
	distribution random.Distribution
	sequence     []float64
	repeats      bool
}

// input reads a table with the key dist, or a plain number, which is a constant.
func (r *reader) input(f field) input {
	if f.Kind != tree.Table {
		return input{distribution: random.Constant(f.number(0, math.MaxFloat64, `a number, 0 or more, or a distribution such as { dist = "exp", mean = 5 }`))}
	}
	family := familyOf(f)
	t := family.parameters(f)
	if family.read == nil {
		repeat := t.get("repeat")
		return input{sequence: each(t.required("samples", "[1, 2]"), "[1.5, 2, 4.25]", field.notNegative), repeats: repeat.given() && repeat.boolean()}
	}
	d := family.read(r, t)
	// Each parameter is in its range, so only a sum or a ratio of them can be out of range.
	f.require(d.Err() == nil, "parameters of a less extreme size")
	return input{distribution: d}
}

// endlessInput reads an input other than the arrivals.
func (r *reader) endlessInput(f field) input {
	in := r.input(f)
	if repeat := (record{f}).get("repeat"); repeat.given() {
		repeat.require(in.repeats, "true, or leave it out; only a sequence of arrivals can stop at its end")
	}
	return in
}

// times holds a class's service times or its patience, by station.
type times struct {
	distributions map[string]random.Distribution
	sequences     map[string][]float64
}

func (r *reader) times(f field) times {
	t := times{distributions: map[string]random.Distribution{}}
	for station, in := range byStation(r, f, &r.inputMemo, r.endlessInput) {
		switch {
		case in.sequence == nil:
			t.distributions[station] = in.distribution
		case t.sequences == nil:
			t.sequences = map[string][]float64{station: in.sequence}
		default:
			t.sequences[station] = in.sequence
		}
	}
	return t
}
