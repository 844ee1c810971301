package random

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/lockstep/lockstep/internal/numeric/fmath"
	"github.com/lockstep/lockstep/internal/numeric/streamkey"
)

// A Stream is one sequence of random numbers. A copy continues independently from the same point. The zero
// Stream is not random: use [NewStream]. Package sim seeds the streams in a model.
type Stream struct {
	// Do not rename these fields: their names enter the digest of a model that points to a Stream, and result
	// files record that digest.
	s0, s1, s2, s3 uint64 // must come first, because package sim writes a streamkey.Key here
	// flip is XORed into each draw: all ones in an antithetic stream, and otherwise 0. But while a model's kernel
	// gives the stream a variate buffer, flip is a cursor and the state is in the buffer: see package variates.
	flip uint64
}

var _ rand.Source = (*Stream)(nil)

// NewStream returns the stream with the given seed, replication and stream number, at its start.
func NewStream(seed, replication, number uint64) Stream {
	s := streamkey.New(seed, replication, number)
	return Stream{s0: s[0], s1: s[1], s2: s[2], s3: s[3]}
}

// Antithetic returns a stream that continues from the same point as s but complements each Uint64, so that
// each uniform u becomes exactly 1-u. Calling Antithetic on the result gives s again.
func (s Stream) Antithetic() Stream {
	s.flip = ^s.flip
	return s
}

// Uint64 returns the next 64 random bits. It makes a *Stream a [rand.Source].
func (s *Stream) Uint64() uint64 {
	var x uint64
	x, s.s0, s.s1, s.s2, s.s3 = xoshiroStep(s.s0, s.s1, s.s2, s.s3)
	return x ^ s.flip
}

// xoshiroStep is a step of xoshiro256++. It returns the output, and then the new state.
func xoshiroStep(s0, s1, s2, s3 uint64) (_, _, _, _, _ uint64) {
	a, b := s2^s0, s3^s1
	return bits.RotateLeft64(s0+s3, 23) + s0, s0 ^ b, s1 ^ a, a ^ s1<<17, bits.RotateLeft64(b, 45)
}

// Float64 returns a uniform number that is greater than 0 and less than 1. It is the u of the package
// documentation, so Uniform(0, 1) gives 1 minus this number.
func (s *Stream) Float64() float64 {
	return uniformOf(s.Uint64())
}

// uniformOf converts the draw x to a uniform. It builds a number in [1, 2) from the high 52 bits of x, and
// shifts that into (0, 1).
func uniformOf(x uint64) float64 {
	return math.Float64frombits(x>>(64-fmath.FractionBits)|fmath.OneBits) - (1 - 0x1p-53)
}
