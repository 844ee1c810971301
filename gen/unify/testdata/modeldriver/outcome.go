package modeldriver

import (
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/sim"
)

// An outcome is what sim.Compare has returned.
type outcome struct {
	results sim.Results
	err     error
}

func (o outcome) ranInLanes(isa cpufeat.ISA) error {
	for _, r := range o.results {
		if r.Path != sim.Lanes || r.ISA != isa.String() {
			return fmt.Errorf("the result has the path %q and the ISA %q", r.Path, r.ISA)
		}
	}
	return nil
}

// compare returns an error for the first difference between o and want. The runs' errors are
// compared as text, which includes the scenario, replication, time and line.
func (o outcome) compare(want outcome) error {
	if fmt.Sprint(o.err) != fmt.Sprint(want.err) {
		return fmt.Errorf("the error differs\n  got  %v\n  want %v", o.err, want.err)
	}
	for i, r := range o.results {
		if err := compareResults(r, want.results[i]); err != nil {
			return fmt.Errorf("in scenario %d, %w", i, err)
		}
	}
	return nil
}

func compareResults(got, want *sim.Result) error {
	if !slices.Equal(got.Finished, want.Finished) || len(got.Metrics) != len(want.Metrics) {
		return fmt.Errorf("%d replications have %d metrics, want %d with %d", got.Replications, len(got.Metrics), want.Replications, len(want.Metrics))
	}
	for i, m := range got.Metrics {
		if err := compareMetrics(m, want.Metrics[i]); err != nil {
			return fmt.Errorf("the metric %s %w", m.Name, err)
		}
	}
	if got.Events != want.Events {
		return fmt.Errorf("%d events ran, want %d", got.Events, want.Events)
	}
	if !slices.Equal(got.Warnings, want.Warnings) {
		return fmt.Errorf("the warnings differ\n  got  %q\n  want %q", got.Warnings, want.Warnings)
	}
	return nil
}

func compareMetrics(got, want sim.Metric) error {
	for replication, x := range got.Values {
		if y := want.Values[replication]; !same(x, y) {
			return fmt.Errorf("is %v in replication %d, want %v", x, replication, y)
		}
	}
	if g, w := describe(got.Histogram), describe(want.Histogram); g != w {
		return fmt.Errorf("has the histogram\n  got  %s\n  want %s", g, w)
	}
	return nil
}

// same compares bit for bit, except that all NaNs are the same.
func same(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

func describe(h *sim.Histogram) string {
	if h == nil {
		return "none"
	}
	t := h.Tally()
	return fmt.Sprint(t.Count(), t.Sum(), t.Variance(), t.Min(), t.Max(), slices.Collect(h.Bins()))
}
