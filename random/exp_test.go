package random_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/random"
)

func TestExpIsWithinAnULP(t *testing.T) {
	t.Parallel()
	for kind, next := range map[string]sampler{
		"any":              between(-750, 715),
		"-1 to 1":          between(-1, 1),
		"near 0":           func(r *rand.Rand) float64 { return math.Ldexp(r.NormFloat64(), -r.IntN(60)) },
		"near ±½ ln 2":     func(r *rand.Rand) float64 { return math.Copysign(near(math.Ln2/2)(r), r.NormFloat64()) },
		"near overflow":    near(1024 * math.Ln2),
		"near underflow":   near(-1075 * math.Ln2),
		"barely subnormal": between(-1024*math.Ln2, -1022*math.Ln2),
	} {
		checkULPs(t, kind, func(r *rand.Rand) (float64, []float64) {
			x := next(r)
			return ulps(random.Exp(x), trueExp(bigFloat(x))), []float64{x}
		})
	}
}

func TestExpSpecialCases(t *testing.T) {
	for _, size := range []float64{0, 0x1p-1074, 0x1p-60, 746, 747, 0x1p63, math.MaxFloat64, math.Inf(1), math.NaN()} {
		for _, x := range []float64{size, -size} {
			if got, want := random.Exp(x), math.Exp(x); !sameFloat(got, want) {
				t.Errorf("Exp(%v) = %v, want %v", x, got, want)
			}
		}
	}
}

func TestExpAtTheEndsOfItsRange(t *testing.T) {
	for _, end := range []float64{1024 * math.Ln2, -1075 * math.Ln2} {
		for _, x := range []float64{math.Nextafter(end, 0), end, math.Nextafter(end, 2*end)} {
			want, _ := trueExp(bigFloat(x)).Float64()
			if got := random.Exp(x); got != want {
				t.Errorf("Exp(%x) = %x, want %x", x, got, want)
			}
		}
	}
}

// argument draws a number from lo to hi, with the same bits on every machine.
func argument(s *random.Stream, lo, hi float64) float64 { return lo + float64((hi-lo)*s.Float64()) }

func TestGoldenExps(t *testing.T) {
	s, digest := random.NewStream(1, 2, 3), uint64(0)
	for range 50_000 {
		digest = digest*31 + math.Float64bits(random.Exp(argument(&s, -750, 715)))
		digest = digest*31 + math.Float64bits(random.Exp(argument(&s, -1, 1)))
	}
	if digest != 0xf6c645e370a0b3fd {
		t.Errorf("the digest is %#x", digest)
	}
}
