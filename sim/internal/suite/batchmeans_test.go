package suite

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// autoregressive returns a model whose observations are an AR(1) process whose coefficient is the
// argument memory. Their mean and median are 10.
func autoregressive(memory float64) script {
	return script{
		start: func(m *script, s *sim.Sim) {
			m.level.Set(s, 10)
			s.Schedule(0, 0, 0)
		},
		handle: func(m *script, s *sim.Sim, _ sim.Event) {
			m.level.Set(s, 10+memory*(m.level.Value()-10)+m.dice.Uniform(-3, 3))
			m.observe(m.level.Value())
			m.counter.Add(m.level.Value())
			s.Schedule(1, 0, 0)
		},
	}
}

func TestOneLongRunHasIntervals(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under emulation")
	}
	t.Parallel()
	const seeds = 60
	truths := map[string]float64{"tally": 10, "level": 10, "histogram.p50": 10, "counter.rate": 10, "counter": 64_000}
	covered := map[string]int{}
	for seed := range uint64(seeds) {
		r := simtest.Run(t, autoregressive(0.8), sim.Options{Replications: 1, Warmup: 50, Horizon: 6450, Seed: seed})
		for name, truth := range truths {
			if m := simtest.Metric(t, r, name); m.Pooled.Method == sim.BatchMeans && m.Pooled.Covers(truth) && m.Pooled.HalfWidth < 0.05*truth && math.IsNaN(m.HalfWidth) {
				covered[name]++
			}
		}
	}
	for name := range truths {
		if covered[name] < seeds*85/100 {
			t.Errorf("of %d intervals, these cover: %v", seeds, covered)
		}
	}
}

func TestShortBatchesGiveNoInterval(t *testing.T) {
	for name, c := range map[string]struct{ memory, horizon float64 }{"correlated": {0.99, 2000}, "few observations": {0, 60}} {
		r := simtest.Run(t, autoregressive(c.memory), sim.Options{Replications: 1, Horizon: c.horizon})
		for _, metric := range []string{"tally", "histogram.p50", "end"} {
			if p := simtest.Metric(t, r, metric).Pooled; p.Method != sim.BatchMeans || !math.IsNaN(p.HalfWidth) {
				t.Errorf("%s: %s is %v", name, metric, p)
			}
		}
	}
}

func TestBatchesChangeNoValueAndAreSaved(t *testing.T) {
	o := sim.Options{Replications: 2, Warmup: 3, Horizon: 700, Out: newPath(t)}
	two := simtest.Run(t, autoregressive(0.5), o)
	o.Replications = 1
	resumed := simtest.Run(t, autoregressive(0.5), o)
	o.Out = newPath(t)
	one := simtest.Run(t, autoregressive(0.5), o)
	for i, m := range one.Metrics {
		if m.Values[0] != two.Metrics[i].Values[0] {
			t.Errorf("%s is %v alone, and %v beside another replication", m.Name, m.Values[0], two.Metrics[i].Values[0])
		}
	}
	simtest.Same(t, sim.Results{resumed}, sim.Results{one})
	simtest.Same(t, mustMerge(t, "", o.Out), sim.Results{one})
	o.Replications = 2
	simtest.Same(t, sim.Results{simtest.Run(t, autoregressive(0.5), o)}, sim.Results{two})
}

func TestBatchesPairAcrossScenariosInLanes(t *testing.T) {
	slow, fast := newQueue(2, 0.5), newQueue(2, 0.5)
	slow.service = random.Exponential(1.04)
	results := simtest.SameInLanes(t, sim.Options{Replications: 1, Horizon: 3000},
		sim.Scenario[queue]{Name: "slow", Model: slow}, sim.Scenario[queue]{Name: "fast", Model: fast})
	difference, err := results[0].Difference(results[1], "desk.utilization")
	testkit.Must(t, err)
	if own := simtest.Metric(t, results[0], "desk.utilization").Pooled; difference.Method != sim.BatchMeans || !(difference.HalfWidth < own.HalfWidth/5) || !difference.Covers(0.02) {
		t.Errorf("got\n%v", results)
	}
}

func TestAReportOfPlainFiguresIsCalledOnlyAtTheEnd(t *testing.T) {
	calls := 0
	simtest.Run(t, selfReporting{report: func(_ *sim.Sim, r *sim.Report, h *sim.Histogram) {
		calls++
		r.Add("x", 1)
		r.AddHistogram("sizes", h)
	}}, sim.Options{Replications: 1, Horizon: 10})
	if calls != 2 { // sim calls it once before the run, to learn the metrics' names
		t.Errorf("it is called %d times", calls)
	}
}
