package random_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
)

// fittingInt returns the sizes that this machine's int can hold.
func fittingInt(sizes ...int64) (fit []int) {
	for _, n := range sizes {
		if n <= math.MaxInt {
			fit = append(fit, int(n))
		}
	}
	return fit
}

var edgeSizes = fittingInt(1, 2, 3, 6, 1000, 1<<31-1, 1<<31, 1<<32-1, 1<<32, 1<<32+1, 1<<53+1, 3<<61, math.MaxInt64)

// The values come from a second implementation of the algorithm in doc.go.
func TestGoldenIntN(t *testing.T) {
	for n, want := range map[int64]uint64{
		6:             0x0f601757ed84dd04,
		1<<31 - 1:     0xc049b552ef9e7252,
		1<<32 - 1:     0xa1fe2ff42a929b3a,
		1 << 32:       0x159bafe1104e5db3,
		3 << 61:       0x87bdcd2194115ba6,
		math.MaxInt64: 0x4cc87d3bf7ea9ae8,
	} {
		if n > math.MaxInt {
			continue
		}
		s, digest := random.NewStream(1992, 7, 3), uint64(0)
		for range 2000 {
			digest = digest*31 + uint64(s.IntN(int(n)))
		}
		if digest != want {
			t.Errorf("n = %d: the digest is %#x, want %#x", n, digest, want)
		}
	}
}

func TestIntNTakesOneDrawAndIsDecreasing(t *testing.T) {
	for _, n := range edgeSizes {
		s := random.NewStream(1, 2, uint64(n))
		twin := s
		for range 1000 {
			// The draws x and x+1 bound the result from above and from below.
			k, x := s.IntN(n), twin.Uint64()
			scale := func(extra int64) int64 {
				z := new(big.Int).SetUint64(^x)
				return z.Add(z, big.NewInt(extra)).Mul(z, big.NewInt(int64(n))).Rsh(z, 64).Int64()
			}
			if k >= n || int64(k) < scale(0) || int64(k) > scale(1) || s != twin {
				t.Fatalf("n = %d: the draw %#x gives %d, want %d to %d, or the stream is out of step", n, x, k, scale(0), scale(1))
			}
		}
	}
}

func TestIntNIsMirrored(t *testing.T) {
	for _, n := range edgeSizes {
		s := random.NewStream(3, 4, uint64(n))
		mirror := s.Antithetic()
		for range 1000 {
			if a, b := s.IntN(n), mirror.IntN(n); b != n-1-a {
				t.Fatalf("n = %d: %d is mirrored as %d", n, a, b)
			}
		}
	}
}

// With 64 bits alone, 3<<61 would give the remainders modulo 3 in the ratio 3:3:2.
func TestIntNIsUniform(t *testing.T) {
	t.Parallel()
	const cells = 12
	for _, n := range fittingInt(cells, 1200, 3<<29, 3<<30, 3<<32, 3<<52, 3<<61) {
		s, high, low := random.NewStream(5, 6, uint64(n)), make([]float64, cells), make([]float64, cells)
		for range testSize(100_000, 10_000) {
			k := s.IntN(n)
			high[k/(n/cells)]++
			low[k%cells]++
		}
		checkUniform(t, fmt.Sprintf("the quotients of IntN(%d)", n), high)
		checkUniform(t, fmt.Sprintf("the remainders of IntN(%d)", n), low)
	}
}

func TestIntNRejectsAnEmptyRange(t *testing.T) {
	s := random.NewStream(1, 2, 3)
	start := s
	for _, n := range []int{0, -1, math.MinInt} {
		testkit.Panics(t, fmt.Sprintf("random: IntN's n is %d; use 1 or more", n), func() { s.IntN(n) })
	}
	if s != start {
		t.Error("a draw that panicked moved its stream")
	}
}
