package suite

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// busyStation has reneging and preemption, and over 32 pending timers, so that a named queue gets some.
func busyStation() sim.Scenario[station] {
	desk := process.Resource{Capacity: 40, Preemptive: true}
	return sim.Scenario[station]{Model: station{rates: [2]float64{30, 15}, service: random.Exponential(1), patience: 2, desk: desk}}
}

func TestASweepGivesWhatItsScenariosGiveAlone(t *testing.T) {
	o := sim.Options{Replications: 5, Horizon: 5}
	scenarios := sim.Sweep(busyStation().Model, sim.Vary("servers", func(m *station, n int) { m.desk.Capacity = n }, 1, 20, 60))
	for i, r := range simtest.SameInLanes(t, o, scenarios...) {
		simtest.Same(t, sim.Results{r}, compare(t, scenarios[i:i+1], o))
	}
}

func TestEveryQueueAndWidthGivesTheSameResults(t *testing.T) {
	scenarios := []sim.Scenario[station]{busyStation()}
	want := compare(t, scenarios, sim.Options{Replications: 6, Horizon: 4, Path: sim.Scalar})
	for i, queue := range calendar.Names() {
		for _, path := range []sim.Path{sim.Scalar, sim.Lanes} {
			simtest.Same(t, compare(t, scenarios, sim.Options{Replications: 6, Horizon: 4, Queue: queue, Path: path, Width: 1 + i%5}), want)
		}
	}
}

func lightQueue() sim.Scenario[plainQueue] {
	return sim.Scenario[plainQueue]{Model: plainQueue{gap: 2, desk: process.Resource{Capacity: 1}}}
}

func TestPrecisionEndsTheRun(t *testing.T) {
	o := sim.Options{Horizon: 100, Precision: sim.Precision{Relative: 0.04, Metrics: []string{"desk.utilization"}}}
	r := simtest.SameInLanes(t, o, lightQueue())[0]
	if got := simtest.Metric(t, r, "desk.utilization").Preferred(); r.Imprecise || r.Replications <= 30 || !(got.HalfWidth <= 0.04*got.Value) {
		t.Errorf("%d replications give %v, want over 30 and a half-width of at most 4%%", r.Replications, got)
	}
}

func TestAntitheticPairsNarrowTheInterval(t *testing.T) {
	o := sim.Options{Replications: 100, Horizon: 50}
	plain := simtest.Metric(t, simtest.Run(t, lightQueue().Model, o), "served")
	o.Antithetic = true
	if paired := simtest.Metric(t, simtest.SameInLanes(t, o, lightQueue())[0], "served"); paired.N != 50 || !(paired.HalfWidth < plain.HalfWidth) {
		t.Errorf("%d pairs give %v, want 50 and a narrower interval than %v", paired.N, paired, plain)
	}
}

func TestOneLongRunHasBatchMeans(t *testing.T) {
	r := simtest.SameInLanes(t, sim.Options{Replications: 1, Warmup: 100, Horizon: 20_000}, lightQueue())[0]
	for name, want := range map[string]float64{"desk.utilization": 0.5, "desk.queue": 0.5, "desk.wait": 1} {
		got := simtest.Metric(t, r, name).Preferred()
		if got.Method != sim.BatchMeans || !(math.Abs(got.Value-want) <= 2*got.HalfWidth && got.HalfWidth < want/4) {
			t.Errorf("%s is %v by %s, want %v by batch means", name, got, got.Method, want)
		}
	}
}

func TestReplayRepeatsAReplicationFromLanes(t *testing.T) {
	o := sim.Options{Replications: 8, Horizon: 5, Path: sim.Lanes}
	replayed, err := sim.Replay(t.Context(), busyStation().Model, o, 6, nil)
	testkit.Must(t, err)
	for _, m := range simtest.Run(t, busyStation().Model, o).Metrics {
		if got := replayed[m.Name]; got != m.Values[6] {
			t.Errorf("%s is %v, want %v", m.Name, got, m.Values[6])
		}
	}
}

func TestGeneratedCodeDoesNotAllocateForEachProcess(t *testing.T) {
	testkit.NeedUnified(t)
	model := computer{gap: 1, work: random.Exponential(1), tasks: 4}
	allocations := func(horizon float64) float64 {
		return testing.AllocsPerRun(1, func() {
			simtest.Run(t, model, sim.Options{Replications: 4, Horizon: horizon, Workers: 1, Path: sim.Lanes})
		})
	}
	// The longer run starts some 100,000 more processes. Its tables may grow a few more times.
	if few, many := allocations(100), allocations(5100); many > few+500 {
		t.Errorf("a short run allocates %v times, and a long one %v times", few, many)
	}
}
