package fmath

import "math"

// The power is the exponential of y·ln x. That product can reach 745, and its
// absolute error becomes the relative error of the result, so the logarithm
// needs some 68 bits. With m and s as for [Log],
//
//	ln m = s·(2 + z·(⅔ + z·(⅖ + z·L(z)))),  z = s²,
//
// in which only z·L(z) is small enough to be a plain float64.
const (
	// l0 to l6 are L's coefficients, from a minimax fit by the Remez exchange
	// that puts ln m off by less than 2⁻⁷² of itself.
	l0 = 0x1.24924924927cdp-2
	l1 = 0x1.c71c71c65a149p-3
	l2 = 0x1.745d17d75dd49p-3
	l3 = 0x1.3b137835af649p-3
	l4 = 0x1.111dce2dc94bep-3
	l5 = 0x1.de9e8ebd5274fp-4
	l6 = 0x1.e7df819851325p-4

	// The heads of ⅔ and ⅖ as wide numbers.
	twoThirdsHead = 0x1.555555p-1
	twoFifthsHead = 0x1.999999p-2

	// From ±powLimit outwards, y acts as an infinity does: it is even, and takes
	// even the neighbours of 1 out of range.
	powLimit = 0x1p64

	smallestNormal = 0x1p-1022
)

// Pow returns xʸ, less than 1 ulp from the true value, and so exactly if that
// is a float64. Its special cases are those of [math.Pow].
func Pow(x, y float64) float64 {
	sign, e := 1.0, 0
	if !(x >= smallestNormal && x <= math.MaxFloat64 && math.Abs(y) < powLimit) {
		if math.Signbit(x) && isOdd(y) {
			sign = -1
		}
		size := math.Abs(x)
		switch {
		case x == 1 || y == 0:
			return 1
		case math.IsNaN(x) || math.IsNaN(y):
			return math.NaN()
		case size == 0 || size > math.MaxFloat64 || math.Abs(y) >= powLimit:
			return math.Copysign(extremePow(size, y), sign)
		case x < 0 && y != math.Trunc(y):
			return math.NaN()
		case size < smallestNormal:
			size, e = float64(size*0x1p52), -52
		}
		x = size
	}
	return float64(sign * expOfSum(wideLog(x, e).product(wideSum(y, 0))))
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

// wideLog returns the logarithm of x·2ᵉ for a positive, normal, finite x.
func wideLog(x float64, e int) wide {
	// As in LogScaled, x·2ᵉ is 2ᵏ·m with m in [√½, √2).
	shifted := math.Float64bits(x) + (OneBits - SqrtHalfBits)
	k := float64(int(shifted>>FractionBits) - ExponentBias + e)
	f := math.Float64frombits(shifted&FractionMask+SqrtHalfBits) - 1

	s := wideQuotient(f, wideSum(2, f))
	z := s.times(s)
	p := wideSum(twoFifthsHead, (2.0/5-twoFifthsHead)+seriesRest(z.rounded()))
	p = wide{twoThirdsHead, 2.0/3 - twoThirdsHead}.plus(z.times(p))
	p = wide{2, 0}.plus(z.times(p))
	return wideSum(float64(k*Ln2High), float64(k*Ln2Low)).plus(s.times(p))
}

// seriesRest returns z·L(z).
func seriesRest(z float64) float64 {
	z2 := float64(z * z)
	low := (l1 + float64(l2*z)) + float64(z2*(l3+float64(l4*z)))
	high := l5 + float64(l6*z)
	return float64(l0*z) + float64(z2*(low+float64(float64(z2*z2)*high)))
}
