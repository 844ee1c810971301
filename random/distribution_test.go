package random_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

const huge, tiny = math.MaxFloat64, math.SmallestNonzeroFloat64

// sortedDraws holds test draws in increasing order: evenly spaced ones, and one at each power of two in both
// tails.
var sortedDraws = func() (xs []uint64) {
	for i := range uint64(200) {
		xs = append(xs, math.MaxUint64/200*i)
	}
	for shift := range 53 {
		xs = append(xs, 1<<63>>shift, ^(uint64(1) << 63 >> shift))
	}
	slices.Sort(xs)
	return xs
}()

// at returns the uniform of a draw, and its variate.
func (v variate) at(draw uint64) (u, x float64) {
	a, b := random.StreamWithNextDraw(draw), random.StreamWithNextDraw(draw)
	return a.Float64(), v.scalar(&b)
}

// checkForms compares Stream.Draw and the lane forms with the method of Stream, for all of sortedDraws.
func checkForms(t *testing.T, v variate) {
	t.Helper()
	streams, err := random.NewStreams(len(sortedDraws), 0, 0, 0)
	testkit.Must(t, err)
	out := make([]float64, len(sortedDraws))
	for _, form := range v.laneForms() {
		for lane, draw := range sortedDraws {
			streams.SetStream(lane, random.StreamWithNextDraw(draw))
		}
		form(streams, lanes.All(len(out)), out)
		for lane, draw := range sortedDraws {
			a, b := random.StreamWithNextDraw(draw), random.StreamWithNextDraw(draw)
			want, got := v.scalar(&a), b.Draw(v.d)
			if math.IsNaN(want) || !sameFloat(got, want) || !sameFloat(out[lane], want) || a != b || a != streams.Stream(lane) {
				t.Fatalf("%v at %#x: the method gives %v, Draw %v and a lane %v, or the streams differ", v.d, draw, want, got, out[lane])
			}
		}
	}
}

func TestAllFormsAgree(t *testing.T) {
	extremes := []variate{
		uniform(-huge/2, huge/2), uniform(0, tiny), triangular(-huge/2, 0, huge/2), triangular(0, tiny, 2*tiny),
		exponential(huge), exponential(tiny), erlang(17, tiny), erlang(32, huge), h2(huge, 1e6, 1e6), shifted(-huge, 0),
		normal(huge, huge), normal(-huge, tiny), lognormal(huge, huge), lognormal(tiny, 1e-180), lognormal(1, 1e150), lognormal(1, tiny),
		poisson(tiny), bernoulli(tiny), constant(math.Copysign(0, -1)),
		drawOnly(random.Discrete([]float64{huge, -huge, 0}, []float64{huge, huge, tiny})), drawOnly(random.Empirical([]float64{-huge, 0, 0})),
	}
	for _, shape := range []float64{tiny, 1e-20, 1e20, huge} {
		for _, scale := range []float64{tiny, huge} {
			extremes = append(extremes, weibull(shape, scale), pareto(shape, scale), gamma(shape, scale))
		}
	}
	testkit.EachISA(t, func(t *testing.T) {
		for _, v := range variates {
			checkForms(t, v.variate)
		}
		for _, v := range extremes {
			checkForms(t, v)
			if math.IsNaN(v.d.Mean()) {
				t.Errorf("%v has no mean", v.d)
			}
		}
	})
}

func TestDrawsTaken(t *testing.T) {
	for _, v := range variates {
		s := random.NewStream(5, 0, 0)
		for range 200 {
			plain := s
			fresh := random.StreamWithNextDraw(plain.Uint64())
			for range v.draws - 1 {
				plain.Uint64()
			}
			if x := v.scalar(&s); s != plain {
				t.Fatalf("%v does not take %d draws", v.d, v.draws)
			} else if v.draws == 1 && x != v.scalar(&fresh) {
				t.Fatalf("%v depends on more than its draw", v.d)
			}
		}
	}
}

