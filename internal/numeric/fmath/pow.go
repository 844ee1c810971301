package fmath

import "math"

// The power is the exponential of y·ln x. That product can reach 745, and its
// absolute error becomes the relative error of the result, so the logarithm
// needs about 68 bits. With m and s as for [Log],
//
//	ln m = s·(2 + z·(⅔ + z·(⅖ + z·L(z)))),  z = s²,
//
// in which only z·L(z) is small enough to be a plain float64.
const (
	// l0 to l6 are L's coefficients, from a minimax fit by the Remez exchange
	// in which the relative error of ln m is below 2⁻⁷².
	l0 = 0x1.24924924927cdp-2
	l1 = 0x1.c71c71c65a149p-3
	l2 = 0x1.745d17d75dd49p-3
	l3 = 0x1.3b137835af649p-3
	l4 = 0x1.111dce2dc94bep-3
	l5 = 0x1.de9e8ebd5274fp-4
	l6 = 0x1.e7df819851325p-4

	// The heads, or leading bits, of ⅔ and ⅖ as [extended] numbers.
	twoThirdsHead = 0x1.555555p-1
	twoFifthsHead = 0x1.999999p-2

	// If |y| is at least powLimit, y behaves like an infinity: it is an even integer, and even the neighbours
	// of 1 overflow or underflow when raised to it.
	powLimit = 0x1p64

	smallestNormal = 0x1p-1022
)

// Pow returns xʸ, less than 1 ulp from the true value, and so exactly if the true
// value is a float64. Its special cases are those of [math.Pow].
func Pow(x, y float64) float64 {
	sign, e := 1.0, 0
	if !(x >= smallestNormal && x <= math.MaxFloat64 && math.Abs(y) < powLimit) {
		if math.Signbit(x) && isOdd(y) {
			sign = -1
		}
		magnitude := math.Abs(x)
		switch {
		case x == 1 || y == 0:
			return 1
		case math.IsNaN(x) || math.IsNaN(y):
			return math.NaN()
		case magnitude == 0 || magnitude > math.MaxFloat64 || math.Abs(y) >= powLimit:
			return math.Copysign(extremePow(magnitude, y), sign)
		case x < 0 && y != math.Trunc(y):
			return math.NaN()
		case magnitude < smallestNormal:
			magnitude, e = float64(magnitude*0x1p52), -52
		}
		x = magnitude
	}
	return float64(sign * expOfSum(extendedLog(x, e).product(extendedSum(y, 0))))
}

// isOdd reports whether y is an odd integer.
func isOdd(y float64) bool {
	half := float64(0.5 * y)
	return math.Abs(half-math.Trunc(half)) == 0.5
}

// extremePow returns xʸ where x is not negative, and x or y is so extreme that
// the result can only be 0, 1 or infinity.
func extremePow(x, y float64) float64 {
	switch {
	case x == 1:
		return 1
	case (x > 1) == (y > 0):
		return math.Inf(1)
	}
	return 0
}

// extendedLog returns the logarithm of x·2ᵉ for an x that is positive, finite and not subnormal.
func extendedLog(x float64, e int) extended {
	// As in LogScaled, x·2ᵉ is 2ᵏ·m with m in [√½, √2).
	shifted := math.Float64bits(x) + (OneBits - SqrtHalfBits)
	k := float64(int(shifted>>FractionBits) - ExponentBias + e)
	f := math.Float64frombits(shifted&FractionMask+SqrtHalfBits) - 1

	s := extendedQuotient(f, extendedSum(2, f))
	z := s.times(s)
	p := extendedSum(twoFifthsHead, (2.0/5-twoFifthsHead)+seriesTail(z.rounded()))
	p = extended{twoThirdsHead, 2.0/3 - twoThirdsHead}.plus(z.times(p))
	p = extended{2, 0}.plus(z.times(p))
	return extendedSum(float64(k*Ln2High), float64(k*Ln2Low)).plus(s.times(p))
}

// seriesTail returns z·L(z).
func seriesTail(z float64) float64 {
	z2 := float64(z * z)
	low := (l1 + float64(l2*z)) + float64(z2*(l3+float64(l4*z)))
	high := l5 + float64(l6*z)
	return float64(l0*z) + float64(z2*(low+float64(float64(z2*z2)*high)))
}
