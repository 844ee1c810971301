package prelude

import "math"

// The parts of a float64.
const (
	signBit      = 1 << 63
	fractionBits = 52
	exponentMask = 0x7ff << fractionBits
	exponentBias = 1023
)

// Abs stands for [math.Abs].
func Abs(x float64) float64 { return math.Float64frombits(math.Float64bits(x) &^ signBit) }

// Signbit stands for [math.Signbit].
func Signbit(x float64) bool { return int64(math.Float64bits(x)) < 0 }

// Copysign stands for [math.Copysign].
func Copysign(f, sign float64) float64 { return timesSign(Abs(f), sign) }

// timesSign returns x, negated if sign has its sign bit set.
func timesSign(x, sign float64) float64 {
	return math.Float64frombits(math.Float64bits(x) ^ math.Float64bits(sign)&signBit)
}

// Inf stands for [math.Inf].
func Inf(sign int) float64 { return math.Float64frombits(uint64(sign)&signBit | exponentMask) }

// NaN stands for [math.NaN].
func NaN() float64 { return math.Float64frombits(exponentMask | 1<<(fractionBits-1)) }

// IsInf stands for [math.IsInf].
func IsInf(f float64, sign int) bool {
	if sign == 0 {
		f = Abs(f)
	}
	return f == Inf(sign)
}

// IsNaN stands for [math.IsNaN].
func IsNaN(f float64) bool { return f != f }

// Dim stands for [math.Dim].
func Dim(x, y float64) float64 { return max(x-y, 0) }

// Max stands for [math.Max], in which +Inf beats even a NaN.
func Max(x, y float64) float64 {
	larger := max(x, y)
	if IsInf(x, 1) || IsInf(y, 1) {
		larger = Inf(1)
	}
	return larger
}

// Min stands for [math.Min], in which -Inf beats even a NaN.
func Min(x, y float64) float64 {
	smaller := min(x, y)
	if IsInf(x, -1) || IsInf(y, -1) {
		smaller = Inf(-1)
	}
	return smaller
}

// Modf stands for [math.Modf].
func Modf(f float64) (integer, fractional float64) {
	whole := math.Trunc(f)
	return whole, Copysign(f-whole, f)
}

// Round stands for [math.Round].
func Round(x float64) float64 {
	// Adding a full half would carry the largest float below ½ up to 1. A true tie still reaches the next
	// integer, as the sum is rounded.
	const almostHalf = 0.5 - 0x1p-54
	return math.Trunc(x + Copysign(almostHalf, x))
}

// Nextafter stands for [math.Nextafter].
func Nextafter(x, y float64) float64 {
	// Floats of one sign are in the order of their bits, outwards from zero.
	next := math.Float64bits(x)
	if x == 0 && y != 0 {
		next = math.Float64bits(y) & signBit
	}
	from, to := Abs(x), timesSign(y, math.Float64frombits(next))
	if to > from {
		next++
	}
	if to < from {
		next--
	}
	if IsNaN(y) {
		next = math.Float64bits(y)
	}
	return math.Float64frombits(next)
}
