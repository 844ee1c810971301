package random

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// reciprocal returns 1/shape, but never infinity, because infinity times the logarithm of 1 would be NaN.
func reciprocal(shape float64) float64 {
	const minShape = 1e-300 // at this shape and below, every power is 0, 1 or infinite
	if shape < minShape {
		shape = minShape
	}
	return 1 / shape
}

// A power stands for exp(offset)·base^exponent. Several distributions need one. By passing it unevaluated to a
// common place, they share one copy of Log and of Exp in unified code. The base must be positive, finite and
// not subnormal, unless the exponent is 0.
type power struct{ base, exponent, offset float64 }

func (p power) value() float64 {
	x := p.offset
	if p.exponent != 0 {
		x += float64(p.exponent * fmath.LogScaled(p.base, 0))
	}
	return fmath.Exp(x)
}

// powerVariate returns a variate of one of the kinds that need the normal quantile or a power: Weibull,
// Pareto, normal, lognormal, gamma and large Poisson. u is the uniform, except that for Weibull it is a
// standard exponential variate.
//
// The kinds share one loop so that unified code has only one copy of the quantile and of the power. Only the
// two that use rejection, gamma and Poisson, ever take a second iteration. Their further uniforms come from a
// [splitMix], and each iteration tests one [candidate].
func powerVariate(k kind, co coeffs, u float64) float64 {
	extra, factor := splitMix(math.Float64bits(u)), co.a
	if k == largePoissonKind {
		factor = 1
	}
	// A gamma with a shape below 1 (co.d is then not 0) is a power of a uniform times a gamma of shape+1. The
	// power has more influence on the variate, so it gets u, in the first iteration. Rejection starts in the
	// second.
	inRejection := k == largePoissonKind || k == gammaKind && co.d == 0
	for {
		var z float64
		if k == normalKind || k == lognormalKind || k == gammaKind && inRejection {
			z = standardNormal(u)
		}
		var c candidate
		var p power
		switch {
		case k == normalKind:
			return normal(co, z)
		case k == lognormalKind:
			p.offset = lognormalExponent(co, z)
		case k == weibullKind || k == paretoKind:
			p.base, p.exponent = u, co.b
		case !inRejection:
			p.base, p.exponent = 1-u, co.d
		default:
			if w := extra.uniform(); k == gammaKind {
				c, p = gammaCandidate(co, z, w)
			} else {
				c, p = poissonCandidate(co, u, w)
			}
		}
		var y float64
		if !c.inSqueeze {
			y = p.value()
		}
		switch {
		case k < gammaKind: // Weibull, Pareto or lognormal
			return float64(factor * y)
		case !inRejection:
			factor, inRejection = factor*y, true
		case c.inSqueeze || c.level < y:
			return float64(factor * c.value)
		}
		u = extra.uniform()
	}
}
