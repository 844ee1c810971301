package prelude

import "math"

// Len stands for [bits.Len].
func Len(x uint) int { return Len64(uint64(x)) }

// Len8 stands for [bits.Len8].
func Len8(x uint8) int { return Len32(uint32(x)) }

// Len16 stands for [bits.Len16].
func Len16(x uint16) int { return Len32(uint32(x)) }

// Len32 stands for [bits.Len32].
func Len32(x uint32) int {
	// The exponent of x+½ is one less than the length of x, even for zero.
	return int(math.Float64bits(toFloat(x)+0.5)>>fractionBits) - exponentBias + 1
}

// Len64 stands for [bits.Len64].
func Len64(x uint64) int {
	below := 0
	if x>>32 != 0 {
		x, below = x>>32, 32
	}
	return below + Len32(uint32(x))
}

// LeadingZeros stands for [bits.LeadingZeros].
func LeadingZeros(x uint) int { return LeadingZeros64(uint64(x)) }

// LeadingZeros8 stands for [bits.LeadingZeros8].
func LeadingZeros8(x uint8) int { return 8 - Len8(x) }

// LeadingZeros16 stands for [bits.LeadingZeros16].
func LeadingZeros16(x uint16) int { return 16 - Len16(x) }

// LeadingZeros32 stands for [bits.LeadingZeros32].
func LeadingZeros32(x uint32) int { return 32 - Len32(x) }

// LeadingZeros64 stands for [bits.LeadingZeros64].
func LeadingZeros64(x uint64) int { return 64 - Len64(x) }

// TrailingZeros stands for [bits.TrailingZeros]. In each width, (x-1)&^x has
// ones just where x has its trailing zeros.
func TrailingZeros(x uint) int { return TrailingZeros64(uint64(x)) }

// TrailingZeros8 stands for [bits.TrailingZeros8].
func TrailingZeros8(x uint8) int { return Len8((x - 1) &^ x) }

// TrailingZeros16 stands for [bits.TrailingZeros16].
func TrailingZeros16(x uint16) int { return Len16((x - 1) &^ x) }

// TrailingZeros32 stands for [bits.TrailingZeros32].
func TrailingZeros32(x uint32) int { return Len32((x - 1) &^ x) }

// TrailingZeros64 stands for [bits.TrailingZeros64].
func TrailingZeros64(x uint64) int { return Len64((x - 1) &^ x) }

// OnesCount stands for [bits.OnesCount].
func OnesCount(x uint) int { return OnesCount64(uint64(x)) }

// OnesCount8 stands for [bits.OnesCount8].
func OnesCount8(x uint8) int { return int(onesByByte(uint64(x))) }

// OnesCount16 stands for [bits.OnesCount16].
func OnesCount16(x uint16) int {
	n := onesByByte(uint64(x))
	return int(uint8(n + n>>8))
}

// OnesCount32 stands for [bits.OnesCount32].
func OnesCount32(x uint32) int {
	n := onesByByte(uint64(x))
	n += n >> 16
	return int(uint8(n + n>>8))
}

// OnesCount64 stands for [bits.OnesCount64].
func OnesCount64(x uint64) int {
	n := onesByByte(x)
	n += n >> 32
	n += n >> 16
	return int(uint8(n + n>>8))
}

// onesByByte replaces each byte of x with the number of its ones.
func onesByByte(x uint64) uint64 {
	pairs := x - x>>1&evenBits
	nibbles := pairs&evenPairs + pairs>>2&evenPairs
	return (nibbles + nibbles>>4) & evenNibbles
}
