package random

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/lockstep/lockstep/internal/numeric/fmath"
	"github.com/lockstep/lockstep/internal/numeric/streamkey"
)

// A Stream is one sequence of random numbers. A copy carries on from the same
// point by itself. The zero Stream is not random: use [NewStream]. Package sim
// seeds the streams in a model.
type Stream struct {
	s0, s1, s2, s3 uint64 // first, where package sim writes a streamkey.Key
	flip           uint64 // all ones in an antithetic stream, and otherwise 0
}

var _ rand.Source = (*Stream)(nil)

// NewStream returns the start of the stream with the given name.
func NewStream(seed, replication, number uint64) Stream {
	s := streamkey.New(seed, replication, number)
	return Stream{s0: s[0], s1: s[1], s2: s[2], s3: s[3]}
}

// Antithetic returns the stream that carries on from the same point with the
// complement of each Uint64, so that each uniform u becomes exactly 1-u. The
// antithetic stream of that one is s again.
func (s Stream) Antithetic() Stream {
	s.flip = ^s.flip
	return s
}

// Uint64 returns the next 64 random bits. It makes a *Stream a [rand.Source].
func (s *Stream) Uint64() uint64 {
	var x uint64
	x, s.s0, s.s1, s.s2, s.s3 = next(s.s0, s.s1, s.s2, s.s3)
	return x ^ s.flip
}

// next is a step of xoshiro256++. It returns the output, and then the new state.
func next(s0, s1, s2, s3 uint64) (_, _, _, _, _ uint64) {
	a, b := s2^s0, s3^s1
	return bits.RotateLeft64(s0+s3, 23) + s0, s0 ^ b, s1 ^ a, a ^ s1<<17, bits.RotateLeft64(b, 45)
}

// Float64 returns a uniform number that is greater than 0 and less than 1. It is
// the u of the package's comment, so Uniform(0, 1) is 1 minus it.
func (s *Stream) Float64() float64 {
	return uniformOf(s.Uint64())
}

func uniformOf(x uint64) float64 {
	return math.Float64frombits(x>>(64-fmath.FractionBits)|fmath.OneBits) - (1 - 0x1p-53)
}
