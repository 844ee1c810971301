package suite

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestAPrecisionRunStopsAtTheFirstChance(t *testing.T) {
	const metric = "shops[0].visits"
	relative := 0.05
	if testing.Short() {
		relative = 0.25
	}
	for _, antithetic := range []bool{false, true} {
		var last sim.Progress
		o := sim.Options{Horizon: 3, Antithetic: antithetic, Precision: sim.Precision{Relative: relative, Metrics: []string{metric}, AtLeast: 5}}
		o.Progress = func(p sim.Progress) { last = p }
		want := simtest.SameInLanes(t, o, storms[:2]...)
		n := want[0].Replications
		if want[0].Imprecise || last != (sim.Progress{Finished: 2 * n, Total: 2 * n}) {
			t.Errorf("the last progress is %v, after\n%v", last, want)
		}
		o.Workers, o.Width = 5, 33
		got, err := sim.Compare(t.Context(), storms[:2], o)
		testkit.Must(t, err)
		simtest.Same(t, got, want)

		// A run of that length has the same results, and one observation fewer is not enough.
		fixed, err := sim.Compare(t.Context(), storms[:2], sim.Options{Horizon: 3, Antithetic: antithetic, Replications: n})
		testkit.Must(t, err)
		simtest.Same(t, fixed, want)
		if o.Replications = n - 1; antithetic {
			o.Replications--
		}
		short, err := sim.Compare(t.Context(), storms[:2], o)
		testkit.Must(t, err)
		wide := func(r *sim.Result) bool { m := simtest.Metric(t, r, metric); return m.HalfWidth > relative*m.Mean }
		if slices.ContainsFunc(want, wide) || !slices.ContainsFunc(short, wide) || !short[0].Imprecise {
			t.Errorf("it stopped at %d, with\n%v, and before that had\n%v", n, want, short)
		}
	}
}

func TestAFaultBeyondThePrecisionDoesNotCount(t *testing.T) {
	model := newChaos(3, 1)
	model.fault, model.culprits = ownPanic, [2]int{4, 9}
	o := sim.Options{Horizon: 3, Precision: sim.Precision{Absolute: 1e99, Metrics: []string{"sum"}, AtLeast: 4}}
	if r := simtest.SameInLanes(t, o, sim.Scenario[chaos]{Model: model})[0]; r.Replications != 4 {
		t.Errorf("%d replications ran, want 4", r.Replications)
	}
}

func TestARareEventIsNotPreciselyZero(t *testing.T) {
	rare := script{start: func(m *script, s *sim.Sim) {
		if m.tally.Add(1); s.Replication()%100 == 99 {
			m.counter.Inc()
		}
	}}
	o := sim.Options{Precision: sim.Precision{Relative: 0.5, Metrics: []string{"counter"}}}
	if m := simtest.Metric(t, simtest.Run(t, rare, o), "counter"); !m.Covers(0.01) {
		t.Errorf("got %v, want 0.01", m)
	}
	// Unless it is named, a metric that is always 0 holds nothing up.
	if o.Precision.Metrics = nil; simtest.Run(t, rare, o).Replications != 30 {
		t.Error("the run went on past 30 replications")
	}
}

func TestHistogramsDoNotPileUpBehindALongReplication(t *testing.T) {
	skipIfShort(t)
	const replications = 6000 // of some 16 KB each
	var finished, ahead atomic.Int64
	r := simtest.Run(t, script{start: func(m *script, s *sim.Sim) {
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

// offset observes a mean, noise that all scenarios share, and some of its own.
func offset(mean, own float64) script {
	return script{start: func(m *script, _ *sim.Sim) { m.tally.Add(mean + m.dice.Normal(0, 10) + m.dice.Normal(0, own)) }}
}

func TestWhichCannotBeToldFromTheBest(t *testing.T) {
	results, err := sim.Compare(t.Context(), []sim.Scenario[script]{
		{Name: "worse", Model: offset(0.1, 0)}, {Name: "noisy", Model: offset(0.5, 10)}, {Name: "best", Model: offset(0, 0)},
		{Name: "twin", Model: offset(0, 0)}, {Name: "far", Model: offset(20, 10)}, {Name: "silent", Model: script{start: func(*script, *sim.Sim) {}}},
	}, sim.Options{Replications: 50})
	testkit.Must(t, err)
	names := func(rs sim.Results, err error) (list []string) {
		testkit.Must(t, err)
		for _, r := range rs {
			list = append(list, r.Scenario)
		}
		return slices.Sorted(slices.Values(list))
	}
	// Only pairing can tell "worse" from "best", whose intervals are 60 times the gap.
	if got := names(results.Lowest("tally")); !slices.Contains(got, "noisy") || len(got) > 3 || slices.Contains(got, "worse") || !slices.Contains(got, "twin") {
		t.Errorf("the lowest are %v", got)
	}
	if got := names(results.Highest("tally")); !slices.Equal(got, []string{"far"}) {
		t.Errorf("the highest are %v", got)
	}
	_, err = results.Lowest("histogram")
	wantError(t, err, "no scenario has a value")
}

func TestTheBestIsSeldomScreenedOut(t *testing.T) {
	skipIfShort(t)
	// Equals are the hardest case.
	scenarios := sim.Sweep(offset(0, 0), sim.Vary("n", func(*script, int) {}, 1, 2, 3, 4, 5))
	kept := 0
	for seed := range uint64(1000) {
		results, err := sim.Compare(t.Context(), scenarios, sim.Options{Replications: 5, Seed: seed, Independent: true})
		testkit.Must(t, err)
		if best, _ := results.Lowest("tally"); slices.Contains(best, results[0]) {
			kept++
		}
	}
	if kept < 935 || kept > 985 {
		t.Errorf("kept in %d runs of 1000, want a little over 950", kept)
	}
}

func TestSweep(t *testing.T) {
	base := newChaos(1, 1)
	scenarios := sim.Sweep(base,
		sim.Vary("events", func(c *chaos, n int) { c.events = n }, 2, 3),
		sim.Vary("tills", func(c *chaos, n int) { c.shops[0].tills.Servers = n }, 4, 5))
	if s := scenarios[2]; len(scenarios) != 4 || s.Name != "events=3 tills=4" || s.Model.events != 3 || s.Model.shops[0].tills.Servers != 4 || base.shops[0].tills.Servers != 1 {
		t.Errorf("the third of %d is %+v", len(scenarios), s)
	}
}
