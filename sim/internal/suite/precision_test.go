package suite

import (
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestARunStopsAsSoonAsItReachesItsPrecision(t *testing.T) {
	const metric = "shops[0].visits"
	relative := 0.05
	if testing.Short() {
		relative = 0.25
	}
	for _, antithetic := range []bool{false, true} {
		var last sim.Progress
		o := sim.Options{Horizon: 3, Antithetic: antithetic, Precision: sim.Precision{Relative: relative, Metrics: []string{metric}, AtLeast: 5}}
		o.Progress = func(p sim.Progress) { last = p }
		want := simtest.SameInLanes(t, o, listSizeScenarios[:2]...)
		n := want[0].Replications
		if want[0].Imprecise || last != (sim.Progress{Finished: 2 * n, Total: 2 * n}) {
			t.Errorf("the last progress is %v, after\n%v", last, want)
		}
		o.Workers, o.Width = 5, 33
		got, err := sim.Compare(t.Context(), listSizeScenarios[:2], o)
		testkit.Must(t, err)
		simtest.Same(t, got, want)

		// A run of that length has the same results, and one observation fewer is not enough.
		fixed, err := sim.Compare(t.Context(), listSizeScenarios[:2], sim.Options{Horizon: 3, Antithetic: antithetic, Replications: n})
		testkit.Must(t, err)
		simtest.Same(t, fixed, want)
		o.Replications = n - 1
		if antithetic {
			o.Replications--
		}
		short, err := sim.Compare(t.Context(), listSizeScenarios[:2], o)
		testkit.Must(t, err)
		wide := func(r *sim.Result) bool { m := simtest.Metric(t, r, metric); return m.HalfWidth > relative*m.Mean }
		if slices.ContainsFunc(want, wide) || !slices.ContainsFunc(short, wide) || !short[0].Imprecise {
			t.Errorf("it stopped at %d, with\n%v, and before that had\n%v", n, want, short)
		}
	}
}

func TestAFaultAfterThePrecisionIsReachedIsIgnored(t *testing.T) {
	model := newRandomActions(3, 1)
	model.fault, model.faultyReplications = ownPanic, [2]int{4, 9}
	o := sim.Options{Horizon: 3, Precision: sim.Precision{Absolute: 1e99, Metrics: []string{"sum"}, AtLeast: 4}}
	if r := simtest.SameInLanes(t, o, sim.Scenario[randomActions]{Model: model})[0]; r.Replications != 4 {
		t.Errorf("%d replications ran, want 4", r.Replications)
	}
}

func TestARareEventIsNotPreciselyZero(t *testing.T) {
	rare := script{start: func(m *script, s *sim.Sim) {
		m.tally.Add(1)
		if s.Replication()%100 == 99 {
			m.counter.Inc()
		}
	}}
	o := sim.Options{Precision: sim.Precision{Relative: 0.5, Metrics: []string{"counter"}}}
	if m := simtest.Metric(t, simtest.Run(t, rare, o), "counter"); !m.Covers(0.01) {
		t.Errorf("got %v, want 0.01", m)
	}
	// Unless it is named, a metric that is always 0 does not prolong the run.
	o.Precision.Metrics = nil
	if simtest.Run(t, rare, o).Replications != 30 {
		t.Error("the run went on past 30 replications")
	}
}
