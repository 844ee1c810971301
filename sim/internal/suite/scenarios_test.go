package suite

import (
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestLowestAndHighestKeepWhatMayBeTheBest(t *testing.T) {
	results, err := sim.Compare(t.Context(), []sim.Scenario[script]{
		{Name: "worse", Model: noisyMean(0.1, 0)}, {Name: "noisy", Model: noisyMean(0.5, 10)}, {Name: "best", Model: noisyMean(0, 0)},
		{Name: "twin", Model: noisyMean(0, 0)}, {Name: "far", Model: noisyMean(20, 10)}, {Name: "silent", Model: script{start: func(*script, *sim.Sim) {}}},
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
	// Scenarios with equal means are the hardest case.
	scenarios := sim.Sweep(noisyMean(0, 0), sim.Vary("n", func(*script, int) {}, 1, 2, 3, 4, 5))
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
	base := newRandomActions(1, 1)
	scenarios := sim.Sweep(base,
		sim.Vary("events", func(c *randomActions, n int) { c.events = n }, 2, 3),
		sim.Vary("tills", func(c *randomActions, n int) { c.shops[0].tills.Servers = n }, 4, 5))
	if s := scenarios[2]; len(scenarios) != 4 || s.Name != "events=3 tills=4" || s.Model.events != 3 || s.Model.shops[0].tills.Servers != 4 || base.shops[0].tills.Servers != 1 {
		t.Errorf("the third of %d is %+v", len(scenarios), s)
	}
}
