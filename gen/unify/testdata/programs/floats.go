package programs

import (
	"math"

	"github.com/lockstep/lockstep/random"
)

//lockstep:unify
func FloatArithmetic(x, y float64) [5]float64 {
	return [...]float64{x + y, x - y, x * y, x / y, -x}
}

//lockstep:unify
func InvalidFloatIdentities(x float64) [6]float64 {
	return [...]float64{x + 0, 0 - x, x * 0, x - x, x / x, x / 3}
}

//lockstep:unify
func FloatSumsKeepTheirOrder(x, y float64) (float64, float64) {
	return x + 1e16 - 1e16, x + (y + 0.1)
}

//lockstep:unify
func FloatAssignments(x, y float64) float64 {
	x++
	x -= y
	x /= y
	x *= 3
	return x
}

//lockstep:unify
func FuseOnlyWhenAsked(x, y, z float64) (float64, float64, float64) {
	return float64(x*y) + z, math.FMA(x, y, z), math.FMA(x, y, -float64(x*y))
}

//lockstep:unify
func CompareFloats(x, y float64) [7]bool {
	return [...]bool{x < y, x <= y, x == y, x != y, x >= y, x > y, x == x}
}

//lockstep:unify
func NegatedComparisonOfNaN(x, y float64) (n int) {
	if !(x < y) {
		n++
	}
	if x >= y {
		n += 2
	} else {
		n += 4
	}
	return n
}

//lockstep:unify
func MinAndMaxOfFloats(x, y float64) [6]float64 {
	return [...]float64{min(x, y), max(x, y), min(x, -x), max(-x, x), min(x, 0, y), max(0, x)}
}

// Unlike the built-in functions, these let an infinity beat a NaN.
//
//lockstep:unify
func MathMinAndMax(x, y float64) [5]float64 {
	return [...]float64{math.Min(x, y), math.Max(x, y), math.Max(x, math.Inf(1)), math.Min(math.Inf(-1), y), math.Dim(x, y)}
}

//lockstep:unify
func Rounding(x float64) [5]float64 {
	return [...]float64{math.Ceil(x), math.Floor(x), math.Trunc(x), math.Round(x), math.RoundToEven(x)}
}

//lockstep:unify
func Signs(x, y float64) (float64, float64, bool) {
	if math.IsNaN(y) {
		y = -1
	}
	return math.Abs(x), math.Copysign(x, y), math.Signbit(y)
}

//lockstep:unify
func Classify(x float64, sign int) (bool, bool, bool, float64, float64) {
	return math.IsNaN(x), math.IsInf(x, sign), math.IsInf(x, 0), math.Inf(sign), math.NaN()
}

//lockstep:unify
func FloatBits(x float64, word uint64) (uint64, float64) {
	if x != x {
		x = 0
	}
	return math.Float64bits(x), math.Float64frombits(word)
}

//lockstep:unify
func Exponents(x float64, n int16) (float64, int, int, float64, float64) {
	fraction, exponent := math.Frexp(x)
	return fraction, exponent, math.Ilogb(x), math.Logb(x), math.Ldexp(x, int(n))
}

//lockstep:unify
func Remainders(x, y float64) (float64, float64) {
	return math.Mod(x, y), math.Remainder(x, y)
}

//lockstep:unify
func WholeAndFraction(x float64) (float64, float64) {
	return math.Modf(x)
}

//lockstep:unify
func RootAndNeighbour(x, y float64) (float64, float64) {
	return math.Sqrt(x), math.Nextafter(x, y)
}

//lockstep:unify
func ElementaryFunctions(x, y float64) (float64, float64, float64) {
	return random.Log(x), random.Exp(x), random.Pow(x, y)
}

//lockstep:unify
func IntegersToFloats(a int64, b uint64, c int8, d uint32) [4]float64 {
	return [...]float64{float64(a), float64(b), float64(c), float64(d)}
}

// The low bit decides a tie, so converting in two halves can round twice.
//
//lockstep:unify
func LargeIntegersRoundOnce(a uint64) (float64, float64) {
	return float64(a&1 | a<<10 | 1<<63), float64(int64(a&1 | a<<9 | 1<<62))
}

//lockstep:unify
func FloatsToWideIntegers(x float64) (a int64, b uint64) {
	if x >= -0x1p63 && x < 0x1p63 {
		a = int64(x)
	}
	if x > -1 && x < 0x1p64 {
		b = uint64(x)
	}
	return a, b
}

//lockstep:unify
func FloatsToNarrowIntegers(x float64) (a int8, b uint32) {
	if x > -129 && x < 128 {
		a = int8(x)
	}
	if x >= 0 && x < 0x1p32 {
		b = uint32(x)
	}
	return a, b
}
