package suite

import (
	"math"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestHistogramAgainstSorting(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.OneOf(rapid.Float64Range(0.001, 1e6), rapid.Float64Range(-100, -0.1), rapid.SampledFrom([]float64{0, 1, 20})), 1, 60).Draw(t, "values")
		var h sim.Histogram
		atMost20 := 0
		for _, x := range values {
			h.Add(x)
			if x <= 20 {
				atMost20++
			}
		}
		slices.Sort(values)
		p, n := rapid.Float64Range(0, 1).Draw(t, "p"), float64(len(values))
		if got, want := h.Quantile(p), values[max(int(math.Ceil(p*n))-1, 0)]; math.Abs(got-want) > math.Abs(want)/63.9 {
			t.Fatalf("the quantile is %v, want %v", got, want)
		}
		if h.Quantile(1) != values[len(values)-1] || h.Share(20) != float64(atMost20)/n {
			t.Fatalf("the greatest is %v, and the share up to 20 is %v", h.Quantile(1), h.Share(20))
		}
	})
}

func TestQuantilesOfWholeNumbersAreExact(t *testing.T) {
	t.Parallel()
	var h sim.Histogram
	for x := -128; x <= 128; x++ {
		h.Add(float64(x))
	}
	for i := range 257 {
		if got := h.Quantile((float64(i) + 0.5) / 257); got != float64(i-128) {
			t.Errorf("got %v, want %d", got, i-128)
		}
	}
}

func TestHistogramsArePooled(t *testing.T) {
	t.Parallel()
	var want sim.Histogram
	r := simtest.Run(t, script{start: func(m *script, s *sim.Sim) {
		for range s.Replication() {
			x := m.dice.Normal(float64(s.Replication()), 3)
			m.histogram.Add(x)
			want.Add(x)
		}
	}}, sim.Options{Replications: 20, Workers: 1})
	got := simtest.Metric(t, r, "histogram").Histogram
	a, b := got.Tally(), want.Tally()
	if !slices.Equal(slices.Collect(got.Bins()), slices.Collect(want.Bins())) || a.Min() != b.Min() || math.Abs(a.Variance()-b.Variance()) > 1e-9 || math.Abs(a.Mean()-b.Mean()) > 1e-9 {
		t.Errorf("got %+v, want %+v", a, b)
	}
}

func TestHistogramsDoNotPileUpBehindALongReplication(t *testing.T) {
	skipIfShort(t)
	const replications = 6000 // each with a histogram of about 16 KB
	var finished, ahead atomic.Int64
	r := simtest.Run(t, script{start: func(m *script, s *sim.Sim) {
		// Replication 0 waits until the others make no more progress.
		for s.Replication() == 0 && (ahead.Load() == 0 || ahead.Load() != finished.Load()) {
			ahead.Store(finished.Load())
			time.Sleep(100 * time.Millisecond)
		}
		for x := 1.0; x < 30_000; x *= 1.01 {
			m.histogram.Add(x)
		}
		finished.Add(1)
	}}, sim.Options{Workers: 3, Replications: replications})
	if r.Replications != replications || ahead.Load() > replications/2 {
		t.Errorf("%d ran ahead of the first, and %d finished", ahead.Load(), r.Replications)
	}
}
