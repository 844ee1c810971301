package random_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lockstep/lockstep/internal/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// The golden values here come from a second implementation of the package's
// comment. They may never change.

func TestGoldenBits(t *testing.T) {
	for name, want := range map[[3]uint64][3]uint64{
		{0, 0, 0}: {0xe0b3cdaa0821775d, 0x7f2ad8d8f37cc02c, 0x48ab2bf96e4e5029},
		{1, 0, 0}: {0x986d0e8ffc6ef7da, 0x8a34c7d4c6acac40, 0xe729f05487578322},
		{0, 1, 0}: {0x344fb61ecffd9c87, 0x3ab2b52ff76ef085, 0xc25f9bbab7426ece},
		{0, 0, 1}: {0xbba466a608f02149, 0xf339d833d000df49, 0xa761b248d2cb18c7},
		{math.MaxUint64, math.MaxUint64, math.MaxUint64}: {0x83788ba5dacbfb6a, 0x8031e2b704a6fe82, 0x078425a05d5cb789},
	} {
		s := random.NewStream(name[0], name[1], name[2])
		if got := [3]uint64{s.Uint64(), s.Uint64(), s.Uint64()}; got != want {
			t.Errorf("stream %v starts with %#x, want %#x", name, got, want)
		}
	}
}

// A variate is one distribution in all its forms.
type variate struct {
	scalar func(*random.Stream) float64
	byLane func(s *random.Streams, active lanes.Mask, out []float64)
	cdf    func(float64) float64
	mean   float64
	sd     float64
}

func uniform(lo, hi float64) variate {
	return variate{
		func(s *random.Stream) float64 { return s.Uniform(lo, hi) },
		func(s *random.Streams, active lanes.Mask, out []float64) { s.Uniform(active, lo, hi, out) },
		distuv.Uniform{Min: lo, Max: hi}.CDF, (lo + hi) / 2, (hi - lo) / math.Sqrt(12),
	}
}

func exponential(mean float64) variate {
	return variate{
		func(s *random.Stream) float64 { return s.Exponential(mean) },
		func(s *random.Streams, active lanes.Mask, out []float64) { s.Exponential(active, mean, out) },
		distuv.Exponential{Rate: 1 / mean}.CDF, mean, mean,
	}
}

func erlang(k int, mean float64) variate {
	return variate{
		func(s *random.Stream) float64 { return s.Erlang(k, mean) },
		func(s *random.Streams, active lanes.Mask, out []float64) { s.Erlang(active, k, mean, out) },
		distuv.Gamma{Alpha: float64(k), Beta: float64(k) / mean}.CDF, mean, mean / math.Sqrt(float64(k)),
	}
}

func h2(mean, cv, actualCV float64) variate {
	p := (1 + math.Sqrt((actualCV*actualCV-1)/(actualCV*actualCV+1))) / 2
	return variate{
		func(s *random.Stream) float64 { return s.H2(mean, cv) },
		func(s *random.Streams, active lanes.Mask, out []float64) { s.H2(active, mean, cv, out) },
		func(x float64) float64 { return 1 - p*math.Exp(-2*p*x/mean) - (1-p)*math.Exp(-2*(1-p)*x/mean) },
		mean, mean * actualCV,
	}
}

var variates = []struct {
	name string
	variate
	golden uint64 // see TestGoldenVariates
}{
	{"Uniform(0, 1)", uniform(0, 1), 0xf3449f423ff77920},
	{"Uniform(-3, 7.5)", uniform(-3, 7.5), 0xb379648510571ad8},
	{"Exponential(2.5)", exponential(2.5), 0xaabc31e806c3bf81},
	{"Erlang(1, 3)", erlang(1, 3), 0x97e2aeaa95cd0833},
	{"Erlang(4, 1)", erlang(4, 1), 0xec92ff9ba643bb3c},
	{"Erlang(16, 0.1)", erlang(16, 0.1), 0x4ad157b06ddc0e8f},
	{"Erlang(37, 7)", erlang(37, 7), 0x5d8e237af425a2ae},
	{"H2(1, 0)", h2(1, 0, 2), 0x7452b64992a7c7e8},
	{"H2(4, 1)", h2(4, 1, 1), 0x715faf14ac39fd1d},
	{"H2(0.3, 5)", h2(0.3, 5, 5), 0x5a7b17e4f3f85dcf},
}

