package random

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// DefaultCV is the coefficient of variation that H2 has when it is given 0.
const DefaultCV = 2

// maxCV keeps the probability of H2's long phase far above the spacing of the
// uniforms.
const maxCV = 1e6

// Exponential returns an exponential variate. It panics unless the mean is
// positive and finite.
func (s *Stream) Exponential(mean float64) float64 {
	return float64(exponentialScale(mean) * s.logUniform())
}

// logUniform returns the logarithm of the next uniform.
func (s *Stream) logUniform() float64 {
	if intrinsic.CanBufferStandard() {
		return intrinsic.Take(s, logarithms(1))
	}
	return fmath.LogScaled(s.Float64(), 0)
}

// exponentialScale returns minus the mean.
func exponentialScale(mean float64) float64 {
	checkPositive("Exponential's mean", mean)
	return -mean
}

// ShiftedExponential returns the minimum plus an exponential variate. The mean
// is that of the sum. It panics unless mean-minimum is finite and not negative.
func (s *Stream) ShiftedExponential(minimum, mean float64) float64 {
	return shifted(shiftedTerms(minimum, mean), s.logUniform())
}

func shiftedTerms(minimum, mean float64) terms {
	if d := mean - minimum; d >= 0 && d <= math.MaxFloat64 {
		return terms{a: -d, b: minimum}
	}
	panic(fmt.Sprintf("random: ShiftedExponential's minimum is %v and its mean %v; use a mean of at least the minimum, and keep their difference finite", minimum, mean))
}

func shifted(t terms, ln float64) float64 {
	scale, minimum := t.a, t.b
	return minimum + float64(scale*ln)
}

// Erlang returns the sum of k exponential variates, which has the given mean.
// It panics unless k is at least 1 and the mean is positive and finite.
func (s *Stream) Erlang(k int, mean float64) float64 {
	scale := erlangScale(k, mean)
	if intrinsic.CanBufferStandard() {
		return float64(scale * intrinsic.Take(s, logarithms(k)))
	}
	return float64(scale * s.logOfProduct(1, 0, k))
}

// erlangScale returns minus the mean of one stage.
func erlangScale(k int, mean float64) float64 {
	checkPositive("Erlang's mean", mean)
	if k < 1 {
		panic(fmt.Sprintf("random: Erlang's k is %d; use 1 or more", k))
	}
	return -(mean / float64(k))
}

// logOfProduct returns the logarithm of a product, which has so many uniforms
// for factors already and is to get so many more.
func (s *Stream) logOfProduct(product float64, factors, more int) float64 {
	sum := 0.0
	for {
		for ; more > 0 && factors < fmath.ErlangRun; factors, more = factors+1, more-1 {
			product *= s.Float64()
		}
		sum += fmath.LogScaled(product, 0)
		if more == 0 {
			return sum
		}
		product, factors = 1, 0
	}
}

// H2 returns a hyperexponential variate of two phases, each of which gives half
// of the mean. A cv, or coefficient of variation, of 0 stands for [DefaultCV].
// It panics unless the mean is positive and finite and cv is from 1 to a million.
func (s *Stream) H2(mean, cv float64) float64 {
	t := h2Terms(mean, cv)
	if intrinsic.CanBuffer() {
		return intrinsic.Take(s, given(h2Kind, mean, cv))
	}
	return s.h2(t)
}

func (s *Stream) h2(t terms) float64 {
	scale := h2Scale(t, s.Float64())
	return float64(scale * fmath.LogScaled(s.Float64(), 0))
}

// h2Terms returns minus the mean of the short phase in a and of the long one in
// c, and the long one's probability in d.
func h2Terms(mean, cv float64) terms {
	checkPositive("H2's mean", mean)
	if cv == 0 {
		cv = DefaultCV
	}
	if cv < 1 || cv > maxCV || math.IsNaN(cv) {
		panic(fmt.Sprintf("random: H2's cv is %v; use 1 to %.0f, or 0 for %d", cv, maxCV, DefaultCV))
	}
	c := float64(cv * cv)
	r := math.Sqrt((c - 1) / (c + 1))
	rare := 1 / ((c + 1) * (1 + r)) // (1-r)/2, without the cancellation
	return terms{a: -(mean / (1 + r)), c: -(mean / (2 * rare)), d: rare}
}

// h2Scale returns minus the mean of the phase that u picks.
func h2Scale(t terms, u float64) float64 {
	scale, long, rare := t.a, t.c, t.d
	if u < rare {
		scale = long
	}
	return scale
}
