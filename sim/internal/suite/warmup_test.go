package suite

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestSuggestWarmup(t *testing.T) {
	t.Parallel()
	// With no waiting, the busy servers approach their mean as 1 - exp(-t).
	o := sim.Options{Replications: 20, Horizon: 30}
	warmup, err := sim.SuggestWarmup(t.Context(), newQueue(100, 0.3), o, "desk.utilization")
	testkit.Must(t, err)
	o.Path = sim.Scalar
	if scalar, _ := sim.SuggestWarmup(t.Context(), newQueue(100, 0.3), o, "desk.utilization"); warmup < 2 || warmup > 10 || scalar != warmup {
		t.Errorf("the warm-up is %v in lanes and %v as scalar Go, want the same from 2 to 10", warmup, scalar)
	}

	_, err = sim.SuggestWarmup(t.Context(), newQueue(2, 2), o, "desk.queue")
	wantError(t, err, "desk.queue has not settled")
	_, err = sim.SuggestWarmup(t.Context(), newQueue(2, 2), o, "queue")
	wantError(t, err, `no metric "queue"; it has [desk.utilization, desk.queue, desk.wait, desk.unfinished]`)
	_, err = sim.SuggestWarmup(t.Context(), newQueue(2, 2), sim.Options{}, "desk.queue")
	wantError(t, err, "no horizon")
	_, err = sim.SuggestWarmup(t.Context(), ticks(9, (*sim.Sim).Stop), sim.Options{Horizon: 50, Replications: 2}, "level")
	wantError(t, err, "no observation in the second half")
}

func TestSuggestWarmupRejectsALateDrift(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name         string
		level        func(time float64) float64
		noise        float64
		replications int
		steady       bool
	}{
		{"flat", func(float64) float64 { return 1 }, 1, 12, true},
		{"a cycle", func(time float64) float64 { return math.Mod(time, 70) / 70 }, 0.1, 12, true},
		{"a drift from 60%", func(time float64) float64 { return max(time-300, 0) / 200 }, 0, 1, false},
		{"a noisy drift from 60%", func(time float64) float64 { return max(time-300, 0) / 200 }, 1, 12, false},
		{"a convex rise from 60%", func(time float64) float64 { return math.Pow(max(time-300, 0)/20, 2) }, 1, 1, false},
		{"a drift from 90%", func(time float64) float64 { return max(time-450, 0) / 50 }, 0.1, 12, false},
	} {
		model := script{start: func(_ *script, s *sim.Sim) { s.Schedule(0, 0, 0) }, handle: func(m *script, s *sim.Sim, _ sim.Event) {
			m.level.Set(s, c.level(s.Now())+c.noise*m.dice.Uniform(-1, 1))
			s.Schedule(1, 0, 0)
		}}
		warmup, err := sim.SuggestWarmup(t.Context(), model, sim.Options{Horizon: 500, Replications: c.replications}, "level")
		if (err == nil) != c.steady {
			t.Errorf("%s: got %v and %v", c.name, warmup, err)
		}
	}
}
