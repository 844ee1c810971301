package sim

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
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
	t.admit(x)
	t.addAdmitted(x)
}

// admit checks an observation, and takes it into the first and the extremes. Nothing else
// depends on those, so a kernel leaves them out where no metric needs them.
func (t *Tally) admit(x float64) {
	if intrinsic.Seldom(!(x*0 < t.count)) {
		checkFinite("an observation", x)
		t.first = float64(x) + 0 // which is not -0
		t.min, t.max = t.first, t.first
	}
	if intrinsic.Seldom(!t.spans(x)) {
		if x < t.min {
			t.min = x
		} else {
			t.max = x
		}
	}
}

// spans reports whether admit has nothing to do. The zero Tally is ready for a first observation of 0.
func (t *Tally) spans(x float64) bool {
	least, greatest := t.min, t.max
	return least <= x && x <= greatest
}

func (t *Tally) addAdmitted(x float64) {
	distance := float64(x) - t.first
	t.count, t.sum, t.squares = t.count+1, t.sum+distance, t.squares+float64(distance*distance)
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
