package prelude

import "math"

// Div stands for [bits.Div].
func Div(hi, lo, y uint) (quo, rem uint) {
	q, r := Div64(uint64(hi), uint64(lo), uint64(y))
	return uint(q), uint(r)
}

// Div32 stands for [bits.Div32].
func Div32(hi, lo, y uint32) (quo, rem uint32) {
	checkQuotient(uint64(hi), uint64(y))
	q, r := nextDigit(uint64(hi), lo, uint64(y))
	return q, uint32(r)
}

// Div64 stands for [bits.Div64].
func Div64(hi, lo, y uint64) (quo, rem uint64) {
	checkQuotient(hi, y)
	high, rem := nextDigit(hi, uint32(lo>>32), y)
	low, rem := nextDigit(rem, uint32(lo), y)
	return join(high, low), rem
}

// Rem stands for [bits.Rem].
func Rem(hi, lo, y uint) uint { return uint(Rem64(uint64(hi), uint64(lo), uint64(y))) }

// Rem32 stands for [bits.Rem32].
func Rem32(hi, lo, y uint32) uint32 {
	if hi >= y {
		_, hi = Div32(0, hi, y) // hi %= y, without an integer division
	}
	_, rem := Div32(hi, lo, y)
	return rem
}

// Rem64 stands for [bits.Rem64].
func Rem64(hi, lo, y uint64) uint64 {
	if hi >= y {
		_, hi = Div64(0, hi, y) // hi %= y, without an integer division
	}
	_, rem := Div64(hi, lo, y)
	return rem
}

// checkQuotient panics unless the quotient of a two-word dividend, whose upper word is hi, and y fits in
// one word.
func checkQuotient(hi, y uint64) {
	if hi >= y {
		if y == 0 {
			panic("integer divide by zero")
		}
		panic("integer overflow")
	}
}

// nextDigit is a step of long division in base 2³². It divides carried·2³² + digit
// by y, which is greater than carried.
func nextDigit(carried uint64, digit uint32, y uint64) (quo uint32, rem uint64) {
	// Lanes divide floats much faster than integers. The factor shortfall lowers the estimate by more than
	// its five rounding errors together can raise it, so the estimate is either right or one too small.
	const shortfall = 1 - 0x1p-48
	dividend := float64(nearestFloat(carried)*0x1p32) + toFloat(digit)
	quo = toUint32(math.Floor(dividend / nearestFloat(y) * shortfall))

	hi, lo := Mul64(uint64(quo), y)
	rem, borrow := Sub64(join(uint32(carried), digit), lo, 0)
	if carried>>32 > hi+borrow || rem >= y {
		quo, rem = quo+1, rem-y
	}
	return quo, rem
}
