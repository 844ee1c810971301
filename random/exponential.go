package random

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Exponential returns the distribution of [Stream.Exponential].
func Exponential(mean float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: exponentialKind, coeffs: coeffs{a: exponentialScale(mean)}, params: [3]float64{mean}}
	})
}

// Exponential returns an exponential variate. It panics unless the mean is
// positive and finite.
func (s *Stream) Exponential(mean float64) float64 {
	return float64(exponentialScale(mean) * s.logUniform())
}

// logUniform returns the logarithm of the next uniform.
func (s *Stream) logUniform() float64 {
	if intrinsic.CanBufferStandard() { // a model's kernel may take a value computed ahead: see variatebuffer.go
		return intrinsic.Take(s, logProductRecipe(1))
	}
	return fmath.LogScaled(s.Float64(), 0)
}

// exponentialScale checks the mean and returns -mean, the factor for the logarithm of a uniform.
func exponentialScale(mean float64) float64 {
	checkPositive("Exponential's mean", mean)
	return -mean
}

// ShiftedExponential returns the distribution of [Stream.ShiftedExponential].
// The parameter mean is the mean of the whole variate.
func ShiftedExponential(minimum, mean float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: shiftedKind, coeffs: shiftedCoeffs(minimum, mean), params: [3]float64{minimum, mean}}
	})
}

// ShiftedExponential returns the minimum plus an exponential variate. The parameter
// mean is the mean of the sum. It panics unless mean-minimum is finite and not negative.
func (s *Stream) ShiftedExponential(minimum, mean float64) float64 {
	return shifted(shiftedCoeffs(minimum, mean), s.logUniform())
}

// shiftedCoeffs checks ShiftedExponential's parameters. It returns the factor for the logarithm in a, and the
// minimum in b.
func shiftedCoeffs(minimum, mean float64) coeffs {
	if d := mean - minimum; d >= 0 && d <= math.MaxFloat64 {
		return coeffs{a: -d, b: minimum}
	}
	panic(fmt.Sprintf("random: ShiftedExponential's minimum is %v and its mean %v; use a mean of at least the minimum, and keep their difference finite", minimum, mean))
}

// shifted returns b + a·ln, where ln is the logarithm of a uniform or of a product of uniforms.
func shifted(co coeffs, ln float64) float64 {
	scale, minimum := co.a, co.b
	return minimum + float64(scale*ln)
}
