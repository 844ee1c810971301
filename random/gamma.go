package random

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// Gamma returns a gamma variate, whose mean is shape·scale. With a shape far
// below 1 it can underflow to 0. It panics unless both are positive and finite.
func (s *Stream) Gamma(shape, scale float64) float64 {
	t := gammaTerms(shape, scale)
	if intrinsic.CanBuffer() {
		return intrinsic.Take(s, given(gammaKind, shape, scale))
	}
	return byPower(gammaKind, t, s.Float64())
}

// gammaTerms returns, after the scale, the d and c of Marsaglia and Tsang's "A
// Simple Method for Generating Gamma Variables". The method needs a shape of 1
// or more. For a smaller one it runs with shape+1, and is multiplied by a uniform
// to the power of the last term, which is otherwise 0.
func gammaTerms(shape, scale float64) terms {
	checkPositive("Gamma's shape", shape)
	checkPositive("Gamma's scale", scale)
	exponent := 0.0
	if shape < 1 {
		shape, exponent = shape+1, reciprocal(shape)
	}
	d := shape - 1.0/3
	return terms{scale, d, 1 / (3 * math.Sqrt(d)), exponent}
}

// gammaTry makes a try of a standard normal z and a uniform w.
func gammaTry(t terms, z, w float64) (try, power) {
	d, c := t.b, t.c
	root := 1 + float64(c*z)
	if root <= 0 {
		return try{level: hopeless}, power{}
	}
	v, zz := float64(root*root*root), float64(z*z)
	return try{value: d * v, level: w, sure: w < 1-float64(0.0331*zz*zz)},
		power{base: v, exponent: d, offset: float64(0.5*zz) + float64(d*(1-v))}
}