// The probability above the variate of u must be u. This is far more sensitive than a goodness-of-fit test.
func TestInversion(t *testing.T) {
	for _, v := range variates {
		if v.draws > 1 || v.usesRejection {
			continue
		}
		before := math.Inf(1)
		for _, draw := range sortedDraws {
			u, x := v.at(draw)
			// The slack in x is for narrow distributions, and for underflow.
			slack := 1e-14*math.Abs(x) + 1e-300
			below, _ := v.bounds(x - slack)
			if _, upTo := v.bounds(x + slack); !math.IsInf(x, 1) && !(below < 1-u+1e-13 && upTo > 1-u-1e-13) {
				t.Errorf("%v at %v is %v, which has %v to %v below it", v.d, u, x, below, upTo)
			}
			if x > before {
				t.Errorf("%v rises from %v to %v at %v", v.d, before, x, u)
			}
			before = x
		}
	}
}

// Gonum's quantile also uses AS 241, so math.Erfc serves as an independent check.
func TestNormalTails(t *testing.T) {
	v := normal(0, 1)
	for _, draw := range sortedDraws {
		u, z := v.at(draw)
		if want := -mathext.NormalQuantile(u); math.Abs(z-want) > 2e-15*math.Abs(want) {
			t.Errorf("the variate of %v is %v, want %v", u, z, want)
		}
		if tail := math.Erfc(math.Abs(z)/math.Sqrt2) / 2; math.Abs(tail/min(u, 1-u)-1) > 1e-13 || math.Abs(z) > 8.3 {
			t.Errorf("the variate of %v is %v, whose tail is %v", u, z, tail)
		}
		if _, mirrored := v.at(^draw); mirrored != -z {
			t.Errorf("%v is mirrored as %v", z, mirrored)
		}
	}
}

func TestVariatesStayInRange(t *testing.T) {
	for _, c := range []struct {
		variate
		lo, hi float64
	}{
		{uniform(0.1, 0.3), 0.1, 0.3}, {triangular(0.1, 0.1, 0.7), 0.1, 0.7}, {triangular(-0.7, 0.1, 0.1), -0.7, 0.1},
		{shifted(0.1, 3), 0.1, huge}, {pareto(1e9, 0.1), 0.1, huge}, {gamma(0.001, 1), 0, huge},
		{poisson(39.99), 0, 120}, {poisson(1e9), 0, math.MaxInt32}, {empirical(0.1, 0.7, 1e-3, 0.3), 1e-3, 0.7},

		{constant(0.1), 0.1, 0.1}, {uniform(0.1, 0.1), 0.1, 0.1}, {triangular(0.1, 0.1, 0.1), 0.1, 0.1},
		{shifted(0.1, 0.1), 0.1, 0.1}, {normal(0.1, 0), 0.1, 0.1}, {lognormal(0.1, 0), 0.1, 0.1},
		{bernoulli(0), 0, 0}, {bernoulli(1), 1, 1}, {poisson(0), 0, 0}, {empirical(0.1), 0.1, 0.1},
		{discrete([]float64{9, 0.1, -9}, []float64{0, 3, 0}), 0.1, 0.1},
	} {
		checkForms(t, c.variate)
		for _, draw := range sortedDraws {
			if u, x := c.at(draw); x < c.lo || x > c.hi {
				t.Errorf("%v at %v is %v", c.d, u, x)
			}
		}
		if mean := c.d.Mean(); !(mean >= c.lo && mean <= c.hi) {
			t.Errorf("%v has a mean of %v", c.d, mean)
		}
	}
}

func TestMean(t *testing.T) {
	digest := uint64(0)
	for _, v := range variates {
		mean := v.d.Mean()
		if mean != v.mean && !(math.Abs(mean/v.mean-1) < 1e-13) {
			t.Errorf("%v has a mean of %v, want %v", v.d, mean, v.mean)
		}
		digest = digest*31 + math.Float64bits(mean)
	}
	if digest != 0xe3d5d32a25dd7a85 {
		t.Errorf("the digest is %#x", digest)
	}
}

