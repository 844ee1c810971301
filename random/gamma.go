package random

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// Gamma returns the distribution of [Stream.Gamma].
func Gamma(shape, scale float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: gammaKind, coeffs: gammaCoeffs(shape, scale), params: [3]float64{shape, scale}}
	})
}

// Gamma returns a gamma variate, whose mean is shape·scale. With a shape far below 1 it can underflow to 0. It
// panics unless shape and scale are positive and finite.
func (s *Stream) Gamma(shape, scale float64) float64 {
	co := gammaCoeffs(shape, scale)
	if intrinsic.CanBuffer() { // a model's kernel may take a variate computed ahead: see variatebuffer.go
		return intrinsic.Take(s, methodRecipe(gammaKind, shape, scale))
	}
	return powerVariate(gammaKind, co, s.Float64())
}

// gammaCoeffs checks the parameters. It returns the scale in a, and in b and c the constants that Marsaglia
// and Tsang call d and c in "A Simple Method for Generating Gamma Variables".
//
// Their method needs a shape of 1 or more. For a smaller shape it runs with shape+1, and its result is
// multiplied by a uniform to the power 1/shape. Field d holds that exponent, or 0 if the shape is 1 or more.
func gammaCoeffs(shape, scale float64) coeffs {
	checkPositive("Gamma's shape", shape)
	checkPositive("Gamma's scale", scale)
	exponent := 0.0
	if shape < 1 {
		shape, exponent = shape+1, reciprocal(shape)
	}
	d := shape - 1.0/3
	return coeffs{scale, d, 1 / (3 * math.Sqrt(d)), exponent}
}

// gammaCandidate makes a [candidate] for rejection from the standard normal z and the uniform w. It also
// returns the [power] that the candidate's level must be below for it to be accepted.
func gammaCandidate(co coeffs, z, w float64) (candidate, power) {
	d, c := co.b, co.c
	root := 1 + float64(c*z)
	if root <= 0 {
		return candidate{level: alwaysRejected}, power{}
	}
	v, zz := float64(root*root*root), float64(z*z)
	return candidate{value: d * v, level: w, inSqueeze: w < 1-float64(0.0331*zz*zz)},
		power{base: v, exponent: d, offset: float64(0.5*zz) + float64(d*(1-v))}
}
