package suite

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestRareEventsAreMarkedAndBounded(t *testing.T) {
	r := simtest.Run(t, selfReporting{report: func(s *sim.Sim, r *sim.Report, _ *sim.Histogram) {
		r.AddShare("lost", 0, 500)
		r.AddShare("served", 500, 500)
		r.AddCount("failures", 0)
		r.AddCount("impossible", 0)
		r.MarkExact()
		r.AddCount("few", float64(max(s.Replication()-96, 0)))
		r.AddCount("enough", float64(max(s.Replication()-89, 0)))
	}}, sim.Options{})
	table := strings.Join(strings.Fields(r.String()), " ")
	for _, row := range []string{
		"lost never seen - 100 chance below 0.03 ", "served never below 1 - 100 chance below 0.03 ", "failures never seen - 100 chance",
		"impossible 0 0 100 mean few", "100 mean, seen in only 3 enough", "100 mean mean:",
	} {
		if !strings.Contains(table, row) {
			t.Errorf("there is no %q in\n%v", row, r)
		}
	}

	var out struct {
		Metrics map[string]struct {
			Rare   bool
			SeenIn int     `json:"seen_in"`
			Lower  float64 `json:"lower_bound"`
			Upper  float64 `json:"upper_bound"`
		}
	}
	text, err := json.Marshal(r)
	testkit.Must(t, err)
	testkit.Must(t, json.Unmarshal(text, &out))
	// The bound counts the 100 replications, and not their 50,000 customers, whose losses would come in clusters.
	bound, m := 1-math.Pow(0.05, 0.01), out.Metrics
	if math.Abs(m["lost"].Upper-bound) > 1e-12 || m["failures"].Upper != m["lost"].Upper || m["served"].Lower != 1-m["lost"].Upper ||
		m["impossible"].Rare || m["enough"].Rare || m["few"].SeenIn != 3 || m["few"].Upper != 0 {
		t.Errorf("got %s", text)
	}
	if lost, failures := r.Metrics[0].Preferred(), r.Metrics[2].Preferred(); !lost.Covers(0.029) || lost.Covers(0.03) || !math.IsNaN(failures.HalfWidth) {
		t.Errorf("got %v and %v", lost, failures)
	}
	lost, _ := r.Difference(r, "lost")
	if failures, _ := r.Difference(r, "failures"); lost.HalfWidth != m["lost"].Upper || !math.IsNaN(failures.HalfWidth) {
		t.Errorf("the differences are %v and %v", lost, failures)
	}
}

func TestAnEventThatHasNotHappenedIsNotPrecise(t *testing.T) {
	t.Parallel()
	oneInAThousand := observing(func(m *script, replication int) {
		failed := float64(replication % 1000 / 999)
		m.counter.Add(failed)
		m.tally.Add(1 - failed)
	})
	for _, metrics := range [][]string{{"counter"}, {"tally"}, nil} {
		r := simtest.Run(t, oneInAThousand, sim.Options{Replications: 1500, Precision: sim.Precision{Absolute: 1e-6, Metrics: metrics}})
		if !r.Imprecise || r.Replications != 1500 {
			t.Errorf("a precision for %v holds after %d replications", metrics, r.Replications)
		}
	}
	// 299 replications without the event are enough to bound its chance below 1%.
	r := simtest.Run(t, oneInAThousand, sim.Options{Precision: sim.Precision{Absolute: 0.01, Metrics: []string{"counter"}}})
	if rare := simtest.Metric(t, r, "counter").Rare; r.Imprecise || r.Replications != 299 || !rare.Never() || rare.Bound > 0.01 {
		t.Errorf("got\n%v", r)
	}
}

func TestAPercentileOfWhatWasNeverSeenIsNotPrecise(t *testing.T) {
	calm := observing(func(m *script, _ int) { m.observe(0, 0) })
	r := simtest.Run(t, calm, sim.Options{Replications: 30})
	if median, tail := simtest.Metric(t, r, "histogram.p50"), simtest.Metric(t, r, "histogram.p95"); median.Rare != nil || !tail.Rare.Never() {
		t.Errorf("got %v and %v", median, tail)
	}
	// It takes 59 replications to bound the chance of any other observation below 5%.
	if r := simtest.Run(t, calm, sim.Options{Precision: sim.Precision{Relative: 0.05, Metrics: []string{"histogram.p95"}}}); r.Replications != 59 {
		t.Errorf("got\n%v", r)
	}
}

func TestAShareThatWasAlwaysOneIsNotPrecise(t *testing.T) {
	r := simtest.Run(t, selfReporting{report: func(_ *sim.Sim, r *sim.Report, _ *sim.Histogram) { r.AddMean("ok", 1, 5) }},
		sim.Options{Replications: 100, Precision: sim.Precision{Absolute: 1e-6}})
	if !r.Imprecise || !strings.Contains(r.Metrics[0].String(), "never below 1") {
		t.Errorf("got\n%v", r)
	}
}
