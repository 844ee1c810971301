package suite

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/sim"
)

// missing is the value of a metric that has no observation.
var missing = math.NaN()

func TestHorizonAndWarmup(t *testing.T) {
	idle, never := func(*sim.Sim) {}, func(s *sim.Sim) { s.Schedule(math.Inf(1), 0, 0) }
	for name, c := range map[string]struct {
		model script
		sim.Options
		want map[string]float64
	}{
		"an event at the horizon does not run": {ticks(9, idle), sim.Options{Horizon: 4}, map[string]float64{
			"tally": 2, "tally.count": 3, "tally.sum": 6, "tally.sd": 1, "tally.min": 1, "tally.max": 3, "level": 1.5, "counter.rate": 1.5, "end": 4,
		}},
		"levels close at the horizon":    {ticks(2, idle), sim.Options{Horizon: 10}, map[string]float64{"level": 1.7, "end": 10}},
		"with none, at the last event":   {ticks(2, never), sim.Options{}, map[string]float64{"level": 0.5, "end": 2, "tally.count": 2}},
		"a stop comes before a horizon":  {ticks(2, (*sim.Sim).Stop), sim.Options{Horizon: 10}, map[string]float64{"level": 0.5, "end": 2}},
		"a warm-up keeps the level":      {ticks(9, idle), sim.Options{Warmup: 2.5, Horizon: 3.5}, map[string]float64{"level": 2.5, "tally": 3, "counter": 2, "histogram.p50": 3}},
		"an event at the warm-up counts": {ticks(9, idle), sim.Options{Warmup: 2, Horizon: 4}, map[string]float64{"tally": 2.5, "counter.rate": 2}},
		"nothing after the warm-up": {ticks(2, idle), sim.Options{Warmup: 5, Horizon: 10}, map[string]float64{
			"level": 2, "counter": 0, "tally": missing, "tally.count": 0, "tally.max": missing, "histogram.p95": missing,
		}},
		"a stop in the warm-up": {ticks(2, (*sim.Sim).Stop), sim.Options{Warmup: 5}, map[string]float64{"level": missing, "counter": missing, "tally": missing}},
		"no time at all": {script{start: func(*script, *sim.Sim) {}}, sim.Options{}, map[string]float64{
			"level": missing, "counter": 0, "counter.rate": missing, "tally.sd": missing, "end": 0,
		}},
	} {
		t.Run(name, func(t *testing.T) { checkOneReplication(t, c.model, c.Options, c.want) })
	}
}

func TestVariancesSurviveAHugeMean(t *testing.T) {
	const huge = 1e15
	r := simtest.Run(t, script{start: func(m *script, s *sim.Sim) {
		for i := range 3000 {
			m.tally.Add(huge + float64(s.Replication()+i%3))
		}
	}}, sim.Options{Replications: 3})
	within, between := simtest.Metric(t, r, "tally.sd").Mean, simtest.Metric(t, r, "tally")
	if want := math.Sqrt(2000.0 / 2999); math.Abs(within-want) > 1e-12 || between.StdDev != 1 || between.Mean != huge+2 {
		t.Errorf("the sd is %v within a replication and %v between them, want %v and 1", within, between.StdDev, want)
	}
}

func TestAMissingValueIsNotZero(t *testing.T) {
	r := simtest.Run(t, script{start: func(m *script, s *sim.Sim) {
		if s.Replication()%2 == 1 {
			m.tally.Add(float64(s.Replication()))
		}
	}}, sim.Options{Replications: 4})
	if m := simtest.Metric(t, r, "tally"); m.Mean != 2 || m.N != 2 || !math.IsNaN(m.Values[2]) || !simtest.Metric(t, r, "histogram").Missing() {
		t.Errorf("got\n%v", r)
	}
}
