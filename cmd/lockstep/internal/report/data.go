package report

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/qnet"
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

// A subject is a station, a class, a class at a station, or the whole network.
type subject struct {
	kind, name string
	prefix     string   // of its metrics' names, such as "station.desk."
	measures   []string // the last parts of its metrics' names, such as "wait.p95"
	hasNumbers bool     // it also has the metrics of the distribution of the number present, which are no measures
}

// The kinds of subject.
const (
	station = "station"
	class   = "class"
	visit   = "class at station"
	network = "network"
)

var headings = map[string]string{station: "Stations", class: "Classes", visit: "Classes at stations", network: "Network"}

// metricName splits a metric's name into the kind of its subject, the subject's name, which may
// contain dots, and the measure.
var metricName = regexp.MustCompile(`(?s)^(station|class)\.(.*)\.(wait\.p[0-9.e-]+|[a-z_]+)$`)

// numberName matches the name of a share of the time with some number present, and captures the station's name.
var numberName = regexp.MustCompile(`(?s)^station\.(.*)\.number\.(?:[0-9]+|more)$`)

// visitNames returns a function that recognizes a class at a station in a scenario, given what metricName
// takes for the name of a station. It returns the subject's name, or "" for a real station.
func visitNames(n qnet.Network) func(string) string {
	byClass, isStation := map[string]bool{}, map[string]bool{}
	for _, s := range n.Stations {
		byClass[s.Name], isStation[s.Name] = s.ByClass, true
	}
	return func(name string) string {
		for _, c := range n.Classes {
			if at, found := strings.CutSuffix(name, ".class."+c.Name); found && byClass[at] && !isStation[name] {
				return c.Name + " at " + at
			}
		}
		return ""
	}
}

func newData(study *modelfile.Study, results sim.Results) *data {
	d := &data{study: study, results: results, index: map[string]int{}}
	subjects := map[string]*subject{} // by prefix
	for scenario, r := range results {
		var visitName func(string) string // made only if the scenario has a subject that no earlier one has
		for i, m := range r.Metrics {
			if _, seen := d.index[m.Name]; seen {
				continue
			}
			d.index[m.Name] = i
			found, measure := splitMetric(m.Name)
			s := subjects[found.prefix]
			if s == nil {
				if visitName == nil {
					visitName = visitNames(study.Scenarios[scenario].Model)
				}
				if name := visitName(found.name); found.kind == station && name != "" {
					found.kind, found.name = visit, name
				}
				s = &found
				subjects[s.prefix], d.subjects = s, append(d.subjects, s)
			}
			if measure == "" {
				s.hasNumbers = true
			} else {
				s.measures = append(s.measures, measure)
			}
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

// splitMetric returns the subject and the measure of a metric. It takes a class at a station for a station.
// The measure is "" for a metric that numberName matches.
func splitMetric(name string) (s subject, measure string) {
	if parts := numberName.FindStringSubmatch(name); parts != nil {
		return subject{kind: station, name: parts[1], prefix: station + "." + parts[1] + "."}, ""
	}
	if parts := metricName.FindStringSubmatch(name); parts != nil {
		return subject{kind: parts[1], name: parts[2], prefix: strings.TrimSuffix(name, parts[3])}, parts[3]
	}
	return subject{kind: network, prefix: network + "."}, strings.TrimPrefix(name, network+".")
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
func (s *subject) metric(measure string) string { return s.prefix + measure }

// kindTitle returns the subject's kind with a capital.
func (s *subject) kindTitle() string { return strings.ToUpper(s.kind[:1]) + s.kind[1:] }

func (s *subject) title() string {
	if s.kind == visit {
		return "Class " + s.name
	}
	return strings.TrimSpace(s.kindTitle() + " " + s.name)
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
