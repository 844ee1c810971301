package random

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Weibull returns the distribution of [Stream.Weibull].
func Weibull(shape, scale float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: weibullKind, coeffs: weibullCoeffs(shape, scale), params: [3]float64{shape, scale}}
	})
}

// Weibull returns a variate that exceeds x with probability exp(-(x/scale)^shape). It panics unless shape and
// scale are positive and finite.
func (s *Stream) Weibull(shape, scale float64) float64 {
	co := weibullCoeffs(shape, scale)
	if intrinsic.CanBuffer() { // a model's kernel may take a variate computed ahead: see variatebuffer.go
		return intrinsic.Take(s, methodRecipe(weibullKind, shape, scale))
	}
	return float64(scale * power{base: -s.logUniform(), exponent: co.b}.value())
}

// weibullCoeffs checks the parameters, and returns the scale in a and the exponent 1/shape in b.
func weibullCoeffs(shape, scale float64) coeffs {
	checkPositive("Weibull's shape", shape)
	checkPositive("Weibull's scale", scale)
	return coeffs{a: scale, b: reciprocal(shape)}
}

// weibullMean returns scale·Γ(1 + 1/shape).
func weibullMean(shape, scale float64) float64 {
	// Γ(1+x) is x!, which is x·(x-1)!. The loop reduces x to below 1, unless the mean overflows first.
	mean, x := scale, reciprocal(shape)
	for ; x >= 1 && mean <= math.MaxFloat64; x-- {
		mean *= x
	}
	if x == 0 || x >= 1 {
		return mean
	}
	// Stirling's series needs a large argument, and x! is (x+n)!/((x+1)…(x+n)).
	const n = 24
	y, product := x+n, 1.0
	for i := range n {
		product *= y - float64(i)
	}
	factorial := math.Sqrt(2*math.Pi*y) * fmath.Pow(y, y) * fmath.Exp(-y) * fmath.Exp(stirlingError(y))
	return float64(mean * (factorial / product))
}
