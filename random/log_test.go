package random_test

import (
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/random"
)

var logSamples = flag.Int("logs", 3000, "how many arguments of each kind to try Log on")

func exact(x float64) *big.Float { return new(big.Float).SetPrec(128).SetFloat64(x) }

// series returns ln m as 2 atanh((m-1)/(m+1)), to 128 bits for m from ½ to 2.
func series(m float64) *big.Float {
	s := exact(0).Quo(exact(m-1), exact(0).Add(exact(m), exact(1)))
	z, sum := exact(0).Mul(s, s), exact(0)
	for odd := 83.0; odd > 0; odd -= 2 {
		sum.Mul(sum, z).Add(sum, exact(0).Quo(exact(2), exact(odd)))
	}
	return sum.Mul(sum, s)
}

var ln2 = series(2)

// logError returns how many ulps Log(x) is from the true value.
func logError(x float64) float64 {
	m, e := math.Frexp(x)
	if m < 0.75 {
		m, e = 2*m, e-1
	}
	want := exact(float64(e))
	want.Mul(want, ln2).Add(want, series(m))
	difference := exact(0).Sub(exact(random.Log(x)), want)
	ulps, _ := difference.SetMantExp(difference, 53-want.MantExp(nil)).Float64()
	return math.Abs(ulps)
}

func TestLogIsWithinAnULP(t *testing.T) {
	var r *rand.Rand // seeded for each kind, as a map has no order
	near := func(x float64) float64 { return x * (1 + math.Ldexp(r.NormFloat64(), -4-r.IntN(48))) }
	for name, next := range map[string]func() float64{
		"any":       func() float64 { return math.Float64frombits(1 + r.Uint64N(math.Float64bits(math.MaxFloat64))) },
		"subnormal": func() float64 { return math.Float64frombits(1 + r.Uint64N(1<<52)>>r.IntN(52)) },
		"½ to 2":    func() float64 { return 0.5 + 1.5*r.Float64() },
		"near 1":    func() float64 { return near(1) },
		"near √½":   func() float64 { return near(math.Sqrt2 / 2) },
		"near √2":   func() float64 { return near(math.Sqrt2) },
	} {
		r = rand.New(rand.NewPCG(1, 2))
		worst, at := 0.0, 0.0
		for range *logSamples {
			x := next()
			if e := logError(x); e > worst {
				worst, at = e, x
			}
		}
		if t.Logf("%s: %.3f ulp at %x", name, worst, at); worst >= 1 {
			t.Fail()
		}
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
