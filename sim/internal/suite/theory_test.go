package suite

import (
	"fmt"
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

func TestLawAndKelton(t *testing.T) {
	r := simtest.SameInLanes(t, sim.Options{Replications: 3}, sim.Scenario[lawKelton]{})[0]
	for name, want := range map[string]string{"delay": "0.430", "queue": "0.418", "busy": "0.460", "end": "1027.915"} {
		if got := fmt.Sprintf("%.3f", simtest.Metric(t, r, name).Mean); got != want {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
}

func TestMMc(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	const load = 0.8
	for _, servers := range []int{1, 3, 10, 50} {
		q := newQueue(servers, load)
		busy := func(n int) float64 { return float64(min(n, servers)) }
		waiting := simtest.Steady(500, func(int) float64 { return 1 / q.gap }, busy)(func(n int) float64 { return float64(n) - busy(n) })
		r := simtest.Run(t, q, sim.Options{Replications: 32, Warmup: 100, Horizon: 100 + 40_000*q.gap})
		simtest.Agrees(t, r, 0.1, map[string]float64{"desk.utilization": load, "desk.queue": waiting, "desk.wait": waiting * q.gap})
	}
}

// Each distribution is a scenario, so neighbouring lanes draw from different ones.
func TestMG1(t *testing.T) {
	const load = 0.6
	services := []struct {
		random.Distribution
		variance float64
	}{
		{random.Constant(2), 0},
		{random.Uniform(1, 3), 1.0 / 3},
		{random.Exponential(2), 4},
		{random.Erlang(4, 2), 1},
		{random.H2(1, 1.5), 2.25},
		{random.Triangular(0, 1, 5), 21.0 / 18},
		{random.Normal(10, 1), 1},
		{random.Lognormal(2, 1), 1},
		{random.Weibull(2, 1), 1 - math.Pi/4},
		{random.Gamma(0.7, 2), 2.8},
		{random.Pareto(6, 1), 0.06},
		{random.ShiftedExponential(1, 3), 4},
		{random.Bernoulli(0.5), 0.25},
		{random.Poisson(3), 3},
		{random.Poisson(100), 100},
		{random.Discrete([]float64{1, 4}, []float64{2, 1}), 2},
		{random.Empirical([]float64{3, 1, 2}), 1.0 / 3},
	}
	var scenarios []sim.Scenario[queue]
	for _, s := range services {
		scenarios = append(scenarios, sim.Scenario[queue]{Name: s.String(), Model: newQueue(1, load/s.Mean())})
		scenarios[len(scenarios)-1].Model.service = s.Distribution
	}
	simtest.SameInLanes(t, sim.Options{Replications: 4, Horizon: 200, Antithetic: true}, scenarios...)

	skipIfShort(t)
	for i, s := range services {
		r := simtest.Run(t, scenarios[i].Model, sim.Options{Replications: 32, Warmup: 100 * s.Mean(), Horizon: 10_000 * s.Mean()})
		r.Scenario = s.String()
		wait := load * (s.variance + s.Mean()*s.Mean()) / s.Mean() / (2 * (1 - load)) // Pollaczek and Khinchine
		simtest.Agrees(t, r, 0.05, map[string]float64{"desk.wait": wait, "desk.utilization": load})
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	const seeds, load = 1000, 0.5
	for _, o := range []sim.Options{{Replications: 4}, {Replications: 8, Antithetic: true}} {
		covered := 0
		for o.Seed = range seeds {
			o.Warmup, o.Horizon = 30, 230
			if simtest.Metric(t, simtest.Run(t, newQueue(1, load), o), "desk.utilization").Covers(load) {
				covered++
			}
		}
		// The count has a standard deviation of 7. With a normal quantile in place of Student's, about 855 would cover.
		t.Logf("%d of %d intervals cover", covered, seeds)
		if covered < 929 || covered > 971 {
			t.Errorf("antithetic %v: want about 950", o.Antithetic)
		}
	}
}

func TestAntitheticPairsReduceVariance(t *testing.T) {
	t.Parallel()
	o := sim.Options{Replications: 100, Horizon: 200}
	plain := simtest.Metric(t, simtest.Run(t, newQueue(1, 0.5), o), "desk.utilization")
	o.Antithetic = true
	paired := simtest.Metric(t, simtest.Run(t, newQueue(1, 0.5), o), "desk.utilization")
	if paired.N != 50 || paired.Values[2] != plain.Values[2] || !(paired.HalfWidth < 0.8*plain.HalfWidth) {
		t.Errorf("got %v from %d pairs, and %v without", paired, paired.N, plain)
	}
}
