package suite

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestLinesAgainstSlices(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		var (
			line           sim.Line[int]
			urgent         sim.PriorityLine[int]
			inLine, byRank []int
		)
		priority := func(x int) int { return x * 7 % 5 }
		for x, op := range rapid.SliceOfN(rapid.IntRange(0, 99), 60, 300).Draw(t, "ops") {
			if op%3 != 2 || len(inLine) == 0 {
				line.Push(x)
				urgent.Push(float64(priority(x)), x)
				inLine, byRank = append(inLine, x), append(byRank, x)
				slices.SortStableFunc(byRank, func(a, b int) int { return cmp.Compare(priority(b), priority(a)) })
				continue
			}
			i := op % len(inLine) * (op % 2)
			first, removed := urgent.At(0), urgent.Remove(i)
			if got := line.Remove(i); got != inLine[i] || first != byRank[0] {
				t.Fatalf("got %d at %d of %v, and %d first of %v", got, i, inLine, first, byRank)
			}
			inLine, byRank = slices.Delete(inLine, i, i+1), slices.DeleteFunc(byRank, func(x int) bool { return x == removed })
		}
		for i := range inLine {
			if a, b := line.Pop(), urgent.Pop(); a != inLine[i] || b != byRank[i] {
				t.Fatalf("got %d and %d, want %d and %d", a, b, inLine[i], byRank[i])
			}
		}
		testkit.Panics(t, "empty", func() { urgent.Pop() })
		testkit.Panics(t, "no place 0", func() { line.At(0) })
		testkit.Panics(t, "NaN", func() { urgent.Push(math.NaN(), 0) })
	})
}

func TestResource(t *testing.T) {
	t.Parallel()
	r := sim.Resource[string]{Servers: 2}
	var served []string
	serve := func(s *sim.Sim) {
		for name, ok := r.Serve(s); ok; name, ok = r.Serve(s) {
			served = append(served, name)
			s.Schedule(1, departure, 0)
		}
	}
	simtest.Run(t, script{
		start: func(_ *script, s *sim.Sim) {
			testkit.Panics(t, "no busy server", func() { r.Release(s) })
			for i, priority := range []float64{0, -1, 0, 2, 2, 0} {
				r.JoinWithPriority(s, string(rune('a'+i)), priority)
			}
			r.Join(s, "g")
			if serve(s); r.Leave(s, "d") || !r.Leave(s, "c") || r.Busy() != 2 || r.Waiting() != 4 {
				t.Errorf("%d are served and %d wait", r.Busy(), r.Waiting())
			}
		},
		handle: func(_ *script, s *sim.Sim, _ sim.Event) { r.Release(s); serve(s) },
	}, sim.Options{Replications: 1})
	if r.LastWait() != 2 {
		t.Errorf("the last waited %v, want 2", r.LastWait())
	}
	if want := []string{"d", "e", "a", "f", "g", "b"}; !slices.Equal(served, want) {
		t.Errorf("the order is %v, want %v", served, want)
	}
}

func TestHistogramAgainstSorting(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.OneOf(rapid.Float64Range(0.001, 1e6), rapid.Float64Range(-100, -0.1), rapid.SampledFrom([]float64{0, 1, 20})), 1, 60).Draw(t, "values")
		var h sim.Histogram
		atMost20 := 0
		for _, x := range values {
			if h.Add(x); x <= 20 {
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
