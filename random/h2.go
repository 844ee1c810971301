package random

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// DefaultCV is the coefficient of variation that H2 uses when its cv is 0.
const DefaultCV = 2

// maxCV keeps the probability of H2's long phase, the exponential with the greater
// mean, far above the spacing of the uniforms.
const maxCV = 1e6

// H2 returns the distribution of [Stream.H2].
func H2(mean, cv float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: h2Kind, extraDraws: 1, coeffs: h2Coeffs(mean, cv), params: [3]float64{mean, cv}}
	})
}

// H2 returns a hyperexponential variate of two phases, each of which gives half
// of the mean. A cv, or coefficient of variation, of 0 stands for [DefaultCV].
// It panics unless the mean is positive and finite and cv is from 1 to a million.
func (s *Stream) H2(mean, cv float64) float64 {
	co := h2Coeffs(mean, cv)
	if intrinsic.CanBuffer() { // a model's kernel may take a variate computed ahead: see variatebuffer.go
		return intrinsic.Take(s, methodRecipe(h2Kind, mean, cv))
	}
	return s.h2(co)
}

func (s *Stream) h2(co coeffs) float64 {
	scale := h2Scale(co, s.Float64())
	return float64(scale * fmath.LogScaled(s.Float64(), 0))
}

// h2Coeffs checks the parameters. It returns the short phase's negated mean in a, the long phase's negated
// mean in c, and the long phase's probability in d.
func h2Coeffs(mean, cv float64) coeffs {
	checkPositive("H2's mean", mean)
	if cv == 0 {
		cv = DefaultCV
	}
	if cv < 1 || cv > maxCV || math.IsNaN(cv) {
		panic(fmt.Sprintf("random: H2's cv is %v; use 1 to %.0f, or 0 for %d", cv, maxCV, DefaultCV))
	}
	c := float64(cv * cv)
	r := math.Sqrt((c - 1) / (c + 1))
	longProbability := 1 / ((c + 1) * (1 + r)) // (1-r)/2, without the cancellation
	return coeffs{a: -(mean / (1 + r)), c: -(mean / (2 * longProbability)), d: longProbability}
}

// h2Scale returns the negated mean of the phase that the uniform u selects.
func h2Scale(co coeffs, u float64) float64 {
	scale, long, longProbability := co.a, co.c, co.d
	if u < longProbability {
		scale = long
	}
	return scale
}
