package prelude

import "math"

// Mod stands for [math.Mod].
func Mod(x, y float64) float64 { return timesSign(reduce(Abs(x), Abs(y)), x) }

// Remainder stands for [math.Remainder].
func Remainder(x, y float64) float64 {
	// The remainder is for the quotient x/y rounded to the nearest integer, with ties to even. After
	// reducing x modulo 2y, that quotient is 0, 1 or 2, and a tie goes to 0 or 2. A sum that overflows
	// still compares as it should.
	y = Abs(y)
	r := reduce(Abs(x), y+y)
	if r+r > y {
		r -= y
		if r+r >= y {
			r -= y
		}
	}
	return timesSign(r, x)
}

// reduce returns x modulo y, exactly, where neither is negative. It is long division with digits of some
// 50 bits, so most arguments take one iteration. The result is NaN if x is infinite, y is zero, or
// either is NaN.
func reduce(x, y float64) float64 {
	const digitBits = 51

	if IsInf(x, 1) || !(y > 0) {
		x = NaN()
	}
	for x >= y {
		divisor := y
		if x > y*(2<<digitBits) {
			divisor = Ldexp(y, Ilogb(x)-Ilogb(y)-digitBits)
		}
		// The quotient may round up to a digit that is one too large. Either
		// way the remainder is a float64, so FMA gives it exactly.
		digit := math.Floor(x / divisor)
		x = math.FMA(-digit, divisor, x)
		if x < 0 {
			x += divisor
		}
	}
	return x
}
