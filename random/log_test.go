package random_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/random"
)

func TestLogIsWithinAnULP(t *testing.T) {
	t.Parallel()
	for kind, next := range positives {
		checkULPs(t, kind, func(r *rand.Rand) (float64, []float64) {
			x := next(r)
			return ulps(random.Log(x), trueLog(x)), []float64{x}
		})
	}
}

func TestLogSpecialCases(t *testing.T) {
	inf := math.Inf(1)
	for x, want := range map[float64]float64{1: 0, 2: math.Ln2, 0: -inf, inf: inf, 0x1p-1074: -1074 * math.Ln2} {
		if got := random.Log(x); math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("Log(%v) = %v, want %v", x, got, want)
		}
	}
	for _, x := range []float64{-1, -0x1p-1074, -inf, math.NaN()} {
		if got := random.Log(x); !math.IsNaN(got) {
			t.Errorf("Log(%v) = %v, want NaN", x, got)
		}
	}
}

func TestGoldenLogs(t *testing.T) {
	s, digest := random.NewStream(1, 2, 3), uint64(0)
	for range 20_000 {
		x := math.Float64frombits(1 + s.Uint64()%math.Float64bits(math.MaxFloat64))
		digest = digest*31 + math.Float64bits(random.Log(x))
	}
	if digest != 0x3f70e88b010d9602 {
		t.Errorf("the digest is %#x", digest)
	}
}
