package zoo

import (
	"bytes"
	"math"
	"os"
	"testing"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestRewritesHaveTheSameBitsOnEveryPath(t *testing.T) {
	for _, m := range Rewrites {
		o := sim.Options{Replications: pinned[m.Name].replications, Workers: 1, Path: sim.Scalar}
		o.Width = min(16, o.Replications-1) // so that some lane runs a second replication
		want, err := m.AsProcesses(o)
		testkit.Must(t, err)
		check := func(t *testing.T) {
			got, err := m.AsProcesses(o)
			testkit.Must(t, err)
			if layout.Unifiable && got.Path != sim.Lanes {
				t.Fatal("the model did not run in lanes; run go generate")
			}
			simtest.Same(t, sim.Results{got}, sim.Results{want})
		}
		o.Path = sim.Faster
		t.Run(m.Name, check)
		o.Path = sim.Lanes
		t.Run(m.Name, func(t *testing.T) { testkit.EachISA(t, check) })
	}
}

// The forms of the job shop draw their service times in different orders, so they agree only statistically.
func TestRewritesAgreeWithTheirEventForms(t *testing.T) {
	for _, m := range Rewrites {
		o := sim.Options{Replications: m.Replications / 4}
		want, err := m.Run(o)
		testkit.Must(t, err)
		got, err := m.AsProcesses(o)
		testkit.Must(t, err)
		if len(got.Metrics) != len(want.Metrics) || got.Events != want.Events+int64(o.Replications) && m.Name == "clinic" {
			t.Errorf("%s: got %d metrics and %d events, want %d, and one more than %d for each start of Main", m.Name, len(got.Metrics), got.Events, len(want.Metrics), want.Events)
		}
		for _, w := range want.Metrics {
			tolerance := 1e-9 * math.Abs(w.Mean)
			if m.Name == "jobshop" {
				tolerance = 3 * w.HalfWidth
			}
			if g := simtest.Metric(t, got, w.Name); !(math.Abs(g.Mean-w.Mean) <= tolerance) {
				t.Errorf("%s: got %v, want %v", m.Name, g, w)
			}
		}
	}
}

func TestRewritesAreShorter(t *testing.T) {
	lines := func(dir string) int {
		text, err := os.ReadFile(dir + "/model.go")
		testkit.Must(t, err)
		return bytes.Count(text, []byte("\n"))
	}
	for _, m := range Rewrites {
		if processes, events := lines(m.Name+"process"), lines(m.Name); processes >= events {
			t.Errorf("%s has %d lines as processes, and %d as events", m.Name, processes, events)
		}
	}
}
