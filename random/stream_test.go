package random

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/numeric/streamkey"
)

// Undoing the key's steps gives the name back, which shows that no two names share a state.
func TestKeyIsInvertible(t *testing.T) {
	undo := func(stream Stream) [4]uint64 {
		s := [4]uint64{stream.s0, stream.s1, stream.s2, stream.s3}
		for i := uint64(streamkey.Steps); i > 0; i-- {
			s[i%4] -= streamkey.Mix(s[(i-1)%4] + i*streamkey.Gamma)
		}
		return s
	}
	if got := undo(NewStream(3, 5, 7)); got != [4]uint64{3, 5, 7, streamkey.Gamma} {
		t.Errorf("the name comes back as %v", got)
	}
	if undo(Stream{})[3] == streamkey.Gamma {
		t.Error("there is a name for the state of all zeros")
	}
}

func TestUniformsAvoidBothEnds(t *testing.T) {
	for _, c := range []struct {
		state Stream // s3 alone decides the next draw
		want  float64
	}{{Stream{s1: 1}, 0x1p-53}, {Stream{s3: math.MaxUint64}, 1 - 0x1p-53}} {
		if s := c.state; s.Float64() != c.want {
			t.Errorf("%v does not draw %v", c.state, c.want)
		}
		if x := c.state.Exponential(1); x <= 0 || x > 37 {
			t.Errorf("the exponential variate of %v is %v", c.want, x)
		}
	}
}

func TestIntNReachesBothEnds(t *testing.T) {
	for _, n := range []int{1, 2, 7, math.MaxInt32, math.MaxInt} {
		minDraw, maxDraw := Stream{s2: 1}, Stream{s1: math.MaxUint64, s3: math.MaxUint64}
		if high, low := minDraw.IntN(n), maxDraw.IntN(n); high != n-1 || low != 0 {
			t.Errorf("n = %d: the ends are %d and %d", n, low, high)
		}
	}
}

func TestAntitheticStreamMirrors(t *testing.T) {
	s := NewStream(1, 2, 3)
	s.Uint64()
	mirror := s.Antithetic()
	for range 1000 {
		if x, y := s.Uint64(), mirror.Uint64(); y != ^x {
			t.Fatalf("%#x is mirrored as %#x", x, y)
		}
		if u, v := s.Float64(), mirror.Float64(); v != 1-u {
			t.Fatalf("%v is mirrored as %v", u, v)
		}
	}
	if mirror.Antithetic() != s {
		t.Error("mirroring twice does not give the stream back")
	}
}
