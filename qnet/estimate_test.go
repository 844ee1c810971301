package qnet_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
)

var (
	seeds = flag.Int("seeds", 20, "how many runs TestIntervalsCoverTheTruth makes of each model")
	scale = flag.Int("scale", 1, "multiplies their replications, or their length")
)

func TestIntervalsCoverTheTruth(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under emulation")
	}
	mm1 := singleStation(qnet.Station{Servers: 1}, poisson("c", 0.8, exp(1)))
	waits := metrics{"wait": 4, "wait.p50": 5 * math.Log(0.8/0.5), "wait.p95": 5 * math.Log(0.8/0.05)}
	erlangB := singleStation(qnet.Station{Servers: 5, Capacity: 5}, poisson("c", 1, exp(4)))
	day := singleStation(qnet.Station{Servers: 1}, poisson("c", 0.1, exp(9)))
	day.Drain = true
	for _, c := range []struct {
		name      string
		network   qnet.Network
		options   sim.Options
		precision float64
		truths    metrics
	}{
		{"percentiles", mm1, sim.Options{Warmup: 300, Horizon: 780, Replications: 100 * *scale}, 0.2, waits},
		{"loss", erlangB, sim.Options{Warmup: 30, Horizon: 60, Replications: 1000 * *scale}, 0.05, metrics{"loss": 0.199067}},
		{"a drained day", day, sim.Options{Horizon: 480, Replications: 400 * *scale}, 0.15, metrics{"wait": 33.2, "wait.p95": 112}},
		{"batch means", mm1, sim.Options{Warmup: 1000, Horizon: float64(80_000 * *scale), Replications: 1}, 0, waits},
	} {
		for _, precision := range slices.Compact([]float64{0, c.precision / math.Sqrt(float64(*scale))}) {
			name := c.name
			if precision > 0 {
				name += fmt.Sprintf(", to a precision of %.2g", precision)
			}
			t.Run(name, func(t *testing.T) {
				o, covered := c.options, map[string]int{}
				for name := range c.truths {
					covered[name] = 0
					if precision > 0 {
						o.Replications, o.Precision = 0, sim.Precision{Relative: precision, Metrics: append(o.Precision.Metrics, "station.a."+name)}
					}
				}
				for o.Seed = 1; o.Seed <= uint64(*seeds); o.Seed++ {
					r, err := qnet.Run(t.Context(), c.network, o)
					testkit.Must(t, err)
					for name, truth := range c.truths {
						if simtest.Metric(t, r, "station.a."+name).Pooled.Covers(truth) {
							covered[name]++
						}
					}
				}
				// The intervals that must cover: 180 of 200, or 16 of 20.
				minCovered := int(0.95*float64(*seeds) - 0.67*math.Sqrt(float64(*seeds)))
				t.Logf("of %d intervals, these cover: %v", *seeds, covered)
				for name, n := range covered {
					if n < minCovered {
						t.Errorf("%s: want %d or more", name, minCovered)
					}
				}
			})
		}
	}
}

func TestOnlyWhatIsImpossibleIsAPlainZero(t *testing.T) {
	light := poisson("c", 0.01, exp(1))
	few := qnet.Class{Name: "c", Population: 3, Enter: qnet.To("a"), Service: times{"a": exp(1)}}
	for _, c := range []struct {
		network qnet.Network
		never   string
	}{
		{singleStation(qnet.Station{Servers: qnet.Infinite}, impatient(light, 1)), ""},
		{singleStation(qnet.Station{Servers: 9}, light), "wait service_level queue"},
		{singleStation(qnet.Station{Servers: 9, Capacity: 9}, impatient(light, 1)), "service_level loss"},
		{singleStation(qnet.Station{Servers: 9, Capacity: 10}, impatient(light, 1)), "wait service_level queue loss renege"},
		{singleStation(qnet.Station{Servers: 3, Capacity: 3}, few), ""},
		{singleStation(qnet.Station{Servers: 1, Capacity: 1}, every("c", 2, 1)), ""},
	} {
		r, err := qnet.Run(t.Context(), c.network, sim.Options{Horizon: 500, Replications: 4})
		testkit.Must(t, err)
		var never []string
		for _, m := range r.Metrics {
			if m.Rare.Never() && m.Name != "station.a.unfinished" && !strings.Contains(m.Name, ".wait.p") {
				never = append(never, strings.TrimPrefix(m.Name, "station.a."))
			}
		}
		if strings.Join(never, " ") != c.never {
			t.Errorf("%+v has never seen %q, want %q", c.network.Stations, never, c.never)
		}
	}
}

// A metric that is marked as exact gets no bound for a rare event, so it must never be anything but 0,
// 1 or missing.
func TestWhatIsImpossibleNeverHappens(t *testing.T) {
	var scenarios []sim.Scenario[qnet.Network]
	for i, n := range randomNetworks(false) {
		scenarios = append(scenarios, sim.Scenario[qnet.Network]{Name: fmt.Sprint(i), Model: n})
	}
	brief, err := qnet.Compare(t.Context(), scenarios, sim.Options{Horizon: 0.9, Replications: 2})
	testkit.Must(t, err)
	long, err := qnet.Compare(t.Context(), scenarios, sim.Options{Horizon: 150, Replications: 2})
	testkit.Must(t, err)
	exact := 0
	for i, r := range brief {
		for j, m := range r.Metrics {
			later := long[i].Metrics[j]
			if m.Mean != 0 || m.Rare != nil || strings.Contains(m.Name, ".wait.p") || later.Values[0] == later.Values[1] && later.Mean > 0 { // the last condition skips a deterministic metric
				continue
			}
			exact++
			if later.Mean > 0 {
				t.Errorf("network %d: %s is an exact 0 at first, and later %v", i, m.Name, later.Mean)
			}
		}
	}
	if exact < 20 {
		t.Errorf("only %d metrics are exact", exact)
	}
}

func TestTheLoadOfEachPeriod(t *testing.T) {
	c := poisson("c", 1, exp(4))
	c.Pace = []float64{0.3, 3, 0}
	n := singleStation(qnet.Station{Staffing: []int{3, 3, 0}}, c)
	n.Day = []float64{420, 60, 960}
	var loads []string
	for _, l := range n.PeriodLoads() {
		loads = append(loads, fmt.Sprintf("%.3g", l[0].PerServer))
	}
	if got := strings.Join(loads, " "); got != "0.4 4 0" {
		t.Errorf("the loads are %s", got)
	}
	if w := n.Warnings(480); len(w) != 1 || !strings.Contains(w[0].Message, "period 2, from 420 to 480: its load is 400%") || n.Warnings(420) != nil {
		t.Errorf("the warnings are %q, and before the rush %q", w, n.Warnings(420))
	}

	// Customers who choose the shortest line go where the staff are.
	n.Stations = stations{{Name: "a", Staffing: []int{20, 0, 0}}, {Name: "b", Staffing: []int{0, 20, 0}}}
	n.Classes[0].Enter, n.Classes[0].Service["b"] = qnet.To("a", "b"), exp(4)
	if w := n.Warnings(480); w != nil {
		t.Errorf("the warnings are %q", w)
	}
}
