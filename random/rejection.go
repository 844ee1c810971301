package random

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/streamkey"
)

// A try is one round of a rejection method. Its value stands if it is sure, or if
// its level is below the power that comes with it.
type try struct {
	value, level float64
	sure         bool
}

// hopeless is a level above the zero power, which is 1.
const hopeless = 2

// A splitMix is the SplitMix64 generator. Seeded by a variate's one uniform, it
// gives as many more as rejection needs, and leaves the stream in step.
type splitMix uint64

func (m *splitMix) uniform() float64 {
	*m += streamkey.Gamma
	return uniformOf(streamkey.Mix(uint64(*m)))
}

// byPower returns a variate of the kinds that need the normal quantile or a
// power. They stand in one loop so that unified code has one copy of each; only
// gamma and Poisson go round again. For Weibull, u is the exponential variate.
func byPower(k kind, t terms, u float64) float64 {
	further, factor := splitMix(math.Float64bits(u)), t.a
	if k == largePoissonKind {
		factor = 1
	}
	// A gamma of shape below 1 spends its first round, and so u, on its power of a
	// uniform, which decides more of the variate than the tries do.
	trying := k == largePoissonKind || k == gammaKind && t.d == 0
	for {
		var z float64
		if k == normalKind || k == lognormalKind || k == gammaKind && trying {
			z = standardNormal(u)
		}
		var round try
		var p power
		switch {
		case k == normalKind:
			return normal(t, z)
		case k == lognormalKind:
			p.offset = lognormalExponent(t, z)
		case k == weibullKind || k == paretoKind:
			p.base, p.exponent = u, t.b
		case !trying:
			p.base, p.exponent = 1-u, t.d
		default:
			if w := further.uniform(); k == gammaKind {
				round, p = gammaTry(t, z, w)
			} else {
				round, p = poissonTry(t, u, w)
			}
		}
		var y float64
		if !round.sure {
			y = p.value()
		}
		switch {
		case k < gammaKind:
			return float64(factor * y)
		case !trying:
			factor, trying = factor*y, true
		case round.sure || round.level < y:
			return float64(factor * round.value)
		}
		u = further.uniform()
	}
}
