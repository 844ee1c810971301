package random_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// Golden values must never change. Those of the generator and of Uniform, Exponential, Erlang and H2 come from
// a second implementation of the algorithm in doc.go. The others were recorded from this implementation, which
// the other tests compare with gonum.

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

func TestGoldenVariates(t *testing.T) {
	for _, v := range variates {
		s, digest := random.NewStream(1992, 7, 3), uint64(0)
		for range 2000 {
			digest = digest*31 + math.Float64bits(v.scalar(&s))
		}
		if digest != v.golden {
			t.Errorf("%v: the digest is %#x, want %#x", v.d, digest, v.golden)
		}
	}
}

func TestLanesMatchSingleStreams(t *testing.T) {
	const seed, first, number = 9, math.MaxUint64 - 2, 4
	testkit.EachISA(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for i, width := range []int{1, 2, 3, 5, 8, 9, 15, 16, 17, 31, 33, 63, 64, 65, 128, 131, 200, 8200} {
			unguarded := mem.Words
			guard := testkit.NewGuard(t, i%3 == 0)
			streams, err := random.NewStreams(width, seed, first, number)
			mem.Words = unguarded // unified code pools its scratch memory, which outlives the guard
			testkit.Must(t, err)
			alone, want := make([]random.Stream, streams.Lanes()), make([]float64, width)
			for lane := range alone {
				alone[lane] = random.NewStream(seed, first+uint64(lane), number)
			}
			active, out := guard.Mask(width), testkit.Guarded[float64](guard, width)
			for round := range len(variates) * testSize(2+100/width, 1) {
				if width > 1000 && round%testSize(3, 13) != 0 {
					continue
				}
				v := variates[round%len(variates)]
				testkit.FillMask(active, r)
				for lane := range active.Active() {
					want[lane] = v.scalar(&alone[lane])
				}
				forms := v.laneForms()
				forms[r.IntN(len(forms))](streams, active, out)
				for lane := range width {
					if !sameFloat(out[lane], want[lane]) || streams.Stream(lane) != alone[lane] {
						t.Fatalf("%v, lane %d of %d, active %t: got %v, want %v, or the streams differ", v.d, lane, width, active.Has(lane), out[lane], want[lane])
					}
				}
			}
		}
	})
}

func TestFillDrawsRowAfterRow(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, d := range []random.Distribution{random.Exponential(2), random.Erlang(20, 1), random.H2(1, 3), random.Gamma(0.5, 1), random.Constant(4)} {
			for _, width := range []int{1, 2, 3, 4, 70} {
				streams, err := random.NewStreams(width, 1, 2, 3)
				testkit.Must(t, err)
				got := make([]float64, 101*width)
				streams.Fill(d, got)
				for lane := range width {
					want := random.NewStream(1, 2+uint64(lane), 3)
					for i := lane; i < len(got); i += width {
						if x := want.Draw(d); got[i] != x {
							t.Fatalf("%v in %d lanes: variate %d is %v, want %v", d, width, i, got[i], x)
						}
					}
					if streams.Stream(lane) != want {
						t.Fatalf("%v in %d lanes: lane %d has not taken its draws", d, width, lane)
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
		for _, form := range v.laneForms() {
			// Under the race detector a sync.Pool drops items at random, so take the best of several runs.
			minAllocs := math.Inf(1)
			for try := 0; try < 20 && minAllocs > 0; try++ {
				minAllocs = testing.AllocsPerRun(1, func() { form(streams, all, out); v.scalar(&alone); alone.Draw(v.d) })
			}
			if minAllocs != 0 {
				t.Errorf("%v: %v allocations", v.d, minAllocs)
			}
		}
	}
	if n := testing.AllocsPerRun(3, func() { alone.Draw(random.Gamma(2, 3)) }); n != 0 {
		t.Errorf("a constructor makes %v allocations", n)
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
	for _, v := range variates {
		for _, form := range v.laneForms() {
			testkit.Panics(t, "active has width 4", func() { form(streams, lanes.All(4), out) })
			testkit.Panics(t, "out has width 2", func() { form(streams, all, out[:2]) })
		}
	}
	testkit.Panics(t, "out has length 2", func() { streams.Fill(random.Exponential(1), out[:2]) })
	testkit.Panics(t, "mean is -1", func() { streams.Fill(random.Exponential(-1), make([]float64, 300)) })
	testkit.Panics(t, "lane 3 is out of range", func() { streams.SetStream(3, start) })
	testkit.Panics(t, "the zero Stream", func() { streams.SetStream(0, random.Stream{}) })
	testkit.Panics(t, "an antithetic Stream", func() { streams.SetStream(0, start.Antithetic()) })
	if streams.Stream(0) != start {
		t.Error("a draw that panicked moved its stream")
	}
}
