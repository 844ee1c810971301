package programs

import "math"

//lockstep:unify
func WrapSigned(a int8, b int16, c int32, d int64) (int8, int16, int32, int64) {
	return a*a + 100, b*b - 30000, c*c + math.MaxInt32, d*d - math.MaxInt64
}

//lockstep:unify
func WrapUnsigned(a uint8, b uint16, c uint32, d uint64) (uint8, uint16, uint32, uint64) {
	return a*a + 200, b*b - 7, c*c + 1<<31, d*d - 1
}

// A wide register must wrap before it is compared, shifted, divided or widened.
//
//lockstep:unify
func WrapBeforeUse(a, b int8, c uint8) (bool, int8, uint8, int, float64) {
	return a+b < a, (a * b) >> 1, (c + 200) / 3, int(a - b), float64(c << 3)
}

//lockstep:unify
func NegateAndComplement(a int8, b uint16, c int, d uint32) (int, int, int, uint64, uint64) {
	return int(-a), int(-b), -c, uint64(^d), uint64(^a)
}

//lockstep:unify
func Bitwise(a, b int16) (int16, int16, int16, int16, int16) {
	return a & b, a | b, a ^ b, a &^ b, +a
}

//lockstep:unify
func MultiplyWide(a, b int64, c, d uint32) (int64, uint64, int64, int64) {
	return a * b, uint64(c) * uint64(d), a * 0x123456789abcdef, a * -8
}

//lockstep:unify
func CompareSigned(a, b int64) [6]bool {
	return [...]bool{a < b, a <= b, a == b, a != b, a >= b, a > b}
}

//lockstep:unify
func CompareUnsigned(a, b uint64) [6]bool {
	return [...]bool{a < b, a <= b, a > 1<<63, 5 < a, a >= b, a > b}
}

//lockstep:unify
func CompareNarrow(a, b uint8, c, d int32) (bool, bool, bool, bool) {
	return a < b, int8(a) < int8(b), c >= d, uint32(c) >= uint32(d)
}

//lockstep:unify
func ShiftPastTheWidth(a int64, b uint64, n uint) (int64, int64, uint64, uint64) {
	return a << n, a >> n, b << n, b >> n
}

//lockstep:unify
func ShiftNarrow(a int8, b uint16, c int32, n uint8) (int8, int8, uint16, uint16, int32, int32) {
	return a << n, a >> n, b << n, b >> n, c << n, c >> n
}

// NEON reads only the low byte of a count, and reads it as signed.
//
//lockstep:unify
func ShiftByHugeCount(a int64, n uint8) (int64, int64, uint64) {
	return a << (uint64(n) << 8), a >> (uint64(n) | 1<<32), uint64(a) >> (n | 128)
}

//lockstep:unify
func ShiftByConstant(a int64, b int8, c uint32) (int64, int64, int64, int8, uint32, uint32) {
	return a >> 63, a >> 64, a << 64, b >> 9, c << 31, c >> 0
}

//lockstep:unify
//lockstep:shared n
func ShiftBySharedCount(a int64, b uint32, n uint) (int64, int64, uint32) {
	return a << n, a >> n, b >> n
}

//lockstep:unify
func ShiftTakesTypeFromContext(n uint8) (int8, uint64, bool) {
	var narrow int8 = 1 << n
	return narrow, 1<<n - 1, -1<<n == narrow
}

//lockstep:unify
func DivideSigned(a, b int64) (int64, int64) {
	return a / b, a % b
}

//lockstep:unify
func DivideUnsigned(a, b uint64) (uint64, uint64) {
	return a / b, a % b
}

//lockstep:unify
func DivideNarrow(a, b int8, c, d uint32, e, f int32) (int8, int8, uint32, uint32, int32, int32) {
	return a / b, a % b, c / d, c % d, e / f, e % f
}

//lockstep:unify
func DivideTheMostNegative(b int8) (int64, int64, int) {
	wide, narrow := int64(math.MinInt64), int8(math.MinInt8)
	return wide / int64(b|1), wide % int64(b|1), int(narrow / (b | 1))
}

//lockstep:unify
func DivideSignedByConstants(a int64) [10]int64 {
	return [...]int64{a / 1, a / -1, a / 2, a % 8, a / -4, a / 7, a % -7, a / 1000003, a / math.MinInt64, a % math.MaxInt64}
}

//lockstep:unify
func DivideUnsignedByConstants(a uint64) [7]uint64 {
	return [...]uint64{a % 1, a / 3, a / 7, a % 10, a / 16, a / (1<<63 + 1), a % math.MaxUint64}
}

//lockstep:unify
func DivideNarrowByConstants(a int8, b uint16, c int32, d uint32) (int8, int8, uint16, int32, uint32) {
	return a / -1, a % -128, b / 7, c / -7, d / 7
}

//lockstep:unify
//lockstep:shared b
func DivideByShared(a, b int) (int, int) {
	return a / b, a % b
}

//lockstep:unify
func ConvertBetweenIntegers(a int64) [6]int64 {
	return [...]int64{int64(int8(a)), int64(uint8(a)), int64(int16(a)), int64(uint16(a)), int64(int32(a)), int64(uint32(a))}
}

//lockstep:unify
func ConvertAcrossSigns(a int8, b uint32) (uint16, uint64, int64, int8) {
	return uint16(a), uint64(a), int64(int32(b)), int8(b)
}

//lockstep:unify
func MinAndMaxOfIntegers(a, b int64, c, d uint64, e int8) (int64, int64, uint64, uint64, int8) {
	return min(a, b), max(a, b, -3), min(c, d, 1<<63), max(c, d), max(e)
}

//lockstep:unify
func OperateAndAssign(a, b int16) int16 {
	a += b
	a *= 3
	a -= 7
	a ^= b
	a <<= 2
	a |= b & 5
	a &^= 64
	a /= b | 1
	a >>= uint16(b) & 3
	a %= 1000
	a &= -2
	return a
}

//lockstep:unify
func IncrementWraps(a int8, b uint8) (int, int) {
	a++
	b--
	return int(a), int(b)
}
