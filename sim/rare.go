package sim

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Rarity says that an interval rests on too few replications to be trusted: fewer than
// ten, and fewer than half, have had a value other than 0.
type Rarity struct {
	// SeenIn is the number of replications, or antithetic pairs, that saw the event. For a
	// percentile, it counts the groups of replications with an observation beyond it.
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

// boundText rounds the bound up to two digits.
func (r *Rarity) boundText() string {
	unit := math.Pow10(exponent(r.Bound) - 1)
	return fmt.Sprintf("chance below %.2g", math.Ceil(r.Bound/unit-roundingError)*unit)
}

func (r *Rarity) text() string {
	if r.Shortfall {
		return "never below 1"
	}
	return "never seen"
}

// bounds returns the upper bound of a metric that has always been 0, or the lower bound of
// one that has always been 1. A bound that does not apply is NaN.
func (r *Rarity) bounds() (lower, upper float64) {
	switch {
	case !r.Never():
		return math.NaN(), math.NaN()
	case r.Shortfall:
		return 1 - r.Bound, math.NaN()
	}
	return math.NaN(), r.Bound
}

// enoughSightings is the number of observations of an event from which an interval is trusted.
const enoughSightings = 10

func isFew(seen, all int) bool { return seen < enoughSightings && 2*seen < all }

// sightings count a metric's independent observations.
type sightings struct{ all, notZero, notOne int }

// add takes one replication's value, or those of an antithetic pair.
func (s *sightings) add(values []float64) {
	first, last := values[0], values[len(values)-1]
	differs := func(from float64) bool { return first < from || first > from || last < from || last > from } // NaN does not
	if !math.IsNaN(first) || !math.IsNaN(last) {
		s.all++
	}
	if differs(0) {
		s.notZero++
	}
	if differs(1) {
		s.notOne++
	}
}

// countSightings stops as soon as nothing can be rare.
func countSightings(values []float64, antithetic bool) (s sightings) {
	for size := observationSize(antithetic); len(values) > 0 && min(s.notZero, s.notOne) < enoughSightings; {
		n := min(size, len(values))
		s.add(values[:n])
		values = values[n:]
	}
	return s
}

// canBeRare reports whether a value of 0 says that some event has not happened, but might have.
func canBeRare(e resultfile.Estimator) bool {
	return !e.Exact && e.Kind != resultfile.Minimum && e.Kind != resultfile.Deviation && e.Kind != resultfile.Percentile
}

// rare reports whether few observations differ from 0, or those of a share from 1.
func (s sightings) rare(e resultfile.Estimator) (r Rarity, ok bool) {
	switch {
	case !canBeRare(e), s.all == 1 && (e.Kind == resultfile.Plain || e.Kind == resultfile.Unfinished): // the latter is one reading, and no search
	case isFew(s.notZero, s.all):
		return Rarity{SeenIn: s.notZero}, true
	case isFew(s.notOne, s.all) && (e.Kind == resultfile.Share || e.Kind == resultfile.Average): // which may be one of 0 and 1
		return Rarity{SeenIn: s.notOne, Shortfall: true}, true
	}
	return Rarity{}, false
}

func (s sightings) rarity(e resultfile.Estimator, confidence float64) *Rarity {
	r, ok := s.rare(e)
	if !ok {
		return nil
	}
	if r.Never() {
		r.Bound = stats.UnseenBound(confidence, s.all)
	}
	return &r
}
