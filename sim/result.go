package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Path is a way in which a model runs.
type Path string

// The paths.
const (
	// Lanes is that of a model whose generated code is up to date.
	Lanes Path = "lanes"
	// Scalar is the model's source, one replication at a time on each worker.
	Scalar Path = "scalar"
	// Faster, in Options, times the vector kernels and their pure-Go form as the run goes on,
	// and moves the replications to the one that is ahead. Its results are always those of Lanes.
	Faster Path = "faster"
)

// A Result is what the replications of one scenario have measured.
type Result struct {
	Scenario string // its name; empty from Run
	Metrics  []Metric

	Replications int    // how many have finished
	Finished     []bool // which; only a cancelled run leaves gaps
	Events       int64  // that they have run
	Imprecise    bool   // the run has a Precision, and has ended without reaching it
	// Warnings say why the figures may mislead. They start with [Options.Warnings].
	Warnings []string

	Seed       uint64
	Confidence float64
	Antithetic bool
	Shard      Shard  // zero for a whole run
	Path       Path   // that ran the most events; empty if nothing was left to run, as in a merge
	ISA        string // of the lanes; empty on any other path

	places map[string]int // of the Metrics, unless the caller has changed those
}

// Replication returns the number of the replication at an index of Finished or of a
// metric's Values. That is the index itself, unless the result is a shard's.
func (r *Result) Replication(index int) int { return r.Shard.replication(index, r.Antithetic) }

// Metric returns the metric with a name. It fails if the model has none.
func (r *Result) Metric(name string) (Metric, error) {
	if i := r.places[name]; i < len(r.Metrics) && r.Metrics[i].Name == name {
		return r.Metrics[i], nil
	}
	for i := range r.Metrics {
		if r.Metrics[i].Name == name {
			return r.Metrics[i], nil
		}
	}
	return Metric{}, fmt.Errorf("sim: %w", noSuchMetric(name, Results{r}.metricNames()))
}

func noSuchMetric(name string, names []string) error {
	const most = 30
	if len(names) > most {
		names = append(names[:most:most], "…")
	}
	return fmt.Errorf("the model has no metric %q; it has [%s]", name, strings.Join(names, ", "))
}

// observationSize returns how many replications make one independent observation.
func observationSize(antithetic bool) int {
	if antithetic {
		return 2
	}
	return 1
}

// observation returns the mean of the one or two values that are not missing.
func observation(values []float64) float64 {
	switch first, last := values[0], values[len(values)-1]; {
	case len(values) == 1 || math.IsNaN(last):
		return first
	case math.IsNaN(first):
		return last
	default:
		return (first + last) / 2
	}
}

// results sums up a ledger that has been halted. Unless that cut the run short,
// they have the unbroken run of replications, and none of those that happened to
// finish beyond it.
func (l *ledger) results() (all Results) {
	var imprecise []*target
	if l.imprecise() {
		imprecise = l.rule.shortfalls(l.whole)
	}
	warnings := l.sharedWarnings()
	for i, s := range l.scenarios {
		sheet := &l.sheets[i]
		kept := len(sheet.events)
		if l.stopped || l.failure != nil || l.shortage != nil {
			kept = l.whole
		}
		r := &Result{
			Scenario: s.name, Finished: make([]bool, kept), Imprecise: l.imprecise(),
			Seed: s.seed, Confidence: l.Confidence, Antithetic: l.Antithetic, Shard: l.Shard,
		}
		if l.workers > 0 {
			r.Path, r.ISA = l.mainPath()
		}
		for replication, events := range sheet.events[:kept] {
			if events != unfinished {
				r.Finished[replication], r.Replications, r.Events = true, r.Replications+1, r.Events+events
			}
		}
		for replication := l.whole; replication < kept; replication++ {
			sheet.include(replication)
		}
		if l.Antithetic && kept%2 == 1 { // half a pair is all that there is
			for i, values := range sheet.values[:len(sheet.moments)] {
				sheet.moments[i].Add(values[kept-1])
			}
		}
		r.Metrics, r.Warnings = sheet.metrics(kept, &l.Options), slices.Concat(warnings, sheet.unfinishedWarnings(s.name, kept))
		if names := sheet.layout.Metrics; i > 0 && slices.Equal(names, l.sheets[i-1].layout.Metrics) {
			r.places = all[i-1].places
		} else {
			r.places = placesOf(names)
		}
		all = append(all, r)
	}
	for _, t := range imprecise {
		all[t.scenario].Metrics[t.metric].Imprecise = true
	}
	return all
}

func placesOf(names []string) map[string]int {
	places := make(map[string]int, len(names))
	for i, name := range names {
		places[name] = i
	}
	return places
}
