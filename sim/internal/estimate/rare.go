package estimate

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A metric that is 0 in nearly all replications, such as the loss at a large station, measures a rare
// event. So does a share that is nearly always 1. The usual interval for such a metric is far too narrow.

// A Rarity says that a metric's event has occurred too seldom. It converts to a sim.Rarity, which describes its fields.
type Rarity struct {
	SeenIn    int
	Bound     float64
	Shortfall bool
}

// never reports whether the event has not occurred at all. It is false for nil.
func (r *Rarity) never() bool { return r != nil && r.SeenIn == 0 }

// minOccurrences is the number of observations that must have seen an event for its interval to be trusted.
const minOccurrences = 10

// isRare reports whether an event is rare, given how many of all the observations have seen it.
func isRare(seen, all int) bool { return seen < minOccurrences && 2*seen < all }

// occurrences counts a metric's observations: all that have a value, and those in which it differs from 0, and from 1.
type occurrences struct{ all, notZero, notOne int }

// add counts one observation: a replication's value, or the two of an antithetic pair.
func (o *occurrences) add(values []float64) {
	first, last := values[0], values[len(values)-1]
	differs := func(from float64) bool { return first < from || first > from || last < from || last > from } // false for NaN, unlike !=
	if !math.IsNaN(first) || !math.IsNaN(last) {
		o.all++
	}
	if differs(0) {
		o.notZero++
	}
	if differs(1) {
		o.notOne++
	}
}

// countOccurrences counts the observations in values. It stops as soon as it is clear that nothing is rare,
// so the counts are complete only if something may be.
func countOccurrences(values []float64, antithetic bool) (o occurrences) {
	for size := ObservationSize(antithetic); len(values) > 0 && min(o.notZero, o.notOne) < minOccurrences; {
		n := min(size, len(values))
		o.add(values[:n])
		values = values[n:]
	}
	return o
}

// canBeRare reports whether a value of 0 means that some event has not happened, but might have.
func canBeRare(e resultfile.Estimator) bool {
	return !e.Exact && e.Kind != resultfile.Minimum && e.Kind != resultfile.Deviation && e.Kind != resultfile.Percentile
}

// rarity returns a metric's rarity, without the Bound, and reports whether the metric is rare.
func (o occurrences) rarity(e resultfile.Estimator) (r Rarity, rare bool) {
	// A single plain value is a reading at one instant. Its being 0 says nothing about the rest of the run.
	singleReading := o.all == 1 && (e.Kind == resultfile.Plain || e.Kind == resultfile.Unfinished)
	switch {
	case !canBeRare(e), singleReading:
	case isRare(o.notZero, o.all):
		return Rarity{SeenIn: o.notZero}, true
	case isRare(o.notOne, o.all) && (e.Kind == resultfile.Share || e.Kind == resultfile.Average): // an average of 0s and 1s is a share too
		return Rarity{SeenIn: o.notOne, Shortfall: true}, true
	}
	return Rarity{}, false
}

// rarityWithBound returns a metric's rarity, or nil if it is not rare.
func (o occurrences) rarityWithBound(e resultfile.Estimator, confidence float64) *Rarity {
	r, rare := o.rarity(e)
	if !rare {
		return nil
	}
	if r.never() {
		r.Bound = stats.UnseenBound(confidence, o.all)
	}
	return &r
}
