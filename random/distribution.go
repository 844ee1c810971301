package random

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// A Distribution is a distribution with its parameters, for [Stream.Draw] and [Streams.Draw]. It is immutable,
// so copies and goroutines may share it.
//
// Make one in ordinary Go, with a constructor such as [Normal]. Unified code can then draw from it as a field,
// an argument or an element of a table, and each lane may have a different kind of distribution. A bad
// parameter gives a Distribution with an error: see [Distribution.Err].
type Distribution struct {
	kind       kind
	extraDraws int    // the number of draws that a variate takes after its first
	coeffs            // gives a Distribution the fields a, b, c and d
	table      *table // only for Discrete, Resample and Empirical

	// Stream.Draw computes a variate without these two fields.
	params [3]float64 // the constructor's arguments, by position; Erlang's k is extraDraws+1 instead
	err    *error     // behind a pointer, as unified code cannot copy an interface
}

// coeffs holds the coefficients of a variate's formula, precomputed from the parameters. All kinds share the
// same four fields, so that lanes with different kinds load little. Most kinds have a function, such as
// normalCoeffs, that checks the parameters and fills the fields, and another that gives the fields names and
// uses them.
type coeffs struct{ a, b, c, d float64 }

var errZero = errors.New("random: the zero Distribution has no kind; make one with a function such as random.Exponential")

// Err returns the error in the parameters that d was made from, or nil. The zero Distribution has an error
// too.
func (d Distribution) Err() error {
	switch {
	case d.kind != invalidKind:
		return nil
	case d.err == nil:
		return errZero
	}
	return *d.err
}

// Mean returns the mean, with the same bits on every machine. It is infinite for
// a Pareto whose shape is 1 or less, and NaN if d has an error.
func (d Distribution) Mean() float64 {
	first, second, third := d.params[0], d.params[1], d.params[2]
	switch d.kind {
	case constantKind, exponentialKind, h2Kind, normalKind, lognormalKind, bernoulliKind, smallPoissonKind, largePoissonKind:
		return first
	case erlangKind, shiftedKind:
		return second
	case uniformKind:
		return midpoint(first, second)
	case triangularKind:
		return second + ((first-second)+(third-second))/3
	case weibullKind:
		return weibullMean(first, second)
	case gammaKind:
		return float64(first * second)
	case paretoKind:
		if first <= 1 {
			return math.Inf(1)
		}
		return float64(second * (first / (first - 1)))
	case discreteKind, empiricalKind:
		return d.table.mean
	}
	return math.NaN()
}

// midpoint returns (lo+hi)/2, and does not overflow where lo+hi would.
func midpoint(lo, hi float64) float64 { return lo + float64(0.5*(hi-lo)) }

// String returns the call that makes d, such as "Normal(10, 2)". For a distribution made from a table of
// values it gives their range, as in "Empirical(0.5 to 12)".
func (d Distribution) String() string {
	switch d.kind {
	case invalidKind:
		return fmt.Sprintf("Distribution(%v)", d.Err())
	case erlangKind:
		return fmt.Sprintf("Erlang(%d, %v)", d.extraDraws+1, d.params[1])
	case discreteKind, empiricalKind:
		name, values := constructors[d.kind].name, d.table.values
		if d.table.resampled {
			name = "Resample"
		}
		return fmt.Sprintf("%s(%v to %v)", name, values[len(values)-1], values[0])
	}
	parameters := make([]string, constructors[d.kind].parameters)
	for i := range parameters {
		parameters[i] = fmt.Sprint(d.params[i])
	}
	return constructors[d.kind].name + "(" + strings.Join(parameters, ", ") + ")"
}
