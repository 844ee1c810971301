package sim

import (
	"fmt"

	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/sim/internal/shard"
)

// A Result is what the replications of one scenario have measured.
type Result struct {
	Scenario string // its name; empty from Run
	Metrics  []Metric

	Replications int    // how many have finished
	Finished     []bool // by replication: whether it has finished; only a cancelled run leaves gaps
	Events       int64  // how many the finished replications have run
	Imprecise    bool   // the run has a Precision, and has ended without reaching it
	// Warnings say why the figures may mislead. They start with [Options.Warnings].
	Warnings []string

	Seed       uint64 // this scenario's: Options.Seed, or with Options.Independent one derived from it
	Confidence float64
	Antithetic bool
	Shard      Shard  // zero for a whole run
	Path       Path   // Lanes if generated code has run, or else Scalar; empty if nothing was left to run, as in a merge
	ISA        string // the instruction set in which generated code has run the most events; empty unless Path is Lanes

	indexes map[string]int // from a metric's name to its index in Metrics; only a hint, since the caller may change Metrics
}

// Replication returns the number of the replication at an index of Finished or of a
// metric's Values. That is the index itself, unless the result is a shard's.
func (r *Result) Replication(index int) int {
	return shard.Shard(r.Shard).Replication(index, r.Antithetic)
}

// Metric returns the metric with a name. It fails if the model has none.
func (r *Result) Metric(name string) (Metric, error) {
	if i := r.indexes[name]; i < len(r.Metrics) && r.Metrics[i].Name == name {
		return r.Metrics[i], nil
	}
	for i := range r.Metrics {
		if r.Metrics[i].Name == name {
			return r.Metrics[i], nil
		}
	}
	return Metric{}, fmt.Errorf("sim: %w", modelinfo.NoSuchMetric(name, Results{r}.metricNames()))
}

// Results are those of the scenarios of one experiment.
type Results []*Result

// Warnings returns the warnings of all scenarios, without repeats.
func (rs Results) Warnings() []string {
	all, seen := []string{}, map[string]bool{}
	for _, r := range rs {
		for _, warning := range r.Warnings {
			if !seen[warning] {
				all, seen[warning] = append(all, warning), true
			}
		}
	}
	return all
}

func indexByName(names []string) map[string]int {
	indexes := make(map[string]int, len(names))
	for i, name := range names {
		indexes[name] = i
	}
	return indexes
}
