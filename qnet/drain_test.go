package qnet_test

import (
	"math"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
)

func closedClass(population int, service float64, route qnet.Route) qnet.Class {
	return qnet.Class{Name: "c", Population: population, Enter: qnet.To("a"), Service: times{"a": fixed(service)}, Route: routes{"a": route}}
}

func TestDraining(t *testing.T) {
	one := stations{{Name: "a", Servers: 1}}
	for _, c := range []struct {
		name            string
		warmup, horizon float64
		network         qnet.Network
		want            metrics
		warning         string
	}{
		{
			"those inside are served, and the averages over time end at the horizon", 0, 4,
			qnet.Network{Stations: one, Classes: classes{every("c", 1, 3)}},
			metrics{"a.arrivals": 3, "a.completions": 3, "a.wait": 2, "a.unfinished": 0, "a.queue": 0.75, "a.utilization": 0.75, "a.throughput": 0, "drain_time": 6}, "overloaded",
		},
		{
			"those who came in the warm-up count in no wait", 2.5, 4,
			qnet.Network{Stations: one, Classes: classes{every("c", 1, 3)}},
			metrics{"a.arrivals": 1, "a.wait": 4, "a.service_level": 0, "class.c.sojourn": 7}, "overloaded",
		},
		{
			"nor among those who give up", 2.5, 3.5,
			qnet.Network{Stations: one, Classes: classes{impatient(every("c", 1, 30), 2)}},
			metrics{"a.renege": 1}, "overloaded",
		},
		{
			"the shifts go on", 0, 4,
			qnet.Network{Day: []float64{2, 8}, Stations: stations{{Name: "a", Staffing: []int{1, 0}}}, Classes: classes{every("c", 3, 0.5)}},
			metrics{"a.wait": 7, "a.unfinished": 0, "drain_time": 6.5}, "no server at the horizon",
		},
		{
			"a station without servers keeps its customers", 0, 4,
			qnet.Network{Day: []float64{2, 8}, Stations: stations{{Name: "a", Staffing: []int{0, 0}}}, Classes: classes{every("c", 1, 1)}},
			metrics{"a.unfinished": 3, "drain_time": never}, "could not be drained",
		},
		{
			"unless they give up", 0, 4,
			qnet.Network{Day: []float64{2, 8}, Stations: stations{{Name: "a", Staffing: []int{0, 0}}}, Classes: classes{impatient(every("c", 1, 1), 25)}},
			metrics{"a.unfinished": 0, "a.renege": 1, "drain_time": 24}, "no server in any period",
		},
		{
			"a closed class does not enter again", 0, 2.5,
			qnet.Network{Stations: one, Classes: classes{closedClass(2, 1, nil)}},
			metrics{"a.completions": 4, "class.c.sojourn": 1.75, "class.c.throughput": 0.8, "drain_time": 1.5}, "",
		},
		{
			"one who could never leave is taken out after its visit", 0, 2.5,
			qnet.Network{Stations: one, Classes: classes{closedClass(2, 1, qnet.To("a"))}},
			metrics{"a.completions": 4, "class.c.sojourn": never, "a.unfinished": 0, "drain_time": 1.5}, "",
		},
		{
			"a service that outlasts countless shifts is left", 0, 1.5,
			qnet.Network{Day: []float64{1, 1}, Stations: stations{{Name: "a", Staffing: []int{1, 2}}}, Classes: classes{every("c", 1, 1e15)}},
			metrics{"a.unfinished": 1}, "could not be drained",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if testing.Short() && c.horizon == 1.5 {
				t.Skip("it takes long under emulation")
			}
			c.network.Drain = true
			r := sameOnAllPaths(t, sim.Options{Warmup: c.warmup, Horizon: c.horizon, Replications: 2}, c.network)[0]
			for name, want := range c.want {
				name = strings.NewReplacer("a.", "station.a.", "drain_time", "network.drain_time").Replace(name)
				if got := simtest.Metric(t, r, name).Mean; !(math.Abs(got-want) < 1e-12 || math.IsNaN(got) && math.IsNaN(want)) {
					t.Errorf("%s is %v, want %v", name, got, want)
				}
			}
			if all := strings.Join(r.Warnings, "\n"); !strings.Contains(all, c.warning) || c.warning == "" && all != "" {
				t.Errorf("the warnings are %q, want %q", all, c.warning)
			}
		})
	}
}

// Draining changes nothing up to the horizon, and afterwards every arrival is accounted for.
func TestAnyNetworkDrains(t *testing.T) {
	all := randomNetworks(false)
	o := sim.Options{Warmup: 7, Horizon: 60, Replications: 2}
	cut := sameOnAllPaths(t, o, all...)
	for i := range all {
		all[i].Drain = true
	}
	for i, r := range sameOnAllPaths(t, o, all...) {
		for _, s := range all[i].Stations {
			for _, metric := range []string{"queue", "number", "utilization", "throughput"} {
				if got, want := value(r, "station", s.Name, metric), value(cut[i], "station", s.Name, metric); math.Abs(got-want) > 1e-12 {
					t.Errorf("network %d: the %s of %s is %v, and without draining %v", i, metric, s.Name, got, want)
				}
			}
			left := simtest.Metric(t, r, "station."+s.Name+".unfinished")
			if _, noDeadlockMetric := r.Metric("network.deadlock"); left.Mean > 0 && noDeadlockMetric != nil && !strings.Contains(strings.Join(r.Warnings, ""), "no server in any") {
				t.Errorf("network %d has left customers at %s:\n%v", i, s.Name, r)
			}
		}
	}
}

func TestDrainingIsInTheDigestAndIsValidated(t *testing.T) {
	n := qnet.Network{Stations: stations{{Name: "a", Servers: 1}}, Classes: classes{every("c", 2, 1)}, Drain: true}
	o := sim.Options{Horizon: 5, Replications: 2, Out: t.TempDir() + "/results"}
	if _, err := qnet.Run(t.Context(), n, o); err != nil {
		t.Fatal(err)
	}
	if o.Horizon = 5.5; !isRejected(t, "another run", o, n) {
		t.Error("a file is taken for that of another horizon")
	}
	plain := n
	plain.Drain = false
	if !isRejected(t, "only some of the networks drain", sim.Options{Horizon: 5}, n, plain) || !isRejected(t, "below the horizon", sim.Options{Horizon: 5, Warmup: 5}, n) {
		t.Error("a mixture, or a warm-up up to the horizon, is not rejected")
	}
}

// isRejected reports whether a comparison of the networks fails before it runs, with an error that
// contains text.
func isRejected(t *testing.T, text string, o sim.Options, networks ...qnet.Network) bool {
	var scenarios []sim.Scenario[qnet.Network]
	for i, n := range networks {
		scenarios = append(scenarios, sim.Scenario[qnet.Network]{Name: strings.Repeat("x", i), Model: n})
	}
	results, err := qnet.Compare(t.Context(), scenarios, o)
	return results == nil && strings.Contains(err.Error(), text)
}
