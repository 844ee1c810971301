package fmath

import "math"

// The exponential writes x as k·ln 2 + r with |r| about ½ ln 2 at most. Then
//
//	eˣ = 2ᵏ·(1 + r + r²·(½ + r·E(r))).
//
// The rounding errors of r and of 1+r are carried along, so the factor in parentheses is within
// 2⁻⁵⁴ of its true value, relatively, until its last rounding. [Pow] relies on that bound.
const (
	// e0 to e9 are E's coefficients, from interpolation at the Chebyshev points of ±0.347. The relative error
	// of eʳ that they cause is below 2⁻⁵⁹.
	e0 = 0x1.5555555555556p-3
	e1 = 0x1.5555555555555p-5
	e2 = 0x1.11111111109a2p-7
	e3 = 0x1.6c16c16c167d8p-10
	e4 = 0x1.a01a01a7d176dp-13
	e5 = 0x1.a01a01a482a5bp-16
	e6 = 0x1.71de0d7a972efp-19
	e7 = 0x1.27e4e1d6ed7e8p-22
	e8 = 0x1.af3924be99a57p-26
	e9 = 0x1.1f6725cc8f974p-29

	// If |x| is at least expLimit, eˣ rounds to infinity or to zero.
	expLimit = 746

	// Adding rounder rounds a number to an integer, and leaves that integer in the low bits of the sum.
	rounder     = 0x1.8p52
	rounderBits = 0x4338000000000000
)

// Exp returns eˣ, less than 1 ulp from the true value.
func Exp(x float64) float64 { return expOfSum(x, 0) }

// expOfSum returns the exponential of x+tail, where |tail| is below 2⁻²²·|x|.
// A NaN needs no case of its own: it passes through the arithmetic.
func expOfSum(x, tail float64) float64 {
	if math.Abs(x) > expLimit {
		x, tail = math.Copysign(expLimit, x), 0
	}

	rounded := float64(x*math.Log2E) + rounder
	k := rounded - rounder
	r, rError := sumAndError(x-float64(k*Ln2High), tail-float64(k*Ln2Low))

	r2 := float64(r * r)
	r4 := float64(r2 * r2)
	low := (e0 + float64(e1*r)) + float64(r2*(e2+float64(e3*r)))
	middle := (e4 + float64(e5*r)) + float64(r2*(e6+float64(e7*r)))
	high := e8 + float64(e9*r)
	e := low + float64(r4*(middle+float64(r4*high)))
	higherOrder := float64(r2 * (0.5 + float64(r*e)))

	linear, linearError := sumAndError(1, r)
	m := linear + (higherOrder + (linearError + float64(rError*linear)))
	return scale(m, int64(math.Float64bits(rounded)-rounderBits))
}

// scale returns m·2ᵏ for m near 1. 2ᵏ may be out of a float64's range, so it is applied as two factors that
// are in range. Only the second product can round, underflow or overflow.
func scale(m float64, k int64) float64 {
	half := k >> 1
	return float64(float64(m*powerOfTwo(half)) * powerOfTwo(k-half))
}

// powerOfTwo returns 2ᵏ for k from -1022 to 1023.
func powerOfTwo(k int64) float64 {
	return math.Float64frombits(uint64(k+ExponentBias) << FractionBits)
}
