// Package fpenv tells how this build's floating-point code behaves where Go leaves it open.
// Kernels never fuse a product with a sum, and their conversions to integers saturate.
package fpenv

import "runtime"

// Saturates says that a conversion of a float to an int, int32 or int64 gives the nearest
// value if it is out of range, and 0 for NaN.
const Saturates = runtime.GOARCH == "arm64"

// Fuses reports whether the compiler may compute x*y + z with one rounding.
func Fuses() bool {
	const x = 1 + 0x1p-30 // its square needs 61 bits
	return multiplyAdd(x, x, -(1+0x1p-29)) != 0
}

//go:noinline
func multiplyAdd(x, y, z float64) float64 { return x*y + z }
