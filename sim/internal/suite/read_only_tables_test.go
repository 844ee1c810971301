package suite

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func newTables(weights ...float64) readOnlyTables {
	m := readOnlyTables{weights: weights, offsets: []float64{1, 2}}
	m.inner.steps = []struct{ from, to int }{{1, 2}, {5, 3}}
	return m
}

func TestScenariosKeepTheirOwnTables(t *testing.T) {
	for _, weights := range [][][]float64{{{1, 2, 3}}, {{1, 2, 3}, {1, 2, 3}}, {{1, 2, 3}, {1, 2, 4}, {1, 2}}} {
		var scenarios []sim.Scenario[readOnlyTables]
		for i, w := range weights {
			scenarios = append(scenarios, sim.Scenario[readOnlyTables]{Name: fmt.Sprint(i), Model: newTables(w...)})
		}
		o := sim.Options{Replications: 20, Horizon: 30, Workers: 2}
		want, err := sim.Compare(t.Context(), scenarios, withPath(sim.Scalar, o))
		testkit.Must(t, err)
		got, err := sim.Compare(t.Context(), scenarios, withPath(sim.Lanes, o))
		testkit.Must(t, err)
		simtest.Same(t, got, want)
	}
}

func TestReplicationsShareATable(t *testing.T) {
	testkit.NeedUnified(t)
	const bytes = 1 << 20
	model := newTables(make([]float64, bytes/8)...)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	simtest.Run(t, model, sim.Options{Replications: 16, Horizon: 1e-9, Workers: 1, Path: sim.Lanes})
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4*bytes {
		t.Errorf("16 lanes have allocated %d bytes for a table of %d", allocated, bytes)
	}
}
