package random

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/fmath"
)

// DefaultCV is the coefficient of variation that H2 has when it is given 0.
const DefaultCV = 2

// maxCV keeps the probability of H2's long phase far above the spacing of the
// uniforms.
const maxCV = 1e6

// The conversions around the results keep a caller's sum from fusing with them.

// Uniform returns a number from lo to hi. Rounding can give either end, except
// that Uniform(0, 1) gives neither. It panics unless hi-lo is finite and not
// negative.
func (s *Stream) Uniform(lo, hi float64) float64 {
	return hi - float64(span(lo, hi)*s.Float64())
}

// Exponential returns an exponential variate. It panics unless the mean is
// positive and finite.
func (s *Stream) Exponential(mean float64) float64 {
	checkMean("Exponential", mean)
	return float64(-mean * fmath.LogScaled(s.Float64(), 0))
}

// Erlang returns the sum of k exponential variates, which has the given mean.
// It panics unless k is at least 1 and the mean is positive and finite.
func (s *Stream) Erlang(k int, mean float64) float64 {
	scale, sum := erlangScale(k, mean), 0.0
	for ; k > 0; k -= fmath.ErlangRun {
		product := 1.0
		for range min(k, fmath.ErlangRun) {
			product *= s.Float64()
		}
		sum += fmath.LogScaled(product, 0)
	}
	return float64(scale * sum)
}

// H2 returns a hyperexponential variate of two phases, each of which gives half
// of the mean. A cv, or coefficient of variation, of 0 stands for [DefaultCV].
// It panics unless the mean is positive and finite and cv is from 1 to a million.
func (s *Stream) H2(mean, cv float64) float64 {
	rare, long, scale := h2Phases(mean, cv)
	if s.Float64() < rare {
		scale = long
	}
	return float64(scale * fmath.LogScaled(s.Float64(), 0))
}

func span(lo, hi float64) float64 {
	if d := hi - lo; d >= 0 && d <= math.MaxFloat64 {
		return d
	}
	panic(fmt.Sprintf("random: Uniform's interval is %v to %v; put the lower end first, and keep its length finite", lo, hi))
}

func checkMean(distribution string, mean float64) {
	if mean > 0 && mean <= math.MaxFloat64 {
		return
	}
	badMean(distribution, mean)
}

//go:noinline
func badMean(distribution string, mean float64) {
	panic(fmt.Sprintf("random: %s's mean is %v; use a positive, finite number", distribution, mean))
}

// erlangScale returns minus the mean of one stage.
func erlangScale(k int, mean float64) float64 {
	checkMean("Erlang", mean)
	if k < 1 {
		panic(fmt.Sprintf("random: Erlang's k is %d; use 1 or more", k))
	}
	return -(mean / float64(k))
}

// h2Phases returns the probability of the long phase, and minus each phase's mean.
func h2Phases(mean, cv float64) (rare, long, short float64) {
	checkMean("H2", mean)
	if cv == 0 {
		cv = DefaultCV
	}
	if cv < 1 || cv > maxCV || math.IsNaN(cv) {
		panic(fmt.Sprintf("random: H2's cv is %v; use 1 to %.0f, or 0 for %d", cv, maxCV, DefaultCV))
	}
	c := float64(cv * cv)
	r := math.Sqrt((c - 1) / (c + 1))
	rare = 1 / ((c + 1) * (1 + r)) // (1-r)/2, without the cancellation
	return rare, -(mean / (2 * rare)), -(mean / (1 + r))
}
