package random

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Draw returns a variate of d, with the same bits and draws as the method of d's
// name. Bernoulli gives 0 or 1; Constant, Discrete, Resample and Empirical take one draw.
// It panics if d has an error.
func (s *Stream) Draw(d Distribution) float64 {
	if d.kind == badKind {
		d.refuse()
	}
	if intrinsic.CanBuffer() {
		return intrinsic.Take(s, recipe{d.kind, d.moreDraws, d.terms, d.table})
	}
	return s.draw(d)
}

func (s *Stream) draw(d Distribution) float64 {
	x := s.Float64()
	if d.kind.takesLog() {
		if d.kind == h2Kind {
			d.a, x = h2Scale(d.terms, x), 1
		}
		x = s.logOfProduct(x, 1, d.moreDraws)
	}
	return d.finish(x)
}

// fromUniform returns the variate of a kind that takes the one uniform u.
//
//lockstep:unify
//lockstep:shared d
func fromUniform(d Distribution, u float64) float64 {
	if d.kind.takesLog() {
		u = fmath.LogScaled(u, 0)
	}
	return d.finish(u)
}

// finish makes a variate of x, which is the uniform, or its logarithm for the
// kinds that take that.
func (d Distribution) finish(x float64) float64 {
	switch {
	case d.kind <= shiftedKind:
		return shifted(d.terms, x)
	case d.kind <= largePoissonKind:
		if d.kind == weibullKind {
			x = -x
		}
		return byPower(d.kind, d.terms, x)
	case d.kind <= uniformKind:
		return uniform(d.terms, x)
	case d.kind == triangularKind:
		return triangular(d.terms, x)
	case d.kind == smallPoissonKind:
		return poissonSearch(d.terms, x)
	case d.kind == discreteKind:
		return d.table.pick(x)
	case d.kind == empiricalKind:
		return d.table.interpolate(d.a, x)
	case x < d.a: // Bernoulli's p
		return 1
	}
	return 0
}

// refuse panics with d's error. Lanes cannot read that, and show the source of
// the argument, which is why it has a message of its own.
func (d Distribution) refuse() {
	panic(fmt.Errorf("%w (Draw needs a Distribution whose Err is nil)", d.Err()))
}
