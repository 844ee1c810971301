package statistic

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// A Tally accumulates the count, mean, variance and extremes of observations.
type Tally struct {
	// sum and squares add up each observation's difference from the first one, and
	// its square. Summing differences keeps precision when the mean is huge.
	count, first, sum, squares float64
	min, max                   float64
}

// Add records an observation. It panics unless x is finite.
func (t *Tally) Add(x float64) {
	t.checkOrStart(x)
	if low, high := t.min, t.max; intrinsic.Seldom(x < low || x > high) {
		t.widenRange(x)
	}
	t.accumulate(x)
}

// checkOrStart checks that x is finite. If it is the first observation, it sets first, min and max.
func (t *Tally) checkOrStart(x float64) {
	// x*0 is 0 for a finite x, and otherwise NaN.
	if intrinsic.Seldom(!(x*0 < t.count)) { // x is the first observation, or is not finite
		checkFinite("an observation", x)
		t.first = float64(x) + 0 // adding 0 turns -0 into 0
		t.min, t.max = t.first, t.first
	}
}

// widenRange updates min and max.
func (t *Tally) widenRange(x float64) {
	low, high := t.min, t.max
	if x < low {
		low = x
	}
	if x > high {
		high = x
	}
	t.min, t.max = low, high
}

// accumulate adds x to the count and the sums.
func (t *Tally) accumulate(x float64) {
	difference := float64(x) - t.first // the conversion prevents a fused multiply-add
	t.count, t.sum, t.squares = t.count+1, t.sum+difference, t.squares+float64(difference*difference)
}

// Count returns the number of observations.
func (t Tally) Count() float64 { return t.count }

// Sum returns the sum of the observations.
func (t Tally) Sum() float64 { return float64(t.count*t.first) + t.sum }

// Mean returns the mean of the observations, or NaN if there are none.
func (t Tally) Mean() float64 { return t.first + t.sum/t.count }

// Variance returns the sample variance, or NaN if there are fewer than two observations.
func (t Tally) Variance() float64 {
	return max(0, t.squares-float64(t.sum/t.count*t.sum)) / (t.count - 1)
}

// Min returns the smallest observation, or NaN if there are none.
func (t Tally) Min() float64 { return t.nanIfEmpty(t.min) }

// Max returns the largest observation, or NaN if there are none.
func (t Tally) Max() float64 { return t.nanIfEmpty(t.max) }

func (t Tally) nanIfEmpty(x float64) float64 {
	if t.count == 0 {
		return math.NaN()
	}
	return x
}

// checkFinite panics if x is infinite or NaN. what names x in the message.
func checkFinite(what string, x float64) {
	if x*0 != 0 {
		panicNotFinite(what, x)
	}
}

// panicNotFinite is a function of its own so that Go inlines checkFinite.
//
//go:noinline
func panicNotFinite(what string, x float64) {
	panic(fmt.Sprintf("sim: %s is %v; record only finite numbers", what, x))
}