func TestString(t *testing.T) {
	for want, d := range map[string]random.Distribution{
		"Constant(3)":              random.Constant(3),
		"Erlang(4, 0.5)":           random.Erlang(4, 0.5),
		"Triangular(1, 2, 4)":      random.Triangular(1, 2, 4),
		"ShiftedExponential(1, 2)": random.ShiftedExponential(1, 2),
		"Poisson(3)":               random.Poisson(3),
		"Poisson(300)":             random.Poisson(300),
		"Discrete(1 to 2)":         random.Discrete([]float64{2, 7, 1}, []float64{1, 0, 1}),
		"Resample(0.5 to 12)":      random.Resample([]float64{12, 0.5, 3}),
		"Empirical(0.5 to 12)":     random.Empirical([]float64{12, 0.5, 3}),

		"Distribution(random: Bernoulli's p is 2; use 0 to 1)": random.Bernoulli(2),
	} {
		if got := d.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTablesAreCopied(t *testing.T) {
	values, weights := []float64{1, 3, 2}, []float64{1, 1, 1}
	tables := []random.Distribution{random.Discrete(values, weights), random.Empirical(values)}
	if !slices.Equal(values, []float64{1, 3, 2}) {
		t.Errorf("the values have become %v", values)
	}
	clear(values)
	clear(weights)
	for _, d := range tables {
		if _, x := drawOnly(d).at(1 << 63); math.Abs(x-2) > 1e-9 {
			t.Errorf("the median of %v is %v", d, x)
		}
	}
}

// Each size of table takes a different path through the binary search.
func TestDiscreteFindsEachValue(t *testing.T) {
	var values, weights []float64
	for n := range uint64(40) {
		values, weights = append(values, float64(n)), append(weights, 1)
		v, step := drawOnly(random.Discrete(values, weights)), math.MaxUint64/(n+1)
		for i := range n + 1 {
			if _, x := v.at(i*step + step/2); x != float64(n-i) {
				t.Fatalf("%v gives %v for %d", v.d, x, n-i)
			}
		}
	}
}

func TestBadParameters(t *testing.T) {
	streams, err := random.NewStreams(3, 1, 0, 0)
	testkit.Must(t, err)
	all, out, start := lanes.All(3), make([]float64, 3), streams.Stream(0)
	check := func(want string, v variate) {
		t.Helper()
		if err := v.d.Err(); err == nil || !strings.Contains(err.Error(), want) || !math.IsNaN(v.d.Mean()) {
			t.Fatalf("got the error %v and the mean %v, want %q and NaN", err, v.d.Mean(), want)
		}
		alone := start
		testkit.Panics(t, want, func() { v.scalar(&alone) })
		testkit.Panics(t, want, func() { alone.Draw(v.d) })
		for _, form := range v.laneForms() {
			testkit.Panics(t, want, func() { form(streams, all, out) })
		}
		if alone != start || streams.Stream(0) != start {
			t.Fatalf("%s: a draw that panicked moved its stream", want)
		}
	}

	positive, notNegative := []float64{0, -1}, []float64{-tiny}
	for _, c := range []struct {
		message string
		bad     []float64 // beside NaN and the infinities
		with    func(x float64) variate
	}{
		{"Constant's value is %v", nil, constant},
		{"Uniform's interval is %v to 1", []float64{2}, func(x float64) variate { return uniform(x, 1) }},
		{"Uniform's interval is -1e+308 to %v", []float64{huge}, func(x float64) variate { return uniform(-1e308, x) }},
		{"Triangular's interval is %v to 1", []float64{2}, func(x float64) variate { return triangular(x, 1, 1) }},
		{"Triangular's interval is -1e+308 to %v", []float64{huge}, func(x float64) variate { return triangular(-1e308, 0, x) }},
		{"Triangular's mode is %v; use 1 to 2", []float64{0, 3}, func(x float64) variate { return triangular(1, x, 2) }},
		{"Exponential's mean is %v", positive, exponential},
		{"ShiftedExponential's minimum is %v", []float64{huge, -huge}, func(x float64) variate { return shifted(x, 1e308) }},
		{"its mean %v", []float64{0}, func(x float64) variate { return shifted(1, x) }},
		{"Erlang's mean is %v", positive, func(x float64) variate { return erlang(2, x) }},
		{"H2's mean is %v", positive, func(x float64) variate { return h2(x, 2, 2) }},
		{"H2's cv is %v; use 1 to 1000000", []float64{0.5, 2e6}, func(x float64) variate { return h2(1, x, 2) }},
		{"Normal's mean is %v", nil, func(x float64) variate { return normal(x, 1) }},
		{"Normal's sd is %v", notNegative, func(x float64) variate { return normal(0, x) }},
		{"Lognormal's mean is %v", positive, func(x float64) variate { return lognormal(x, 1) }},
		{"Lognormal's sd is %v", []float64{-1, 1e150, huge}, func(x float64) variate { return lognormal(0.5, x) }},
		{"Weibull's shape is %v", positive, func(x float64) variate { return weibull(x, 1) }},
		{"Weibull's scale is %v", positive, func(x float64) variate { return weibull(1, x) }},
		{"Gamma's shape is %v", positive, func(x float64) variate { return gamma(x, 1) }},
		{"Gamma's scale is %v", positive, func(x float64) variate { return gamma(1, x) }},
		{"Pareto's shape is %v", positive, func(x float64) variate { return pareto(x, 1) }},
		{"Pareto's minimum is %v", positive, func(x float64) variate { return pareto(1, x) }},
		{"Bernoulli's p is %v", []float64{-tiny, 1.01}, bernoulli},
		{"Poisson's mean is %v", []float64{-tiny, 1e9 + 1}, poisson},
		{"Discrete's values[1] is %v", nil, func(x float64) variate { return discrete([]float64{1, x}, []float64{1, 0}) }},
		{"Discrete's weights[0] is %v", notNegative, func(x float64) variate { return discrete([]float64{1, 2}, []float64{x, 1}) }},
		{"Empirical's samples[2] is %v", nil, func(x float64) variate { return empirical(1, 2, x) }},
	} {
		for _, x := range append([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}, c.bad...) {
			check(fmt.Sprintf(c.message, x), c.with(x))
		}
	}
	check("Erlang's k is 0", erlang(0, 1))
	check("the zero Distribution", drawOnly(random.Distribution{}))
	check("2 values and 1 weights", drawOnly(random.Discrete([]float64{1, 2}, []float64{1})))
	check("no positive weight", drawOnly(random.Discrete([]float64{1}, []float64{0})))
	check("no positive weight", drawOnly(random.Discrete(nil, nil)))
	check("no samples", drawOnly(random.Empirical(nil)))
	check("Resample has no samples", drawOnly(random.Resample(nil)))
	check("Resample's samples[1] is NaN", drawOnly(random.Resample([]float64{1, math.NaN()})))
	check("Empirical's range is", empirical(-huge, huge))
}

func TestResampleWeighsSamplesEqually(t *testing.T) {
	d, want := random.Resample([]float64{30, 1600, 20, 30, 0.5}), random.Discrete([]float64{0.5, 20, 30, 1600}, []float64{1, 1, 2, 1})
	a, b := random.NewStream(1, 2, 3), random.NewStream(1, 2, 3)
	for range 100 {
		if x, y := a.Draw(d), b.Draw(want); x != y {
			t.Fatalf("got %v, want %v", x, y)
		}
	}
	if huge := random.Resample([]float64{math.MaxFloat64, math.MaxFloat64}); d.Mean() != 336.1 || huge.Mean() != math.MaxFloat64 {
		t.Errorf("the means are %v and %v", d.Mean(), huge.Mean())
	}
}
