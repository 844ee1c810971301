package report

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

// data holds a study's results, with their metrics grouped by subject.
type data struct {
	study    *modelfile.Study
	results  sim.Results
	factors  []modelfile.Factor // those with several values or, if they do not make up the scenarios, one of the scenarios' names
	subjects []*subject
	index    map[string]int // by a metric's name: its index in the first result that has it, and most likely in all
}

// A subject is a station, a class or the whole network.
type subject struct {
	kind, name string
	measures   []string // the last parts of its metrics' names, such as "wait.p95"
}

// The kinds of subject.
const (
	station = "station"
	class   = "class"
	network = "network"
)

var headings = map[string]string{station: "Stations", class: "Classes", network: "Network"}

// metricName splits a metric's name into the kind of its subject, the subject's name, which may
// contain dots, and the measure.
var metricName = regexp.MustCompile(`(?s)^(station|class)\.(.*)\.(wait\.p[0-9.e-]+|[a-z_]+)$`)

func newData(study *modelfile.Study, results sim.Results) *data {
	d := &data{study: study, results: results, index: map[string]int{}}
	subjects := map[[2]string]*subject{} // by kind and name
	for _, r := range results {
		for i, m := range r.Metrics {
			if _, seen := d.index[m.Name]; seen {
				continue
			}
			d.index[m.Name] = i
			key, measure := [2]string{network}, strings.TrimPrefix(m.Name, network+".")
			if parts := metricName.FindStringSubmatch(m.Name); parts != nil {
				key, measure = [2]string{parts[1], parts[2]}, parts[3]
			}
			if subjects[key] == nil {
				subjects[key] = &subject{kind: key[0], name: key[1]}
				d.subjects = append(d.subjects, subjects[key])
			}
			subjects[key].measures = append(subjects[key].measures, measure)
		}
	}
	for _, f := range study.Factors {
		if len(f.Values) > 1 {
			d.factors = append(d.factors, f)
		}
	}
	if combinations(d.factors) != len(results) { // the scenarios are not a full sweep, so their names act as one factor
		d.factors = []modelfile.Factor{{Key: "scenario"}}
		for _, r := range results {
			d.factors[0].Values = append(d.factors[0].Values, r.Scenario)
		}
	}
	return d
}

// combinations returns the number of scenarios in a full sweep of the factors.
func combinations(factors []modelfile.Factor) int {
	n := 1
	for _, f := range factors {
		n *= len(f.Values)
	}
	return n
}

// values returns the factors' values in a scenario.
func (d *data) values(scenario int) []string {
	values := make([]string, len(d.factors))
	for i, f := range slices.Backward(d.factors) {
		values[i], scenario = f.Values[scenario%len(f.Values)], scenario/len(f.Values)
	}
	return values
}

// keys returns the factors' keys, such as station.desk.servers.
func (d *data) keys() (keys []string) {
	for _, f := range d.factors {
		keys = append(keys, f.Key)
	}
	return keys
}

// metric returns the name of the subject's metric for a measure, such as station.desk.wait for wait.
func (s *subject) metric(measure string) string {
	if s.kind == network {
		return network + "." + measure
	}
	return s.kind + "." + s.name + "." + measure
}

func (s *subject) title() string {
	return strings.TrimSpace(strings.ToUpper(s.kind[:1]) + s.kind[1:] + " " + s.name)
}

// An estimate is a figure that the page shows.
type estimate struct {
	sim.Interval
	rare *sim.Rarity
	n    int // the replications, or antithetic pairs, that have a value; 0 for a difference
}

func (d *data) estimate(scenario int, name string) estimate {
	m := d.metric(scenario, name)
	return estimate{m.Preferred(), m.Rare, m.N}
}

// metric returns the named metric of a scenario. If the scenario has no such metric, its estimate is
// NaN.
func (d *data) metric(scenario int, name string) sim.Metric {
	metrics := d.results[scenario].Metrics
	if i, known := d.index[name]; known {
		if i >= len(metrics) || metrics[i].Name != name {
			i = slices.IndexFunc(metrics, func(m sim.Metric) bool { return m.Name == name })
		}
		if i >= 0 {
			return metrics[i]
		}
	}
	return sim.Metric{Estimate: sim.Estimate{Mean: math.NaN(), HalfWidth: math.NaN()}}
}

// peak returns a metric's highest estimate in any scenario, or 0.
func (d *data) peak(name string) (highest float64) {
	for i := range d.results {
		if x := d.estimate(i, name).Value; x > highest && finite(x) {
			highest = x
		}
	}
	return highest
}

func (d *data) ofKind(kind string) []*subject {
	return slices.DeleteFunc(slices.Clone(d.subjects), func(s *subject) bool { return s.kind != kind })
}

// highest returns the n subjects in which a measure reaches the highest values, in their original
// order.
func (d *data) highest(subjects []*subject, measure string, n int) []*subject {
	if len(subjects) <= n {
		return subjects
	}
	peaks := map[*subject]float64{}
	for _, s := range subjects {
		peaks[s] = d.peak(s.metric(measure))
	}
	top := slices.SortedStableFunc(slices.Values(subjects), func(a, b *subject) int { return cmp.Compare(peaks[b], peaks[a]) })[:n]
	return slices.DeleteFunc(slices.Clone(subjects), func(s *subject) bool { return !slices.Contains(top, s) })
}

// evenlySpaced returns at most limit of the indexes below n, evenly spaced from the first to the last.
func evenlySpaced(n, limit int) []int {
	chosen := make([]int, min(n, limit))
	for i := range chosen {
		chosen[i] = i * (n - 1) / max(1, len(chosen)-1)
	}
	return chosen
}
