package sim

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/intrinsic"
)

// A Tally sums up observations, such as waiting times. Its metric is their mean.
// The options count, sum, sd, min and max of its field's tag add further metrics.
type Tally struct {
	// The sums are of distances from the first observation, so that they lose
	// nothing to a huge mean.
	count, first, sum, squares float64
	min, max                   float64
}

// Add records an observation. It panics unless that is finite.
func (t *Tally) Add(x float64) {
	if intrinsic.Seldom(!t.spans(x)) {
		t.widen(x)
	}
	t.addSpanned(x)
}

// These two read all that they need before they test or write, so that lanes fetch it in pairs.

func (t *Tally) spans(x float64) bool {
	least, greatest := t.min, t.max
	return least <= x && x <= greatest
}

func (t *Tally) addSpanned(x float64) {
	count, first, sum, squares := t.count, t.first, t.sum, t.squares
	distance := float64(x) - first
	t.count, t.sum, t.squares = count+1, sum+distance, squares+float64(distance*distance)
}

// widen need not see a first observation of 0, for which the zero Tally is ready.
func (t *Tally) widen(x float64) {
	switch checkFinite("an observation", x); {
	case t.count == 0:
		t.first, t.min, t.max = x, x, x
	case x < t.min:
		t.min = x
	default:
		t.max = x
	}
}

func checkFinite(what string, x float64) {
	if x*0 != 0 {
		refuseInfinite(what, x)
	}
}

// The panics of the checks stand apart, so that Go inlines the rest.
//
//go:noinline
func refuseInfinite(what string, x float64) {
	panic(fmt.Sprintf("sim: %s is %v; record only finite numbers", what, x))
}

// Count returns the number of observations since the warm-up.
func (t Tally) Count() int { return int(t.count) }

// Sum returns their sum.
func (t Tally) Sum() float64 { return float64(t.count*t.first) + t.sum }

// Mean returns their mean, or NaN if there are none.
func (t Tally) Mean() float64 { return t.first + t.sum/t.count }

// Variance returns their sample variance, or NaN if there are fewer than two.
func (t Tally) Variance() float64 {
	return max(0, t.squares-float64(t.sum/t.count*t.sum)) / (t.count - 1)
}

// Min returns the least, or NaN if there are none.
func (t Tally) Min() float64 { return t.ifAny(t.min) }

// Max returns the greatest, or NaN if there are none.
func (t Tally) Max() float64 { return t.ifAny(t.max) }

func (t Tally) ifAny(x float64) float64 {
	if t.count == 0 {
		return math.NaN()
	}
	return x
}