func TestGoldenVariates(t *testing.T) {
	for _, v := range variates {
		s, digest := random.NewStream(1992, 7, 3), uint64(0)
		for range 2000 {
			digest = digest*31 + math.Float64bits(v.scalar(&s))
		}
		if digest != v.golden {
			t.Errorf("%s: the digest is %#x, want %#x", v.name, digest, v.golden)
		}
	}
}

func TestLanesDrawWhatStreamsDo(t *testing.T) {
	const seed, first, number = 9, math.MaxUint64 - 2, 4
	testkit.EachISA(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for i, width := range []int{1, 2, 3, 5, 8, 9, 15, 16, 17, 31, 33, 63, 64, 65, 128, 131, 200, 8200} {
			guard := testkit.NewGuard(t, i%3 == 0)
			streams, err := random.NewStreams(width, seed, first, number)
			testkit.Must(t, err)
			alone, want := make([]random.Stream, streams.Lanes()), make([]float64, width)
			for lane := range alone {
				alone[lane] = random.NewStream(seed, first+uint64(lane), number)
			}
			active, out := guard.Mask(width), testkit.Guarded[float64](guard, width)
			for round := range len(variates) * (1 + 200/width) {
				v := variates[round%len(variates)]
				testkit.FillMask(active, r)
				for lane := range active.Lanes() {
					want[lane] = v.scalar(&alone[lane])
				}
				v.byLane(streams, active, out)
				for lane := range width {
					if out[lane] != want[lane] || streams.Stream(lane) != alone[lane] {
						t.Fatalf("%s, lane %d of %d, active %t: got %v, want %v, or the streams differ", v.name, lane, width, active.Has(lane), out[lane], want[lane])
					}
				}
			}
		}
	})
}

func TestDrawsDoNotAllocate(t *testing.T) {
	streams, err := random.NewStreams(70, 1, 0, 0)
	testkit.Must(t, err)
	all, out, alone := lanes.All(70), make([]float64, 70), streams.Stream(0)
	for _, v := range variates {
		if n := testing.AllocsPerRun(3, func() { v.byLane(streams, all, out); v.scalar(&alone) }); n != 0 {
			t.Errorf("%s: %v allocations", v.name, n)
		}
	}
}

func TestBadArguments(t *testing.T) {
	for _, width := range []int{-1, 0, 1<<16 + 1} {
		if _, err := random.NewStreams(width, 0, 0, 0); err == nil {
			t.Errorf("a width of %d is accepted", width)
		}
	}
	streams, err := random.NewStreams(3, 1, 0, 0)
	testkit.Must(t, err)
	all, out, start := lanes.All(3), make([]float64, 3), streams.Stream(0)
	alone, nan, inf := start, math.NaN(), math.Inf(1)
	for want, v := range map[string]variate{
		"interval is 2 to 1":          uniform(2, 1),
		"interval is 0 to +Inf":       uniform(0, inf),
		"interval is NaN to 1":        uniform(nan, 1),
		"Exponential's mean is 0":     exponential(0),
		"Exponential's mean is NaN":   exponential(nan),
		"Erlang's mean is +Inf":       erlang(2, inf),
		"Erlang's k is 0":             erlang(0, 1),
		"H2's mean is -1":             h2(-1, 2, 2),
		"H2's cv is 0.5; use 1 to 10": h2(1, 0.5, 2),
		"H2's cv is NaN":              h2(1, nan, 2),
	} {
		testkit.Panics(t, want, func() { v.scalar(&alone) })
		testkit.Panics(t, want, func() { v.byLane(streams, all, out) })
	}
	for _, v := range variates {
		testkit.Panics(t, "active has width 4", func() { v.byLane(streams, lanes.All(4), out) })
		testkit.Panics(t, "out has width 2", func() { v.byLane(streams, all, out[:2]) })
	}
	testkit.Panics(t, "lane 3 is out of range", func() { streams.SetStream(3, start) })
	testkit.Panics(t, "the zero Stream", func() { streams.SetStream(0, random.Stream{}) })
	testkit.Panics(t, "an antithetic Stream", func() { streams.SetStream(0, start.Antithetic()) })
	if alone != start || streams.Stream(0) != start {
		t.Error("a draw that panicked moved its stream")
	}
}
