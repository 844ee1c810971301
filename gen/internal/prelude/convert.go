package prelude

import "math"

// The floats from 2⁵² to 2⁵³ are exactly the integers, so the low bits of the float 2⁵²+n are n. That
// converts small integers in two fast operations on every ISA.
const (
	twoTo52     = 1 << fractionBits
	twoTo52Bits = (exponentBias + fractionBits) << fractionBits
)

// toFloat returns float64(n).
func toFloat(n uint32) float64 { return math.Float64frombits(twoTo52Bits|uint64(n)) - twoTo52 }

// nearestFloat returns float64(n), which may be rounded.
func nearestFloat(n uint64) float64 {
	return float64(toFloat(uint32(n>>32))*0x1p32) + toFloat(uint32(n))
}

// toUint32 returns uint32(x) for a whole x that fits.
func toUint32(x float64) uint32 { return uint32(math.Float64bits(x + twoTo52)) }
