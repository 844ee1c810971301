package random_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// testSize returns short under -short, and otherwise usual. The short tests also run under an emulator.
func testSize(usual, short int) int {
	if testing.Short() {
		return short
	}
	return usual
}

// A laneForm draws one distribution's variates in the active lanes of s.
type laneForm func(s *random.Streams, active lanes.Mask, out []float64)

// A variate is a test case: one distribution, every way to draw from it, and its true properties.
type variate struct {
	d      random.Distribution
	scalar func(*random.Stream) float64 // the method of Stream
	byLane laneForm                     // the method of Streams, if there is one

	cdf           func(float64) float64
	isDiscrete    bool
	mean, sd      float64
	draws         int // how many one variate takes
	usesRejection bool
}

func (v variate) laneForms() []laneForm {
	forms := []laneForm{func(s *random.Streams, active lanes.Mask, out []float64) { s.Draw(active, v.d, out) }}
	if v.byLane != nil {
		forms = append(forms, v.byLane)
	}
	return forms
}

// bounds returns the probability of a variate below x, and of one at most x.
func (v variate) bounds(x float64) (below, upTo float64) {
	upTo = v.cdf(x)
	if v.isDiscrete {
		return v.cdf(math.Nextafter(x, math.Inf(-1))), upTo
	}
	return upTo, upTo
}

// A reference is one of gonum's distributions.
type reference interface {
	CDF(float64) float64
	Mean() float64
	StdDev() float64
}

// fromReference returns the case for d and its method scalar, with the true properties taken from r.
func fromReference(r reference, d random.Distribution, scalar func(*random.Stream) float64) variate {
	return variate{d: d, scalar: scalar, cdf: r.CDF, mean: r.Mean(), sd: r.StdDev(), draws: 1}
}

func uniform(lo, hi float64) variate {
	v := fromReference(distuv.Uniform{Min: lo, Max: hi}, random.Uniform(lo, hi), func(s *random.Stream) float64 { return s.Uniform(lo, hi) })
	v.byLane = func(s *random.Streams, active lanes.Mask, out []float64) { s.Uniform(active, lo, hi, out) }
	return v
}

func triangular(lo, mode, hi float64) variate {
	r := reference(distuv.UnitUniform) // a placeholder for parameters on which NewTriangle panics
	if lo <= mode && mode <= hi && lo < hi {
		r = distuv.NewTriangle(lo, hi, mode, nil)
	}
	return fromReference(r, random.Triangular(lo, mode, hi), func(s *random.Stream) float64 { return s.Triangular(lo, mode, hi) })
}

func exponential(mean float64) variate {
	v := fromReference(distuv.Exponential{Rate: 1 / mean}, random.Exponential(mean), func(s *random.Stream) float64 { return s.Exponential(mean) })
	v.byLane = func(s *random.Streams, active lanes.Mask, out []float64) { s.Exponential(active, mean, out) }
	return v
}

func shifted(minimum, mean float64) variate {
	r := distuv.Exponential{Rate: 1 / (mean - minimum)}
	v := fromReference(r, random.ShiftedExponential(minimum, mean), func(s *random.Stream) float64 { return s.ShiftedExponential(minimum, mean) })
	v.cdf, v.mean = func(x float64) float64 { return r.CDF(x - minimum) }, mean
	return v
}

func erlang(k int, mean float64) variate {
	v := fromReference(distuv.Gamma{Alpha: float64(k), Beta: float64(k) / mean}, random.Erlang(k, mean), func(s *random.Stream) float64 { return s.Erlang(k, mean) })
	v.byLane = func(s *random.Streams, active lanes.Mask, out []float64) { s.Erlang(active, k, mean, out) }
	v.draws = k
	return v
}

func h2(mean, cv, actualCV float64) variate {
	p := (1 + math.Sqrt((actualCV*actualCV-1)/(actualCV*actualCV+1))) / 2
	return variate{
		d:      random.H2(mean, cv),
		scalar: func(s *random.Stream) float64 { return s.H2(mean, cv) },
		byLane: func(s *random.Streams, active lanes.Mask, out []float64) { s.H2(active, mean, cv, out) },
		cdf:    func(x float64) float64 { return 1 - p*math.Exp(-2*p*x/mean) - (1-p)*math.Exp(-2*(1-p)*x/mean) },
		mean:   mean, sd: mean * actualCV, draws: 2,
	}
}

func normal(mean, sd float64) variate {
	return fromReference(distuv.Normal{Mu: mean, Sigma: sd}, random.Normal(mean, sd), func(s *random.Stream) float64 { return s.Normal(mean, sd) })
}

func lognormal(mean, sd float64) variate {
	variance := math.Log1p(sd / mean * (sd / mean))
	r := distuv.LogNormal{Mu: math.Log(mean) - variance/2, Sigma: math.Sqrt(variance)}
	v := fromReference(r, random.Lognormal(mean, sd), func(s *random.Stream) float64 { return s.Lognormal(mean, sd) })
	v.sd = sd
	return v
}

func weibull(shape, scale float64) variate {
	return fromReference(distuv.Weibull{K: shape, Lambda: scale}, random.Weibull(shape, scale), func(s *random.Stream) float64 { return s.Weibull(shape, scale) })
}

func pareto(shape, minimum float64) variate {
	return fromReference(distuv.Pareto{Alpha: shape, Xm: minimum}, random.Pareto(shape, minimum), func(s *random.Stream) float64 { return s.Pareto(shape, minimum) })
}

func gamma(shape, scale float64) variate {
	v := fromReference(distuv.Gamma{Alpha: shape, Beta: 1 / scale}, random.Gamma(shape, scale), func(s *random.Stream) float64 { return s.Gamma(shape, scale) })
	v.usesRejection = true
	return v
}

