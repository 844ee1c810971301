package random

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Draw returns a variate of d. It gives the same bits, and takes the same draws, as the method of Stream with
// the name of d's constructor. Bernoulli gives 0 or 1. Constant, Discrete, Resample and Empirical take one
// draw. Draw panics if d has an error.
func (s *Stream) Draw(d Distribution) float64 {
	if d.kind == invalidKind {
		d.panicInvalid()
	}
	if intrinsic.CanBuffer() { // a model's kernel may take a variate computed ahead: see variatebuffer.go
		return intrinsic.Take(s, recipe{d.kind, d.extraDraws, d.coeffs, d.table})
	}
	return s.draw(d)
}

// draw is Draw without the check and without a variate buffer.
func (s *Stream) draw(d Distribution) float64 {
	x := s.Float64()
	if d.kind.takesLog() {
		if d.kind == h2Kind { // the first uniform picks the phase, and is not a factor of the product
			d.a, x = h2Scale(d.coeffs, x), 1
		}
		x = s.logOfProduct(x, 1, d.extraDraws)
	}
	return d.variateOf(x)
}

// fromUniform returns d's variate for the uniform u. d must take exactly one draw. From it, unify generates
// fromUniformLanes, in which all lanes share one d.
//
//lockstep:unify
//lockstep:shared d
func fromUniform(d Distribution, u float64) float64 {
	if d.kind.takesLog() {
		u = fmath.LogScaled(u, 0)
	}
	return d.variateOf(u)
}

// variateOf returns d's variate for x, which is the uniform or, if the kind takesLog, the logarithm of the
// uniform or of the product of uniforms. For H2, d.a must be the scale of the chosen phase. The cases
// with <= select the groups of kinds in kind.go.
func (d Distribution) variateOf(x float64) float64 {
	switch {
	case d.kind <= shiftedKind:
		return shifted(d.coeffs, x)
	case d.kind <= largePoissonKind:
		if d.kind == weibullKind {
			x = -x
		}
		return powerVariate(d.kind, d.coeffs, x)
	case d.kind <= uniformKind:
		return uniform(d.coeffs, x)
	case d.kind == triangularKind:
		return triangular(d.coeffs, x)
	case d.kind == smallPoissonKind:
		return poissonSearch(d.coeffs, x)
	case d.kind == discreteKind:
		return d.table.search(x)
	case d.kind == empiricalKind:
		return d.table.interpolate(d.a, x)
	case x < d.a: // Bernoulli's p
		return 1
	}
	return 0
}

// panicInvalid panics with d's error. A kernel cannot read the error, and reports the source text of panic's
// argument instead. The format string therefore includes an explanation of its own.
func (d Distribution) panicInvalid() {
	panic(fmt.Errorf("%w (Draw needs a Distribution whose Err is nil)", d.Err()))
}
