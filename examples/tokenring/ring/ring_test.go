package ring

import (
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/pilot"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	r := New()
	fmt.Printf("load %.4f, mean cycle %.2f\n", r.Load(), Stations*r.Pass/(1-r.Load()))
	// Output: load 0.7515, mean cycle 6.04
}

func TestAgainstTheory(t *testing.T) {
	// Short messages reach the steady state in far fewer events. Alpha differs from Beta, to test
	// that Load weights the two rates.
	r := New()
	r.Packets, r.LowGap, r.HighGap, r.Alpha, r.Beta = 5, 300, 100, 0.7, 0.8
	result := simtest.Run(t, r, sim.Options{Replications: 16, Warmup: 200, Horizon: 4200, Path: sim.Scalar})
	load, delay := r.Load(), simtest.Metric(t, result, "delay").Mean
	simtest.Agrees(t, result, 0.05, map[string]float64{"utilization": load, "cycle": Stations * r.Pass / (1 - load)})
	simtest.Agrees(t, result, 0.2, map[string]float64{"queue": load * delay}) // Little's law
}

func TestLanesGiveTheSameBits(t *testing.T) {
	simtest.SameInLanes(t, sim.Options{Replications: 5, Warmup: 500, Horizon: 2500}, sim.Scenario[Ring]{Model: New()})
}

func TestEveryCalendarGivesTheSameChecksum(t *testing.T) {
	const want uint64 = 0xe094f92a565b1b09
	p := pilot.New(New(), sim.Options{Width: 3, Warmup: 500, Seed: 1})
	p.Events = 3000
	trace, err := p.Record(t.Context())
	testkit.Must(t, err)
	fit := trace.Fit()
	if fit.Alpha+fit.Beta < 1.5 || fit.Ties < 0.4 || fit.MaxSize < 300 {
		t.Errorf("bursts do not dominate the trace: %+v", fit)
	}
	for _, name := range append(calendar.Names(), calendar.Auto) {
		q, err := calendar.New(name, fit.Lanes, 1)
		testkit.Must(t, err)
		if got, err := trace.Replay(t.Context(), q); got != want || err != nil {
			t.Errorf("%s: got %#016x and the error %v, want %#016x", name, got, err, want)
		}
	}
}
