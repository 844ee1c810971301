package prelude

import "math"

// From 2⁵² to 2⁵³ the floats are the integers, so the low bits of 2⁵²+n are n.
// That converts small integers in two quick steps on every ISA.
const (
	anchor     = 1 << fractionBits
	anchorBits = (exponentBias + fractionBits) << fractionBits
)

// toFloat returns float64(n).
func toFloat(n uint32) float64 { return math.Float64frombits(anchorBits|uint64(n)) - anchor }

// nearestFloat returns float64(n), which may be rounded.
func nearestFloat(n uint64) float64 {
	return float64(toFloat(uint32(n>>32))*0x1p32) + toFloat(uint32(n))
}

// toUint32 returns uint32(x) for a whole x that fits.
func toUint32(x float64) uint32 { return uint32(math.Float64bits(x + anchor)) }
