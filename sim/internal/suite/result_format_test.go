package suite

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// The stored file stands for the result files that users already have. Never regenerate it.
// Its model is the type signed of digest_test.go, which has its own Digest method.
func TestAFileOfFormat1StillOpens(t *testing.T) {
	const path = "testdata/format1.lsr"
	scenarios := []sim.Scenario[signed]{{Name: "old", Model: signed{version: "v1"}}, {Name: "new", Model: signed{version: "v2"}}}
	o := sim.Options{Replications: 4, Seed: 300, Horizon: 8, Warmup: 0.5, Confidence: 0.9, Antithetic: true, Independent: true}
	results := mustMerge(t, "", path)
	for i, r := range results {
		gain := simtest.Metric(t, r, "gain")
		got := fmt.Sprintln(r.Scenario, r.Seed>>32, uint32(r.Seed), r.Confidence, r.Events, gain.Values, gain.N, gain.Mean, simtest.Metric(t, r, "none").Values,
			gain.Histogram.Tally().Sum(), slices.Collect(gain.Histogram.Bins()))
		want := fmt.Sprintln(scenarios[i].Name, i, "300 0.9 4 [0.75 1 1.25 1.5] 2 1.125 [NaN NaN NaN NaN]",
			"18 [{-1 -0.9921875 4} {0 0 5} {0.9921875 1 1} {1.984375 2 1} {2.96875 3 1} {3.96875 4 4}]")
		if len(results) != 2 || got != want {
			t.Errorf("got %swant %s", got, want)
		}
	}

	o.Replications = 6
	want, err := sim.Compare(t.Context(), scenarios, o)
	testkit.Must(t, err)
	o.Out = fileOf(t, contents(t, path))
	got, err := sim.Compare(t.Context(), scenarios, o)
	testkit.Must(t, err)
	simtest.Same(t, mustMerge(t, "", o.Out), got)
	if warnings := got.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "format 1 lacks") {
		t.Errorf("the warnings are %q", warnings)
	}
	// Format 1 lacks what the pooled figure of a tally needs. Everything else must be as in a new
	// file, including the histogram's pooled figures.
	const tallyNone = 2 // its index in Metrics, after gain and gain.p50
	for i := range want {
		got[i].Warnings, want[i].Metrics[tallyNone].Pooled = nil, nil
	}
	simtest.Same(t, got, want)
}
