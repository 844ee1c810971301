package random

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// Pareto returns the distribution of [Stream.Pareto].
func Pareto(shape, minimum float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: paretoKind, coeffs: paretoCoeffs(shape, minimum), params: [3]float64{shape, minimum}}
	})
}

// Pareto returns a variate that exceeds x with probability (minimum/x)^shape, for x from the minimum up. Its
// mean is infinite unless the shape is above 1. It panics unless shape and minimum are positive and finite.
func (s *Stream) Pareto(shape, minimum float64) float64 {
	co := paretoCoeffs(shape, minimum)
	if intrinsic.CanBuffer() { // a model's kernel may take a variate computed ahead: see variatebuffer.go
		return intrinsic.Take(s, methodRecipe(paretoKind, shape, minimum))
	}
	return float64(minimum * power{base: s.Float64(), exponent: co.b}.value())
}

// paretoCoeffs checks the parameters, and returns the minimum in a and the exponent -1/shape in b.
func paretoCoeffs(shape, minimum float64) coeffs {
	checkPositive("Pareto's shape", shape)
	checkPositive("Pareto's minimum", minimum)
	return coeffs{a: minimum, b: -reciprocal(shape)}
}
