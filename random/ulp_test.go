package random_test

import (
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

var ulpSamples = flag.Int("samples", 3000, "how many arguments of each kind to try Log, Exp and Pow on")

func bigFloat(x float64) *big.Float { return new(big.Float).SetPrec(128).SetFloat64(x) }

// logSeries returns ln m as 2 atanh((m-1)/(m+1)), to 128 bits for m from ½ to 2.
func logSeries(m float64) *big.Float {
	s := bigFloat(0).Quo(bigFloat(m-1), bigFloat(0).Add(bigFloat(m), bigFloat(1)))
	z, sum := bigFloat(0).Mul(s, s), bigFloat(0)
	for odd := 83.0; odd > 0; odd -= 2 {
		sum.Mul(sum, z).Add(sum, bigFloat(0).Quo(bigFloat(2), bigFloat(odd)))
	}
	return sum.Mul(sum, s)
}

var ln2 = logSeries(2)

func trueLog(x float64) *big.Float {
	m, e := math.Frexp(x)
	if m < 0.75 {
		m, e = 2*m, e-1
	}
	log := bigFloat(float64(e))
	return log.Mul(log, ln2).Add(log, logSeries(m))
}

// trueExp takes whole powers of two out of eˣ, and sums Taylor's series for the rest.
func trueExp(x *big.Float) *big.Float {
	k, _ := bigFloat(0).Quo(x, ln2).Int64()
	r := bigFloat(0).Sub(x, bigFloat(0).Mul(bigFloat(float64(k)), ln2))
	sum := bigFloat(1)
	for n := 28.0; n > 0; n-- {
		sum.Mul(sum, r).Quo(sum, bigFloat(n)).Add(sum, bigFloat(1))
	}
	return sum.SetMantExp(sum, int(k))
}

// ulps returns how many ulps got is from want. All subnormals have the same
// ulp, and an infinity is correct only if want rounds to it.
func ulps(got float64, want *big.Float) float64 {
	if nearest, _ := want.Float64(); math.IsInf(got, 0) && got == nearest {
		return 0
	}
	difference := bigFloat(0).Sub(bigFloat(got), want)
	n, _ := difference.SetMantExp(difference, min(53-want.MantExp(nil), 1074)).Float64()
	return math.Abs(n)
}

// checkULPs fails if any trial finds an error of 1 ulp or more. A trial draws
// arguments of one kind, and returns them with the error there.
func checkULPs(t *testing.T, kind string, trial func(*rand.Rand) (err float64, at []float64)) {
	t.Helper()
	trials := *ulpSamples
	if testing.Short() {
		trials /= 10
	}
	r := rand.New(rand.NewPCG(1, 2))
	worst, worstAt := 0.0, []float64(nil)
	for range trials {
		if err, at := trial(r); err > worst {
			worst, worstAt = err, at
		}
	}
	t.Logf("%s: %.3f ulp at %x", kind, worst, worstAt)
	if worst >= 1 {
		t.Fail()
	}
}

// A sampler draws arguments of one kind.
type sampler func(*rand.Rand) float64

func anyPositive(r *rand.Rand) float64 {
	return math.Float64frombits(1 + r.Uint64N(math.Float64bits(math.MaxFloat64)))
}

func subnormal(r *rand.Rand) float64 { return math.Float64frombits(1 + r.Uint64N(1<<52)>>r.IntN(52)) }

func between(lo, hi float64) sampler {
	return func(r *rand.Rand) float64 { return lo + (hi-lo)*r.Float64() }
}

func near(x float64) sampler {
	return func(r *rand.Rand) float64 { return x * (1 + math.Ldexp(r.NormFloat64(), -4-r.IntN(48))) }
}

// positives are the kinds of argument that strain a logarithm.
var positives = map[string]sampler{
	"any":       anyPositive,
	"subnormal": subnormal,
	"½ to 2":    between(0.5, 2),
	"near 1":    near(1),
	"near √½":   near(math.Sqrt2 / 2),
	"near √2":   near(math.Sqrt2),
}

// sameFloat tells the two zeros apart, but not two NaNs.
func sameFloat(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}