func bernoulli(p float64) variate {
	v := fromReference(distuv.Bernoulli{P: p}, random.Bernoulli(p), func(s *random.Stream) float64 {
		if s.Bernoulli(p) {
			return 1
		}
		return 0
	})
	v.isDiscrete = true
	return v
}

func poisson(mean float64) variate {
	r := distuv.Poisson{Lambda: mean}
	v := fromReference(r, random.Poisson(mean), func(s *random.Stream) float64 { return float64(s.Poisson(mean)) })
	v.cdf = func(x float64) float64 { return r.CDF(math.Floor(x)) }
	v.isDiscrete, v.usesRejection = true, mean >= 40
	return v
}

// drawOnly returns the case for a distribution that has no method of Stream other than Draw.
func drawOnly(d random.Distribution) variate {
	return variate{d: d, scalar: func(s *random.Stream) float64 { return s.Draw(d) }, draws: 1}
}

func constant(x float64) variate {
	v := discrete([]float64{x}, []float64{1})
	v.d = random.Constant(x)
	v.scalar = drawOnly(v.d).scalar
	return v
}

func discrete(values, weights []float64) variate {
	v := drawOnly(random.Discrete(values, weights))
	v.mean, v.sd = stat.PopMeanStdDev(values, weights)
	v.isDiscrete, v.cdf = true, func(x float64) float64 {
		var upTo, total float64
		for i, w := range weights {
			total += w
			if values[i] <= x {
				upTo += w
			}
		}
		return upTo / total
	}
	return v
}

// empirical describes Empirical as a mixture of uniforms, one for each gap between neighbouring samples.
func empirical(samples ...float64) variate {
	v, sorted := drawOnly(random.Empirical(samples)), slices.Sorted(slices.Values(samples))
	gaps, square := float64(len(samples)-1), 0.0
	for i, hi := range sorted[1:] {
		lo := sorted[i]
		v.mean += (lo + hi) / 2 / gaps
		square += (lo*lo + lo*hi + hi*hi) / 3 / gaps
	}
	v.sd = math.Sqrt(square - v.mean*v.mean)
	v.cdf = func(x float64) (p float64) {
		for i, hi := range sorted[1:] {
			p += distuv.Uniform{Min: sorted[i], Max: hi}.CDF(x) / gaps
		}
		return p
	}
	return v
}

// variates lists the cases over which most tests of this package run.
var variates = []struct {
	variate
	golden uint64 // see TestGoldenVariates
}{
	{uniform(0, 1), 0xf3449f423ff77920},
	{uniform(-3, 7.5), 0xb379648510571ad8},
	{exponential(2.5), 0xaabc31e806c3bf81},
	{erlang(1, 3), 0x97e2aeaa95cd0833},
	{erlang(4, 1), 0xec92ff9ba643bb3c},
	{erlang(16, 0.1), 0x4ad157b06ddc0e8f},
	{erlang(37, 7), 0x5d8e237af425a2ae},
	{h2(1, 0, 2), 0x7452b64992a7c7e8},
	{h2(4, 1, 1), 0x715faf14ac39fd1d},
	{h2(0.3, 5, 5), 0x5a7b17e4f3f85dcf},
	{constant(-1.5), 0x1800000000000000},
	{triangular(1, 2, 7), 0x972e241ae70e553c},
	{triangular(-1, -1, 0.1), 0xcebf22a26888a2d2},
	{triangular(0, 1e70, 1e70), 0x706e200c6c779c75},
	{shifted(2, 5), 0xa8e7a79587339aaf},
	{shifted(-0.3, 0.1), 0xba3462728e45521b},
	{normal(0, 1), 0x654019af6b84a10a},
	{normal(-1e6, 0.3), 0xb31ef7ad93170845},
	{lognormal(3, 1.5), 0xb8d0f4186cf5b066},
	{lognormal(7, 1e-8), 0xe6c8eefeb6b3e090},
	{lognormal(0.1, 1e100), 0x37e250b694348c2a},
	{weibull(0.02, 1), 0x63f0c9763cfdf766},
	{weibull(0.7, 3), 0x612a40b2f589767d},
	{weibull(1, 2), 0x74d1bc0917c858c5},
	{weibull(500, 1e-9), 0xf5981ffc12293401},
	{pareto(0.05, 1), 0xbede2c9f060e8fa3},
	{pareto(1.5, 0.3), 0x62f7084b449c2756},
	{pareto(1e4, 7), 0xb17433b8c6c9126d},
	{gamma(0.01, 1), 0x13b6fe835e94e83a},
	{gamma(0.5, 3), 0xca376eaa175c98f3},
	{gamma(0.999, 1), 0x1abecfd2cb5f7d84},
	{gamma(1, 0.1), 0x7913dcf7543fa000},
	{gamma(2.5, 4), 0x03e1bb1b58f633d7},
	{gamma(1e7, 1e-7), 0x559950fa047aaa82},
	{bernoulli(0.3), 0xfd10000000000000},
	{poisson(0.7), 0x9f78000000000000},
	{poisson(6), 0x04aa000000000000},
	{poisson(39.99), 0x80f8800000000000},
	{poisson(40), 0xb791c00000000000},
	{poisson(1234.5), 0x55f35c0000000000},
	{poisson(1e9), 0x40699c7a2c800000},
	{discrete([]float64{3, -1, 9, 3, 0.5, 20, 4}, []float64{1, 2, 0, 0.5, 4, 0.25, 3}), 0x1ff4000000000000},
	{discrete([]float64{0, 1}, []float64{3, 2}), 0xb910000000000000},
	{empirical(4, 0.5, 12, 3, 3.5, -2), 0x6827bef6a24b1eaf},
	{empirical(1, 2), 0x3216df653660c230},
}
