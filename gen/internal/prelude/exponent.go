package prelude

import "math"

// Frexp stands for [math.Frexp].
func Frexp(f float64) (frac float64, exp int) {
	m, e := decompose(f)
	if hasExponent(f) {
		f, exp = float64(m*0.5), e+1
	}
	return f, exp
}

// Ldexp stands for [math.Ldexp].
func Ldexp(frac float64, exp int) float64 {
	// Beyond this, every result is zero or infinite.
	const limit = 1100

	// The sum wraps for an exp near the ends of int, as it does in package math.
	m, e := decompose(frac)
	e = min(max(e+exp, -limit), limit)

	// 2ᵉ may not fit a float64, so it is applied as two factors that do. Only the second product rounds.
	half := e >> 1
	if hasExponent(frac) {
		frac = float64(m * powerOfTwo(half) * powerOfTwo(e-half))
	}
	return frac
}

// Ilogb stands for [math.Ilogb].
func Ilogb(x float64) int {
	_, e := decompose(x)
	if !hasExponent(x) {
		e = math.MaxInt32
	}
	if x == 0 {
		e = math.MinInt32
	}
	return e
}

// Logb stands for [math.Logb].
func Logb(x float64) float64 {
	_, e := decompose(x)
	const offset = 2 * exponentBias // enough to make any exponent positive
	log := toFloat(uint32(e+offset)) - offset
	if !hasExponent(x) {
		log = Abs(x)
	}
	if x == 0 {
		log = Inf(-1)
	}
	return log
}

// hasExponent reports whether x is finite and not zero.
func hasExponent(x float64) bool { return x != 0 && Abs(x) <= math.MaxFloat64 }

// decompose returns m and e such that x = m·2ᵉ with |m| in [1, 2). The results are meaningless unless
// hasExponent(x). Callers test that afterwards, which costs a select and no branch.
func decompose(x float64) (m float64, e int) {
	bias := exponentBias
	if Abs(x) < 0x1p-1022 {
		x, bias = x*(1<<fractionBits), bias+fractionBits
	}
	b := math.Float64bits(x)
	m = math.Float64frombits(b&^exponentMask | exponentBias<<fractionBits)
	return m, int(b&exponentMask>>fractionBits) - bias
}

// powerOfTwo returns 2ᵉ for e from -1022 to 1023.
func powerOfTwo(e int) float64 {
	return math.Float64frombits(uint64(e+exponentBias) << fractionBits)
}
