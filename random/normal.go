package random

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// maxLognormalCV keeps the square of sd/mean finite.
const maxLognormalCV = 1e150

// Normal returns the distribution of [Stream.Normal].
func Normal(mean, sd float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: normalKind, coeffs: normalCoeffs(mean, sd), params: [3]float64{mean, sd}}
	})
}

// Normal returns a normal variate, which is at most 8.3 standard deviations from
// the mean. It panics unless mean and sd are finite and sd is not negative.
func (s *Stream) Normal(mean, sd float64) float64 {
	return normal(normalCoeffs(mean, sd), s.standardNormal())
}

func (s *Stream) standardNormal() float64 {
	if intrinsic.CanBufferStandard() { // a model's kernel may take a value computed ahead: see variatebuffer.go
		return intrinsic.Take(s, recipe{kind: normalKind, coeffs: coeffs{b: 1}})
	}
	return standardNormal(s.Float64())
}

// normalCoeffs checks the parameters, and returns the mean in a and the standard deviation in b.
func normalCoeffs(mean, sd float64) coeffs {
	checkFinite("Normal's mean", mean)
	checkNotNegative("Normal's sd", sd)
	return coeffs{a: mean, b: sd}
}

// normal scales and shifts the standard normal z.
func normal(co coeffs, z float64) float64 {
	mean, sd := co.a, co.b
	return mean + float64(sd*z)
}

// Lognormal returns the distribution of [Stream.Lognormal]. The mean and standard
// deviation are those of the variate itself, not of its logarithm.
func Lognormal(mean, sd float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: lognormalKind, coeffs: lognormalCoeffs(mean, sd), params: [3]float64{mean, sd}}
	})
}

// Lognormal returns a variate whose logarithm is normal. The mean and standard
// deviation are those of the variate itself, not of its logarithm. It panics
// unless both are finite, the mean is positive and sd/mean is from 0 to 1e150.
func (s *Stream) Lognormal(mean, sd float64) float64 {
	co := lognormalCoeffs(mean, sd)
	if intrinsic.CanBuffer() { // a model's kernel may take a variate computed ahead: see variatebuffer.go
		return intrinsic.Take(s, methodRecipe(lognormalKind, mean, sd))
	}
	return float64(mean * fmath.Exp(lognormalExponent(co, s.standardNormal())))
}

// lognormalCoeffs checks the parameters. It returns the mean in a, and the logarithm's standard deviation and
// half its variance in b and c.
func lognormalCoeffs(mean, sd float64) coeffs {
	checkPositive("Lognormal's mean", mean)
	checkNotNegative("Lognormal's sd", sd)
	cv := sd / mean
	if cv > maxLognormalCV {
		panic(fmt.Sprintf("random: Lognormal's sd is %v; use at most %v times its mean of %v", sd, maxLognormalCV, mean))
	}
	// The logarithm's variance is ln(1+cv²). The quotient corrects for the digits of a small cv² that are lost
	// in the sum.
	variance := float64(cv * cv)
	if sum := 1 + variance; sum > 1 {
		variance = fmath.LogScaled(sum, 0) * (variance / (sum - 1))
	}
	return coeffs{a: mean, b: math.Sqrt(variance), c: float64(0.5 * variance)}
}

// lognormalExponent returns ln(variate/mean) for the standard normal z. Keeping the mean out of the
// exponential makes the variate exact when sd is 0.
func lognormalExponent(co coeffs, z float64) float64 {
	sigma, halfVariance := co.b, co.c
	return float64(sigma*z) - halfVariance
}

// standardNormal returns the number that a standard normal variate exceeds with probability u, to about 16
// digits. The result for 1-u is exactly minus the result for u. The algorithm is PPND16 from Wichura's
// "Algorithm AS 241: The Percentage Points of the Normal Distribution": a rational function in each of three
// ranges.
func standardNormal(u float64) float64 {
	if marginToTail(u) < 0 {
		return tailNormal(u)
	}
	return centralNormal(u)
}

// marginToTail returns how far u is inside the algorithm's central range. It is negative in the tails.
func marginToTail(u float64) float64 { return 0.425 - math.Abs(0.5-u) }

// centralNormal is standardNormal for a u in the central range.
func centralNormal(u float64) float64 {
	q := 0.5 - u
	r := 0.180625 - float64(q*q)
	return q * polynomial(r,
		3.387132872796366608, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
		45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727,
	) / polynomial(r,
		1, 42.313330701600911252, 687.1870074920579083, 5394.1960214247511077,
		21213.794301586595867, 39307.89580009271061, 28729.085735721942674, 5226.495278852854561,
	)
}

// tailNormal is standardNormal for a u in either tail.
func tailNormal(u float64) float64 {
	q := 0.5 - u
	r := math.Sqrt(-fmath.LogScaled(0.5-math.Abs(q), 0))
	var size float64
	if r <= 5 {
		size = polynomial(r-1.6,
			1.42343711074968357734, 4.6303378461565452959, 5.7694972214606914055, 3.64784832476320460504,
			1.27045825245236838258, 0.24178072517745061177, 0.0227238449892691845833, 7.7454501427834140764e-4,
		) / polynomial(r-1.6,
			1, 2.05319162663775882187, 1.6763848301838038494, 0.68976733498510000455,
			0.14810397642748007459, 0.0151986665636164571966, 5.475938084995344946e-4, 1.05075007164441684324e-9,
		)
	} else {
		size = polynomial(r-5,
			6.6579046435011037772, 5.4637849111641143699, 1.7848265399172913358, 0.29656057182850489123,
			0.026532189526576123093, 0.0012426609473880784386, 2.71155556874348757815e-5, 2.01033439929228813265e-7,
		) / polynomial(r-5,
			1, 0.59983220655588793769, 0.13692988092273580531, 0.0148753612908506148525,
			7.868691311456132591e-4, 1.8463183175100546818e-5, 1.4215117583164458887e-7, 2.04426310338993978564e-15,
		)
	}
	return math.Copysign(size, q)
}

// polynomial returns c0 + c1·x + … + c7·x⁷.
func polynomial(x, c0, c1, c2, c3, c4, c5, c6, c7 float64) float64 {
	high := c4 + float64(x*(c5+float64(x*(c6+float64(x*c7)))))
	return c0 + float64(x*(c1+float64(x*(c2+float64(x*(c3+float64(x*high)))))))
}
