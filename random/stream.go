// Package random gives each replication of a simulation its own streams of
// random numbers, one at a time or by lane.
//
// A stream is named by a seed, a replication and a stream number. Its numbers
// depend on those three alone: a [Stream] and a lane of [Streams] give the same
// bits, on every machine, and will in every later release. They are not fit for
// cryptography.
//
// # Algorithm
//
// Integers are 64 bits wide, unsigned, and wrap. Every floating-point operation
// is rounded to float64 by itself, never fused.
//
// The key. The state s starts as (seed, replication, number, γ), where
// γ = 0x9e3779b97f4a7c15. For i from 0 to 11,
//
//	s[(i+1) mod 4] += mix(s[i mod 4] + (i+1)·γ)
//
// where mix is the finalizer of SplitMix64:
//
//	z = (z ^ z>>30) · 0xbf58476d1ce4e5b9
//	z = (z ^ z>>27) · 0x94d049bb133111eb
//	return z ^ z>>31
//
// Each step can be undone, so different names give different states, and no name
// gives the state of all zeros.
//
// The generator is Blackman and Vigna's xoshiro256++, of period 2²⁵⁶-1. One draw
// returns rotl(s[0]+s[3], 23) + s[0], and then does
//
//	t = s[1] << 17
//	s[2] ^= s[0];  s[3] ^= s[1];  s[1] ^= s[2];  s[0] ^= s[3]
//	s[2] ^= t;     s[3] = rotl(s[3], 45)
//
// A uniform u is (x>>12 + ½) / 2⁵² for one draw x. It is exact, lies in the open
// interval (0, 1), and 1-u is as likely as u.
//
// The variates, in which ln is [Log]:
//
//	                   draws  value
//	Uniform(lo, hi)    1      hi - (hi-lo)·u
//	Exponential(mean)  1      -mean · ln u
//	Erlang(k, mean)    k      -(mean/k) · (ln p₁ + ln p₂ + …)
//	H2(mean, cv)       2      -m · ln u₂
//
// For Erlang, p₁ is the product of the first 16 uniforms, p₂ of the next 16, and
// so on; sums and products go from left to right. For H2, with c = cv·cv,
//
//	r = √((c-1) / (c+1))
//	q = 1 / ((c+1) · (1+r))
//	m = mean / (2·q) if u₁ < q, and mean / (1+r) if not.
package random

//go:generate go tool unify -library

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/lockstep/lockstep/internal/fmath"
)

// A Stream is one sequence of random numbers. A copy carries on from the same
// point by itself. The zero Stream is not random: use [NewStream].
type Stream struct {
	s0, s1, s2, s3 uint64
	flip           uint64 // all ones in an antithetic stream, and otherwise 0
}

var _ rand.Source = (*Stream)(nil)

const (
	gamma    = 0x9e3779b97f4a7c15
	keySteps = 12
)

// NewStream returns the start of the stream with the given name.
func NewStream(seed, replication, number uint64) Stream {
	s := [4]uint64{seed, replication, number, gamma}
	for i := range uint64(keySteps) {
		s[(i+1)%4] += mix(s[i%4] + (i+1)*gamma)
	}
	return Stream{s0: s[0], s1: s[1], s2: s[2], s3: s[3]}
}

// Antithetic returns the stream that carries on from the same point with the
// complement of each Uint64, so that each uniform u becomes exactly 1-u. The
// antithetic stream of that one is s again.
func (s Stream) Antithetic() Stream {
	s.flip = ^s.flip
	return s
}

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns the next 64 random bits. It makes a *Stream a [rand.Source].
func (s *Stream) Uint64() uint64 {
	x := bits.RotateLeft64(s.s0+s.s3, 23) + s.s0
	a, b := s.s2^s.s0, s.s3^s.s1
	// Field by field, so that unified code need not store flip.
	s.s0, s.s1, s.s2, s.s3 = s.s0^b, s.s1^a, a^s.s1<<17, bits.RotateLeft64(b, 45)
	return x ^ s.flip
}

// Float64 returns a uniform number that is greater than 0 and less than 1. It is
// the u of the package's comment, so Uniform(0, 1) is 1 minus it.
func (s *Stream) Float64() float64 {
	return math.Float64frombits(s.Uint64()>>(64-fmath.FractionBits)|fmath.OneBits) - (1 - 0x1p-53)
}
