package sim

import (
	"fmt"
	"math"
)

// A Rarity says that an interval rests on too few replications to be trusted: fewer than
// ten, and fewer than half, have had a value other than 0, or with Shortfall other than 1.
// Such a value is called the event here.
type Rarity struct {
	// SeenIn is the number of replications, or antithetic pairs, that saw the event. For a
	// percentile, it counts the groups of replications with an observation beyond it, unless
	// the percentile is 0 because the event itself is rare.
	SeenIn int
	// Bound is set if SeenIn is 0. It is an upper bound, at the run's confidence, on the
	// probability that a replication sees the event. It thus bounds a share, however the
	// events cluster, but not an amount.
	Bound float64
	// Shortfall says that the rare event is a value other than 1 instead of 0, as for a
	// service level that is nearly always met.
	Shortfall bool
}

// Never reports whether no replication has seen the event. It is false for nil.
func (r *Rarity) Never() bool { return r != nil && r.SeenIn == 0 }

// String returns the note that the table prints, such as "seen in only 3".
func (r *Rarity) String() string {
	if r.Never() {
		return r.text() + ", " + r.boundText()
	}
	return fmt.Sprint("seen in only ", r.SeenIn)
}

// boundText returns the note for an event that was never seen. It rounds the bound up to two significant digits.
func (r *Rarity) boundText() string {
	const roundingError = 1e-13 // keeps a bound that has two digits already from being rounded up
	unit := math.Pow10(exponent(r.Bound) - 1)
	return fmt.Sprintf("chance below %.2g", math.Ceil(r.Bound/unit-roundingError)*unit)
}

// text returns what a table prints in place of the estimate, if the event was never seen.
func (r *Rarity) text() string {
	if r.Shortfall {
		return "never below 1"
	}
	return "never seen"
}

// bounds returns the upper bound of a metric that has always been 0, or the lower bound of
// a share that has always been 1. A bound that does not apply is NaN.
func (r *Rarity) bounds() (lower, upper float64) {
	switch {
	case !r.Never():
		return math.NaN(), math.NaN()
	case r.Shortfall:
		return 1 - r.Bound, math.NaN()
	}
	return math.NaN(), r.Bound
}
