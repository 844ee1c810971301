package random

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

const (
	// From largeMean up a search is slower than rejection. A count of 0 is then
	// rarer than any uniform, so that Stirling's series serves for all counts.
	largeMean = 40

	// maxPoissonMean keeps a count within an int of 32 bits.
	maxPoissonMean = 1e9

	// A search ends at a probability this small, in case rounding has kept their
	// sum below the uniform. It is less than exp(-largeMean), the least first one.
	negligible = 0x1p-60
)

// Poisson returns a Poisson count. It panics unless the mean is from 0 to 1e9.
func (s *Stream) Poisson(mean float64) int {
	k, t := poissonTerms(mean)
	if intrinsic.CanBuffer() {
		return int(intrinsic.Take(s, given(smallPoissonKind, mean, 0)))
	}
	u := s.Float64()
	if k == smallPoissonKind {
		return int(poissonSearch(t, u))
	}
	return int(byPower(largePoissonKind, t, u))
}

// poissonTerms returns, after the mean, the probability of 0 for a search, or the
// b, 1/α and vᵣ of PTRS in Hörmann's "The Transformed Rejection Method for
// Generating Poisson Random Variables".
func poissonTerms(mean float64) (kind, terms) {
	if mean < 0 || mean > maxPoissonMean || math.IsNaN(mean) {
		refuse("Poisson's mean", mean, "0 to 1e9")
	}
	if mean < largeMean {
		return smallPoissonKind, terms{a: mean, b: fmath.Exp(-mean)}
	}
	b := 0.931 + float64(2.53*math.Sqrt(mean))
	return largePoissonKind, terms{mean, b, 1.1239 + 1.1328/(b-3.4), 0.9277 - 3.6224/(b-2)}
}

// poissonSearch returns the least count whose distribution function reaches 1-u.
func poissonSearch(t terms, u float64) float64 {
	mean, p := t.a, t.b
	count := 0.0
	for left := 1 - u - p; left > 0 && p > negligible; left -= p {
		count++
		p = float64(p * (mean / count))
	}
	return count
}

// poissonTry makes a try of two uniforms, the first of which picks the count.
func poissonTry(t terms, u, w float64) (try, power) {
	mean, b, hatArea, squeeze := t.a, t.b, t.c, t.d
	a, q := float64(0.02483*b)-0.059, 0.5-u
	edge := 0.5 - math.Abs(q)
	// The shift is that of Hörmann's PTRD. With the 0.43 that is usual in PTRS, the
	// hat dips 0.4% below some probabilities.
	count := math.Floor(float64((2*a/edge+b)*q) + mean + 0.445)
	if count < 1 {
		return try{level: hopeless}, power{}
	}
	// Both sides are multiplied by the √(2π·count) of Stirling's formula, which
	// leaves the count's probability with one logarithm.
	level := w * hatArea * math.Sqrt(2*math.Pi*count) / (a/(edge*edge) + b)
	return try{value: count, level: level, sure: edge >= 0.07 && w <= squeeze},
		power{base: mean / count, exponent: count, offset: count - mean - stirlingRest(count)}
}

// stirlingRest returns ln x! - ln(√(2πx)·(x/e)ˣ), to within 1/(1188·x⁹).
func stirlingRest(x float64) float64 {
	r := 1 / x
	rr := r * r
	return float64(r * (1.0/12 - float64(rr*(1.0/360-float64(rr*(1.0/1260-float64(rr*(1.0/1680))))))))
}
