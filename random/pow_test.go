package random_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/random"
)

func TestPowIsWithinAnULP(t *testing.T) {
	t.Parallel()
	// The exponent is chosen to give a result in range, as most exponents would overflow or underflow. Half of
	// the results lie around the smallest normal number, where the logarithm's error matters most and a
	// subnormal is rounded twice.
	logsOfResults := []sampler{between(-750, 715), between(-710, -700)}
	for kind, next := range positives {
		checkULPs(t, kind, func(r *rand.Rand) (float64, []float64) {
			x, y := next(r), logsOfResults[r.IntN(2)](r)
			if x != 1 {
				y /= random.Log(x)
			}
			want := trueExp(bigFloat(0).Mul(bigFloat(y), trueLog(x)))
			return ulps(random.Pow(x, y), want), []float64{x, y}
		})
	}
}

func checkPow(t *testing.T, x, y, want float64) {
	t.Helper()
	if got := random.Pow(x, y); !sameFloat(got, want) {
		t.Fatalf("Pow(%v, %v) = %v, want %v", x, y, got, want)
	}
}

func TestPowIsExactForIntegers(t *testing.T) {
	for x := -1000.0; x <= 1000; x++ {
		power := bigFloat(x)
		for n := 1.0; n <= 53; n++ {
			want, accuracy := power.Float64()
			if accuracy != big.Exact {
				break
			}
			checkPow(t, x, n, want)
			power.Mul(power, bigFloat(x))
		}
	}
}

func TestPowIsExactForPowersOfTwo(t *testing.T) {
	for n := -1080; n <= 1030; n++ {
		want := math.Ldexp(1, n)
		checkPow(t, 2, float64(n), want)
		checkPow(t, 0.25, float64(-n)/2, want)
		checkPow(t, want, -1, 1/want)
	}
}

func TestPowIsExactForSquaresAndRoots(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range *ulpSamples {
		x := math.Ldexp(float64(r.IntN(1<<26)), r.IntN(1000)-537)
		checkPow(t, x, 2, x*x)
		checkPow(t, x*x, 0.5, x)
	}
}

func TestFirstPowerIsTheBase(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range *ulpSamples {
		for _, x := range []float64{anyPositive(r), -anyPositive(r), subnormal(r), near(math.Sqrt2)(r)} {
			checkPow(t, x, 1, x)
		}
	}
}

func TestPowSpecialCases(t *testing.T) {
	var values []float64
	for _, size := range []float64{
		0, 0x1p-1074, 0x1p-1022, 0.5, 1 - 0x1p-53, 1, 1 + 0x1p-52, 2, 2.5, 3, 5001,
		0x1p52 - 0.5, 0x1p52 + 1, 0x1p53 - 1, 0x1p53, 0x1p63, 0x1p64, math.MaxFloat64, math.Inf(1), math.NaN(),
	} {
		values = append(values, size, -size)
	}
	for _, x := range values {
		for _, y := range values {
			got, want := random.Pow(x, y), math.Pow(x, y)
			if want == 0 || math.IsInf(want, 0) || math.IsNaN(want) || math.Abs(x) == 1 || y == 0 || y == 1 {
				checkPow(t, x, y, want)
			} else if !(got/want > 0.5 && got/want < 2) { // math.Pow is far from exact here
				t.Errorf("Pow(%v, %v) = %v, want about %v", x, y, got, want)
			}
		}
	}
}

func TestGoldenPows(t *testing.T) {
	s, digest := random.NewStream(1, 2, 3), uint64(0)
	add := func(x, y float64) { digest = digest*31 + math.Float64bits(random.Pow(x, y)) }
	for range 50_000 {
		add(math.Float64frombits(1+s.Uint64()%math.Float64bits(math.MaxFloat64)), argument(&s, -1.1, 1.1))
		add(argument(&s, 0.5, 2), argument(&s, -2000, 2000))
		add(argument(&s, -10, 10), math.Floor(argument(&s, -30, 30)))
	}
	if digest != 0x421d94563e39dc22 {
		t.Errorf("the digest is %#x", digest)
	}
}
