package random

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Weibull returns a variate that exceeds x with probability exp(-(x/scale)^shape).
// It panics unless both are positive and finite.
func (s *Stream) Weibull(shape, scale float64) float64 {
	t := weibullTerms(shape, scale)
	if intrinsic.CanBuffer() {
		return intrinsic.Take(s, given(weibullKind, shape, scale))
	}
	return float64(scale * power{base: -s.logUniform(), exponent: t.b}.value())
}

func weibullTerms(shape, scale float64) terms {
	checkPositive("Weibull's shape", shape)
	checkPositive("Weibull's scale", scale)
	return terms{a: scale, b: reciprocal(shape)}
}

// weibullMean returns scale·Γ(1 + 1/shape).
func weibullMean(shape, scale float64) float64 {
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
	factorial := math.Sqrt(2*math.Pi*y) * fmath.Pow(y, y) * fmath.Exp(-y) * fmath.Exp(stirlingRest(y))
	return float64(mean * (factorial / product))
}

// Pareto returns a variate that exceeds x with probability (minimum/x)^shape, for
// x from the minimum up. Its mean is infinite unless the shape is above 1. It
// panics unless both are positive and finite.
func (s *Stream) Pareto(shape, minimum float64) float64 {
	t := paretoTerms(shape, minimum)
	if intrinsic.CanBuffer() {
		return intrinsic.Take(s, given(paretoKind, shape, minimum))
	}
	return float64(minimum * power{base: s.Float64(), exponent: t.b}.value())
}

func paretoTerms(shape, minimum float64) terms {
	checkPositive("Pareto's shape", shape)
	checkPositive("Pareto's minimum", minimum)
	return terms{a: minimum, b: -reciprocal(shape)}
}

// reciprocal returns 1/shape, but never infinity, whose product with the
// logarithm of 1 would be NaN.
func reciprocal(shape float64) float64 {
	const least = 1e-300 // from which down every power is 0, 1 or infinite
	if shape < least {
		shape = least
	}
	return 1 / shape
}

// A power is exp(offset)·base^exponent. Several distributions need one, and by
// handing it over unevaluated they share one Log and one Exp in unified code.
// The base is positive and normal, unless the exponent is 0.
type power struct{ base, exponent, offset float64 }

func (p power) value() float64 {
	x := p.offset
	if p.exponent != 0 {
		x += float64(p.exponent * fmath.LogScaled(p.base, 0))
	}
	return fmath.Exp(x)
}
