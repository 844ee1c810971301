package random

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// IntN returns a whole number from 0 to n-1. It panics unless n is 1 or more.
//
// It takes exactly one draw for any n, with no rejection. The probability of each
// number is 1/n to within one part in 2³². Where a stream gives k, its antithetic
// stream gives n-1-k.
func (s *Stream) IntN(n int) int {
	if n < 1 {
		panicBadN(n)
	}
	// The complements make the result fall as the draw rises, as every variate does.
	extraBits := ^(s.s1 ^ s.flip) // read before Uint64 changes the state
	x, size := ^s.Uint64(), uint64(n)
	k := scaleSmall(x, uint32(size))
	if intrinsic.Seldom(size > math.MaxUint32) {
		// 2⁶⁴ draws cannot be divided evenly enough among this many results. The draw is extended to 128 bits
		// with a word of the state on which it does not depend.
		k = mulAddHigh(x, size, mulAddHigh(extraBits, size, size/2))
	}
	return int(k)
}

// scaleSmall is mulAddHigh(x, n, n/2), computed with two 32-bit by 32-bit products, the widest that AVX2 and
// NEON have.
func scaleSmall(x uint64, n uint32) uint64 {
	low := (x&math.MaxUint32)*uint64(n) + uint64(n/2)
	return ((x>>32)*uint64(n) + low>>32) >> 32
}

// mulAddHigh returns the high 64 bits of x*y + z.
func mulAddHigh(x, y, z uint64) uint64 {
	high, low := bits.Mul64(x, y)
	_, carry := bits.Add64(low, z, 0)
	return high + carry
}

//go:noinline
func panicBadN(n int) {
	panic(fmt.Sprintf("random: IntN's n is %d; use 1 or more", n))
}
