package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/stats"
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

// A Metric is one number that each replication measures.
type Metric struct {
	Name string
	Estimate
	// Values has each replication's value, or NaN if it had no observation or has
	// not finished. A shard has only its own: see [Result.Replication].
	Values []float64
	// Histogram has the observations of all replications, if the metric is the mean
	// of a [Histogram].
	Histogram *Histogram
}

// An Estimate is a mean over replications, and its confidence interval.
type Estimate struct {
	Mean      float64 // NaN if it is missing
	HalfWidth float64 // NaN unless N is 2 or more, as is StdDev
	StdDev    float64 // of the N values
	N         int     // replications that have a value, or antithetic pairs
}

// Missing reports whether no replication had an observation.
func (e Estimate) Missing() bool { return e.N == 0 }

// Covers reports whether a value lies in the interval.
func (e Estimate) Covers(value float64) bool { return math.Abs(value-e.Mean) <= e.HalfWidth }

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

func (r *Result) estimate(m stats.Moments) Estimate {
	return Estimate{m.Mean(), m.HalfWidth(r.Confidence), m.StdDev(), m.N}
}

// results sums up a ledger that has been halted. Unless that cut the run short,
// they have the unbroken run of replications, and none of those that happened to
// finish beyond it.
func (l *ledger) results() (all Results) {
	for i, s := range l.scenarios {
		sheet := &l.sheets[i]
		kept := len(sheet.events)
		if l.precise || l.failure != nil {
			kept = l.whole
		}
		r := &Result{
			Scenario: s.name, Finished: make([]bool, kept), Imprecise: l.gauge != nil && !l.precise,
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
			sheet.include(replication, l.Antithetic)
		}
		if l.Antithetic && kept%2 == 1 { // half a pair is all that there is
			for i, values := range sheet.values {
				sheet.moments[i].Add(values[kept-1])
			}
		}
		if r.addMetrics(s.anatomy, sheet); i > 0 && slices.Equal(s.metrics, l.scenarios[i-1].metrics) {
			r.places = all[i-1].places
		} else {
			r.places = placesOf(s.metrics)
		}
		all = append(all, r)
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

func (r *Result) addMetrics(a *anatomy, s *sheet) {
	for i, name := range a.metrics {
		values := slices.Clip(s.values[i][:len(r.Finished)])
		r.Metrics = append(r.Metrics, Metric{Name: name, Estimate: r.estimate(s.moments[i]), Values: values})
	}
	for i, metric := range a.pooled {
		r.Metrics[metric].Histogram = s.histograms[i]
	}
}
