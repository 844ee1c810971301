package random

import "errors"

// attempt returns what build does, or a Distribution that carries its panic. The
// checks panic because the methods of Stream need that of them in unified code,
// which has no errors; this way each limit and its message are written once.
func attempt(build func() Distribution) (d Distribution) {
	defer func() {
		switch problem := recover().(type) {
		case nil:
		case string:
			err := errors.New(problem)
			d = Distribution{err: &err}
		default:
			panic(problem)
		}
	}()
	return build()
}

// Constant returns the distribution that always gives x, which is finite. It takes
// a draw as the others do, so that a stream stays in step when it stands for one.
func Constant(x float64) Distribution {
	return attempt(func() Distribution {
		checkFinite("Constant's value", x)
		return Distribution{kind: constantKind, terms: uniformTerms(x, x), given: [3]float64{x}}
	})
}

// Uniform returns the distribution of [Stream.Uniform].
func Uniform(lo, hi float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: uniformKind, terms: uniformTerms(lo, hi), given: [3]float64{lo, hi}}
	})
}

// Triangular returns the distribution of [Stream.Triangular].
func Triangular(lo, mode, hi float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: triangularKind, terms: triangularTerms(lo, mode, hi), given: [3]float64{lo, mode, hi}}
	})
}

// Exponential returns the distribution of [Stream.Exponential].
func Exponential(mean float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: exponentialKind, terms: terms{a: exponentialScale(mean)}, given: [3]float64{mean}}
	})
}

// ShiftedExponential returns the distribution of [Stream.ShiftedExponential].
// The mean is that of the whole variate.
func ShiftedExponential(minimum, mean float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: shiftedKind, terms: shiftedTerms(minimum, mean), given: [3]float64{minimum, mean}}
	})
}

// Erlang returns the distribution of [Stream.Erlang].
func Erlang(k int, mean float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: erlangKind, moreDraws: k - 1, terms: terms{a: erlangScale(k, mean)}, given: [3]float64{1: mean}}
	})
}

// H2 returns the distribution of [Stream.H2].
func H2(mean, cv float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: h2Kind, moreDraws: 1, terms: h2Terms(mean, cv), given: [3]float64{mean, cv}}
	})
}

// Normal returns the distribution of [Stream.Normal].
func Normal(mean, sd float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: normalKind, terms: normalTerms(mean, sd), given: [3]float64{mean, sd}}
	})
}

// Lognormal returns the distribution of [Stream.Lognormal]. The mean and standard
// deviation are those of the variate itself, not of its logarithm.
func Lognormal(mean, sd float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: lognormalKind, terms: lognormalTerms(mean, sd), given: [3]float64{mean, sd}}
	})
}

// Weibull returns the distribution of [Stream.Weibull].
func Weibull(shape, scale float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: weibullKind, terms: weibullTerms(shape, scale), given: [3]float64{shape, scale}}
	})
}

// Gamma returns the distribution of [Stream.Gamma].
func Gamma(shape, scale float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: gammaKind, terms: gammaTerms(shape, scale), given: [3]float64{shape, scale}}
	})
}

// Pareto returns the distribution of [Stream.Pareto].
func Pareto(shape, minimum float64) Distribution {
	return attempt(func() Distribution {
		return Distribution{kind: paretoKind, terms: paretoTerms(shape, minimum), given: [3]float64{shape, minimum}}
	})
}

// Bernoulli returns the distribution of [Stream.Bernoulli]. It gives 1 for true
// and 0 for false.
func Bernoulli(p float64) Distribution {
	return attempt(func() Distribution {
		checkProbability(p)
		return Distribution{kind: bernoulliKind, terms: terms{a: p}, given: [3]float64{p}}
	})
}

// Poisson returns the distribution of [Stream.Poisson].
func Poisson(mean float64) Distribution {
	return attempt(func() Distribution {
		k, t := poissonTerms(mean)
		return Distribution{kind: k, terms: t, given: [3]float64{mean}}
	})
}
