package suite

import (
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// newRandomActions returns a model that keeps about the given number of events pending.
func newRandomActions(events, shops int) randomActions {
	c := randomActions{events: events, shops: make([]shop, shops)}
	for i := range c.shops {
		c.shops[i].tills.Servers = 1 + i
	}
	return c
}

// listSizeScenarios have fewer pending events than the sorted array of the event list holds, about as many, and more.
var listSizeScenarios = []sim.Scenario[randomActions]{
	{Name: "small", Model: newRandomActions(3, 1)}, {Name: "middling", Model: newRandomActions(30, 3)}, {Name: "large", Model: newRandomActions(150, 2)},
}

func TestEveryPathGivesTheSameBits(t *testing.T) {
	o := sim.Options{Replications: 7, Warmup: 1, Horizon: 4, Seed: 7}
	if testkit.Full() {
		o.Replications, o.Horizon = 37, 20
	}
	want := simtest.SameInLanes(t, o, listSizeScenarios...)
	variants := []sim.Options{
		{Workers: 1, Width: 1, Path: sim.Lanes}, {Workers: 3, Width: 5, Path: sim.Lanes}, {Workers: 1, Width: 70, Path: sim.Lanes},
		{Workers: 7, Path: sim.Scalar}, {Queue: "HEAP", Path: sim.Scalar}, {Workers: 1, Width: 1}, {Workers: 3, Width: 5},
	}
	for _, name := range calendar.Names() {
		variants = append(variants, sim.Options{Queue: name, Path: sim.Lanes})
	}
	for _, v := range variants {
		t.Run(fmt.Sprint(v.Workers, v.Width, v.Queue, v.Path), func(t *testing.T) {
			o.Workers, o.Width, o.Queue, o.Path = v.Workers, v.Width, v.Queue, v.Path
			got, err := sim.Compare(t.Context(), listSizeScenarios, o)
			testkit.Must(t, err)
			simtest.Same(t, got, want)
		})
	}
}

func TestDrawingAheadChangesNoBit(t *testing.T) {
	for _, o := range []sim.Options{{Horizon: 3}, {Horizon: 1500, Warmup: 100}, {Horizon: 200, Antithetic: true, Width: 5}} {
		o.Replications = 22
		simtest.SameInLanes(t, o, sim.Scenario[streamUses]{Name: "draws"})
		simtest.SameInLanes(t, o, sim.Scenario[ownStreams]{Name: "own streams", Model: ownStreams{hidden: make([]source, 2)}})
	}
}

func TestScannedSlicesOfAnyLengthShareAVector(t *testing.T) {
	var scenarios []sim.Scenario[sliceScan]
	for _, n := range []int{3, 0, 40, 1} {
		scenarios = append(scenarios, sim.Scenario[sliceScan]{Name: fmt.Sprint(n), Model: sliceScan{machines: make([]machine, n, n+2)}})
	}
	simtest.SameInLanes(t, sim.Options{Replications: 7, Horizon: 900, Warmup: 50}, scenarios...)
}

func TestLargeReplicationsRunInFewerLanes(t *testing.T) {
	skipIfShort(t)
	// So many servers keep tens of thousands of departures pending. Forty such event lists exceed a worker's
	// memory allowance.
	model := newQueue(200_000, 2)
	o := sim.Options{Replications: 40, Workers: 1, Width: 40, Horizon: 0.2, Path: sim.Scalar}
	want := sim.Results{simtest.Run(t, model, o)}
	for _, o.Path = range []sim.Path{sim.Lanes, sim.Faster} {
		simtest.Same(t, sim.Results{simtest.Run(t, model, o)}, want)
	}
}

func TestAReplayMatchesItsReplicationInTheRun(t *testing.T) {
	for _, o := range []sim.Options{{}, {Antithetic: true}, {Independent: true}} {
		o.Replications, o.Warmup, o.Horizon = 6, 1, 5
		results, err := sim.Compare(t.Context(), listSizeScenarios, o)
		testkit.Must(t, err)
		for i, r := range results {
			o.Seed = r.Seed
			alone, err := sim.Replay(t.Context(), listSizeScenarios[i].Model, o, 5, nil)
			testkit.Must(t, err)
			for _, m := range r.Metrics {
				if got, want := fmt.Sprint(alone[m.Name]), fmt.Sprint(m.Values[5]); got != want {
					t.Errorf("%s: %s is %s alone, and %s in the run", r.Scenario, m.Name, got, want)
				}
			}
		}
	}
}

func TestAnEventAllocatesNothing(t *testing.T) {
	for _, path := range []sim.Path{sim.Lanes, sim.Scalar} {
		allocations := func(horizon float64) float64 {
			return testing.AllocsPerRun(1, func() {
				simtest.Run(t, newQueue(60, 0.9), sim.Options{Replications: 4, Workers: 1, Horizon: horizon, Path: path})
			})
		}
		// The long run has 40,000 events more, and may double a few more slices.
		if short, long := allocations(10), allocations(100); long > short+60 {
			t.Errorf("%v: %v allocations, and %v with ten times the events", path, short, long)
		}
	}
}
