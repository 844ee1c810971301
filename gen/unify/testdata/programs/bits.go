package programs

import "math/bits"

//lockstep:unify
func LeadingZeros(x uint64) [5]int {
	return [...]int{bits.LeadingZeros(uint(x)), bits.LeadingZeros8(uint8(x)), bits.LeadingZeros16(uint16(x)), bits.LeadingZeros32(uint32(x)), bits.LeadingZeros64(x)}
}

//lockstep:unify
func TrailingZeros(x uint64) [5]int {
	return [...]int{bits.TrailingZeros(uint(x)), bits.TrailingZeros8(uint8(x)), bits.TrailingZeros16(uint16(x)), bits.TrailingZeros32(uint32(x)), bits.TrailingZeros64(x)}
}

//lockstep:unify
func OnesCount(x uint64) [5]int {
	return [...]int{bits.OnesCount(uint(x)), bits.OnesCount8(uint8(x)), bits.OnesCount16(uint16(x)), bits.OnesCount32(uint32(x)), bits.OnesCount64(x)}
}

//lockstep:unify
func BitLength(x uint64) [6]int {
	return [...]int{bits.Len(uint(x)), bits.Len8(uint8(x)), bits.Len16(uint16(x)), bits.Len32(uint32(x)), bits.Len64(x), bits.UintSize}
}

//lockstep:unify
func Rotate(x uint64, k int) (uint8, uint16, uint32, uint64, uint) {
	return bits.RotateLeft8(uint8(x), k), bits.RotateLeft16(uint16(x), k), bits.RotateLeft32(uint32(x), k), bits.RotateLeft64(x, k), bits.RotateLeft(uint(x), k)
}

//lockstep:unify
func RotateByConstants(x uint64) (uint64, uint64, uint64, uint32) {
	return bits.RotateLeft64(x, 0), bits.RotateLeft64(x, -3), bits.RotateLeft64(x, 64), bits.RotateLeft32(uint32(x), 37)
}

//lockstep:unify
func ReverseBits(x uint64) (uint8, uint16, uint32, uint64, uint) {
	return bits.Reverse8(uint8(x)), bits.Reverse16(uint16(x)), bits.Reverse32(uint32(x)), bits.Reverse64(x), bits.Reverse(uint(x))
}

//lockstep:unify
func ReverseBytes(x uint64) (uint16, uint32, uint64, uint) {
	return bits.ReverseBytes16(uint16(x)), bits.ReverseBytes32(uint32(x)), bits.ReverseBytes64(x), bits.ReverseBytes(uint(x))
}

//lockstep:unify
func CarryAndBorrow(x, y uint64) (sum, carry, difference, borrow uint64) {
	sum, carry = bits.Add64(x, y, x>>1&1)
	difference, borrow = bits.Sub64(x, y, carry)
	return
}

//lockstep:unify
func FullProduct(x, y uint64) (hi, lo uint64, hi32, lo32 uint32) {
	hi, lo = bits.Mul64(x, y)
	hi32, lo32 = bits.Mul32(uint32(x), uint32(y))
	return
}

//lockstep:unify
func LongDivision(hi, lo, y uint64) (quotient, remainder, reduced uint64) {
	y |= 1
	quotient, remainder = bits.Div64(hi%y, lo, y)
	return quotient, remainder, bits.Rem64(hi, lo, y)
}

//lockstep:unify
func LongDivisionMayOverflow(hi, lo, y uint32) (uint32, uint32) {
	return bits.Div32(hi, lo, y)
}
