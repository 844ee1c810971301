// Package random gives each replication of a simulation its own streams of
// random numbers, one at a time or by lane.
//
// A stream's name is a seed, a replication and a stream number. Its numbers
// depend on those three alone: a [Stream] and a lane of [Streams] give the same
// bits, on every machine, and will in every later release. They are not fit for
// cryptography.
//
// A variate comes from a method of Stream, such as [Stream.Normal], or from [Stream.Draw] and a
// [Distribution], which makes the choice of distribution a parameter. Both work in unified code, that is, in
// a model or function that the command unify compiles to SIMD kernels.
//
// A draw is one 64-bit output of the generator. Except for Erlang and H2, a variate takes exactly one draw, so
// variants of a model stay synchronized. The variate depends only on that draw, except for IntN with an n of
// 2³² or more.
//
// Every variate is a decreasing function of its uniforms, although Gamma, and Poisson with a large mean, are
// only roughly so. Variants of a model are therefore positively correlated, and [Stream.Antithetic] pairs
// negatively. A variate too large for a float64 is infinite; none is NaN.
//
// # Algorithm
//
// Integers are 64 bits wide, unsigned, and wrap. Every floating-point operation
// is rounded to float64 by itself: there is no fused multiply-add.
//
// The key. The state s starts as (seed, replication, number, γ), where
// γ = 0x9e3779b97f4a7c15. For i from 0 to 11,
//
//	s[(i+1) mod 4] += mix(s[i mod 4] + (i+1)·γ)
//
// where mix is the finalizer of SplitMix64:
//
//	z = (z ^ z>>30) · 0xbf58476d1ce4e5b9
//	z = (z ^ z>>27) · 0x94d049bb133111eb
//	return z ^ z>>31
//
// Each step can be undone, so different names give different states, and no name
// gives the state of all zeros.
//
// The generator is Blackman and Vigna's xoshiro256++, of period 2²⁵⁶-1. One draw
// returns rotl(s[0]+s[3], 23) + s[0], and then does
//
//	t = s[1] << 17
//	s[2] ^= s[0];  s[3] ^= s[1];  s[1] ^= s[2];  s[0] ^= s[3]
//	s[2] ^= t;     s[3] = rotl(s[3], 45)
//
// An antithetic stream returns the complement.
//
// A uniform u is (x>>12 + ½) / 2⁵² for one draw x. It is exact, lies in the open
// interval (0, 1), and 1-u is as likely as u.
//
// The variates, in which ln is [Log], exp is [Exp], and z is the number that a
// standard normal variate exceeds with probability u, by Wichura's AS 241:
//
//	Uniform(lo, hi)               hi - (hi-lo)·u
//	Triangular(lo, mode, hi)      lo + (hi-lo)·√((1-u)·c) if 1-u < c = (mode-lo)/(hi-lo),
//	                              and hi - (hi-lo)·√(u·(1-c)) if not
//	Exponential(mean)             -mean · ln u
//	ShiftedExponential(min, mean) min - (mean-min) · ln u
//	Erlang(k, mean)               -(mean/k) · (ln p₁ + ln p₂ + …), of k draws
//	H2(mean, cv)                  -m · ln u₂, of 2 draws
//	Normal(mean, sd)              mean + sd·z
//	Lognormal(mean, sd)           mean · exp(√v·z - v/2), where v = ln(1 + (sd/mean)²)
//	Weibull(shape, scale)         scale · exp((1/shape) · ln(-ln u))
//	Pareto(shape, min)            min · exp(-(1/shape) · ln u)
//	Bernoulli(p)                  u < p
//	Poisson(mean), mean < 40      the first count whose distribution function reaches 1-u
//	Discrete, Resample, Empirical the value that has a share u of the probability above it
//	IntN(n)                       ⌊n·(1-v)⌋, exactly
//
// For IntN, v is (x + ½) / 2⁶⁴ if n < 2³². Otherwise it is (x·2⁶⁴ + y + ½) / 2¹²⁸, where
// y is s[1] before the draw, or in an antithetic stream its complement.
//
// For Erlang, p₁ is the product of the first 16 uniforms, p₂ of the next 16, and
// so on; sums and products go from left to right. For H2, with c = cv·cv,
//
//	r = √((c-1) / (c+1))
//	q = 1 / ((c+1) · (1+r))
//	m = mean / (2·q) if u₁ < q, and mean / (1+r) if not.
//
// Gamma is by Marsaglia and Tsang's rejection method, and Poisson from a mean of
// 40 by Hörmann's PTRS with a shift of 0.445. The first candidate comes from
// u, and all further uniforms from SplitMix64, whose state starts as the bits of
// u. For a shape below 1, Gamma is (1-u)^(1/shape) times a variate of shape+1 from
// those further uniforms alone.
package random

// To add a distribution, follow the checklist in kind.go.

//go:generate go tool unify -library
