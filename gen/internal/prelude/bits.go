package prelude

import "math/bits"

// Each mask selects every other group of bits, starting with the lowest group.
const (
	evenBits    = 0x5555555555555555
	evenPairs   = 0x3333333333333333
	evenNibbles = 0x0f0f0f0f0f0f0f0f
	evenBytes   = 0x00ff00ff00ff00ff
	evenWords   = 0x0000ffff0000ffff // groups of 16 bits
)

// RotateLeft stands for [bits.RotateLeft].
func RotateLeft(x uint, k int) uint { return uint(bits.RotateLeft64(uint64(x), k)) }

// RotateLeft8 stands for [bits.RotateLeft8].
func RotateLeft8(x uint8, k int) uint8 { return x<<(k&7) | x>>(-k&7) }

// RotateLeft16 stands for [bits.RotateLeft16].
func RotateLeft16(x uint16, k int) uint16 { return x<<(k&15) | x>>(-k&15) }

// RotateLeft32 stands for [bits.RotateLeft32].
func RotateLeft32(x uint32, k int) uint32 { return x<<(k&31) | x>>(-k&31) }

// Reverse stands for [bits.Reverse].
func Reverse(x uint) uint { return uint(Reverse64(uint64(x))) }

// Reverse8 stands for [bits.Reverse8].
func Reverse8(x uint8) uint8 { return uint8(mirrorEachByte(uint64(x))) }

// Reverse16 stands for [bits.Reverse16].
func Reverse16(x uint16) uint16 { return ReverseBytes16(uint16(mirrorEachByte(uint64(x)))) }

// Reverse32 stands for [bits.Reverse32].
func Reverse32(x uint32) uint32 { return ReverseBytes32(uint32(mirrorEachByte(uint64(x)))) }

// Reverse64 stands for [bits.Reverse64].
func Reverse64(x uint64) uint64 { return ReverseBytes64(mirrorEachByte(x)) }

// ReverseBytes stands for [bits.ReverseBytes].
func ReverseBytes(x uint) uint { return uint(ReverseBytes64(uint64(x))) }

// ReverseBytes16 stands for [bits.ReverseBytes16].
func ReverseBytes16(x uint16) uint16 { return RotateLeft16(x, 8) }

// ReverseBytes32 stands for [bits.ReverseBytes32].
func ReverseBytes32(x uint32) uint32 { return RotateLeft32(uint32(swap(uint64(x), evenBytes, 8)), 16) }

// ReverseBytes64 stands for [bits.ReverseBytes64].
func ReverseBytes64(x uint64) uint64 {
	x = swap(x, evenBytes, 8)
	x = swap(x, evenWords, 16)
	return bits.RotateLeft64(x, 32)
}

// mirrorEachByte reverses the bits within each byte of x.
func mirrorEachByte(x uint64) uint64 {
	x = swap(x, evenBits, 1)
	x = swap(x, evenPairs, 2)
	return swap(x, evenNibbles, 4)
}

// swap exchanges each group of size bits that the mask even selects with the group above it.
func swap(x, even uint64, size uint) uint64 { return x&even<<size | x>>size&even }
