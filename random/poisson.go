package random

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

const (
	// largeMean is the mean from which rejection is faster than a sequential search. From there on, a count of
	// 0 is less likely than the smallest uniform, so Stirling's series can serve for all counts that occur.
	largeMean = 40

	// maxPoissonMean keeps a count within an int of 32 bits.
	maxPoissonMean = 1e9

	// negligible is the probability at which a search stops, in case rounding has kept the sum of the
	// probabilities below the uniform. It is less than exp(-largeMean), the smallest probability with which a
	// search can start.
	negligible = 0x1p-60
)

// Poisson returns the distribution of [Stream.Poisson].
func Poisson(mean float64) Distribution {
	return catchBadParameter(func() Distribution {
		k, co := poissonCoeffs(mean)
		return Distribution{kind: k, coeffs: co, params: [3]float64{mean}}
	})
}

// Poisson returns a Poisson count. It panics unless the mean is from 0 to 1e9.
func (s *Stream) Poisson(mean float64) int {
	k, co := poissonCoeffs(mean)
	if intrinsic.CanBuffer() { // a model's kernel may take a variate computed ahead: see variatebuffer.go
		return int(intrinsic.Take(s, methodRecipe(smallPoissonKind, mean, 0))) // for any mean: newGenerator chooses the kind again
	}
	u := s.Float64()
	if k == smallPoissonKind {
		return int(poissonSearch(co, u))
	}
	return int(powerVariate(largePoissonKind, co, u))
}

// poissonCoeffs checks the mean, chooses the algorithm, and returns the mean in a. For a search, b is the
// probability of 0. For rejection, b, c and d are the constants b, 1/α and vᵣ of PTRS, in Hörmann's "The
// Transformed Rejection Method for Generating Poisson Random Variables".
func poissonCoeffs(mean float64) (kind, coeffs) {
	if mean < 0 || mean > maxPoissonMean || math.IsNaN(mean) {
		panicBadParameter("Poisson's mean", mean, "0 to 1e9")
	}
	if mean < largeMean {
		return smallPoissonKind, coeffs{a: mean, b: fmath.Exp(-mean)}
	}
	b := 0.931 + float64(2.53*math.Sqrt(mean))
	return largePoissonKind, coeffs{mean, b, 1.1239 + 1.1328/(b-3.4), 0.9277 - 3.6224/(b-2)}
}

// poissonSearch returns the smallest count at which the distribution function reaches 1-u.
func poissonSearch(co coeffs, u float64) float64 {
	mean, p := co.a, co.b
	count := 0.0
	for remaining := 1 - u - p; remaining > 0 && p > negligible; remaining -= p {
		count++
		p = float64(p * (mean / count))
	}
	return count
}

// poissonCandidate makes a [candidate] for rejection from two uniforms, of which u selects the count and w the
// level. It also returns the [power] that the level must be below for the candidate to be accepted.
func poissonCandidate(co coeffs, u, w float64) (candidate, power) {
	mean, b, hatArea, squeeze := co.a, co.b, co.c, co.d
	a, q := float64(0.02483*b)-0.059, 0.5-u
	edge := 0.5 - math.Abs(q)
	// The shift is that of Hörmann's PTRD. With the 0.43 that is usual in PTRS, the
	// hat dips 0.4% below some probabilities.
	count := math.Floor(float64((2*a/edge+b)*q) + mean + 0.445)
	if count < 1 {
		return candidate{level: alwaysRejected}, power{}
	}
	// Both sides of the acceptance test are multiplied by the √(2π·count) of Stirling's formula, so that the
	// count's probability needs only one logarithm.
	level := w * hatArea * math.Sqrt(2*math.Pi*count) / (a/(edge*edge) + b)
	return candidate{value: count, level: level, inSqueeze: edge >= 0.07 && w <= squeeze},
		power{base: mean / count, exponent: count, offset: count - mean - stirlingError(count)}
}

// stirlingError returns ln x! - ln(√(2πx)·(x/e)ˣ), to within 1/(1188·x⁹).
func stirlingError(x float64) float64 {
	r := 1 / x
	rr := r * r
	return float64(r * (1.0/12 - float64(rr*(1.0/360-float64(rr*(1.0/1260-float64(rr*(1.0/1680))))))))
}
