package qnet_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// sameOnAllPaths runs networks side by side, and fails unless the lanes of every ISA
// give the bits that scalar Go does.
func sameOnAllPaths(t *testing.T, o sim.Options, networks ...qnet.Network) sim.Results {
	t.Helper()
	var scenarios []sim.Scenario[qnet.Network]
	for i, n := range networks {
		scenarios = append(scenarios, sim.Scenario[qnet.Network]{Name: fmt.Sprint(i), Model: n})
	}
	o.Path = sim.Scalar
	want, err := qnet.Compare(t.Context(), scenarios, o)
	testkit.Must(t, err)
	o.Path = sim.Lanes
	testkit.EachISA(t, func(t *testing.T) {
		got, err := qnet.Compare(t.Context(), scenarios, o)
		testkit.Must(t, err)
		if layout.Unifiable && got[0].Path != sim.Lanes {
			t.Fatal("the networks did not run in lanes; run go generate")
		}
		simtest.Same(t, got, want)
	})
	return want
}

// A generator makes random networks.
type generator struct{ *rand.Rand }

func oneOf[T int | float64 | random.Distribution](m generator, values ...T) T {
	return values[m.IntN(len(values))]
}

// time returns a random distribution of times. Many give whole numbers, so that events coincide.
func (m generator) time() random.Distribution {
	return oneOf(m, fixed(1), fixed(2), random.Poisson(1), random.Discrete([]float64{0, 1, 3}, []float64{1, 2, 1}), random.Bernoulli(0.8),
		exp(1), random.Erlang(3, 1), random.H2(1, 2), random.Uniform(0, 2), random.Triangular(0, 1, 2), random.ShiftedExponential(0.5, 1),
		random.Normal(1, 1), random.Lognormal(1, 1), random.Weibull(2, 1), random.Gamma(0.5, 2), random.Pareto(4, 0.7), random.Empirical([]float64{0, 0.5, 3}))
}

// route returns a random route to the stations from first up to, but not including, end. Its
// probabilities sum to total.
func (m generator) route(first, end int, total float64) (r qnet.Route) {
	branches := 1 + m.IntN(3)
	for range branches {
		b := qnet.Branch{P: total / float64(branches)}
		for range oneOf(m, 1, 1, 2, 3) {
			b.To = append(b.To, fmt.Sprint(first+m.IntN(end-first)))
		}
		r = append(r, b)
	}
	return r
}

// network returns a random network, which may have any feature. If empties is set, all customers leave
// in the end: the classes are open, they stop arriving at time 60, and no route leads back.
func (m generator) network(empties bool) qnet.Network {
	n, size := qnet.Network{Day: []float64{3, 2, 5}}, 1+m.IntN(4)
	if empties {
		n.Day = []float64{40, 20, 1e6}
	}
	for i := range size {
		s := qnet.Station{Name: fmt.Sprint(i), Servers: oneOf(m, 1, 1, 2, 3, qnet.Infinite), Capacity: oneOf(m, 0, 3, 5), Blocks: m.IntN(2) == 0}
		if s.Preempt = qnet.Preemption(m.IntN(3)); m.IntN(3) == 0 {
			s.Servers, s.Staffing = 0, []int{m.IntN(4), m.IntN(2), 1 + m.IntN(3)}
		}
		n.Stations = append(n.Stations, s)
	}
	for i := range 1 + m.IntN(3) {
		c := qnet.Class{Name: fmt.Sprint(i), Priority: m.IntN(3), Enter: m.route(0, size, 1), Service: times{}, Patience: times{}, Route: routes{}}
		if empties || m.IntN(3) > 0 {
			c.Arrivals, c.Batch = m.time(), oneOf(m, random.Distribution{}, random.Distribution{}, random.Poisson(1.5))
			if empties || m.IntN(2) == 0 {
				c.Pace = []float64{oneOf(m, 0.5, 1), oneOf(m, 0.0, 2), 0}
			}
		} else {
			c.Population = 1 + m.IntN(6)
		}
		for at, s := range n.Stations {
			if c.Service[s.Name] = m.time(); m.IntN(3) == 0 {
				c.Patience[s.Name] = oneOf(m, fixed(1), exp(2))
			}
			if !empties {
				c.Route[s.Name] = m.route(0, size, oneOf(m, 0.3, 0.7))
			} else if at+1 < size {
				c.Route[s.Name] = m.route(at+1, size, oneOf(m, 0.5, 1))
			}
		}
		n.Classes = append(n.Classes, c)
	}
	return n
}

// randomNetworks returns the same random networks in every run. See generator.network for empties.
func randomNetworks(empties bool) (all []qnet.Network) {
	count := 100
	if testing.Short() {
		count = 24
	} else if testkit.Full() {
		count = 300
	}
	for seed := range count {
		all = append(all, generator{rand.New(rand.NewPCG(uint64(seed), 0))}.network(empties))
	}
	return all
}

// value returns a metric of replication 0, with 0 for one that is missing or absent.
func value(r *sim.Result, kind, name, metric string) float64 {
	if m, err := r.Metric(kind + "." + name + "." + metric); err == nil && !math.IsNaN(m.Values[0]) {
		return m.Values[0]
	}
	return 0
}

func TestAnyNetworkKeepsItsBounds(t *testing.T) {
	all := randomNetworks(false)
	for i, r := range sameOnAllPaths(t, sim.Options{Warmup: 7, Horizon: 100, Replications: 2, Antithetic: true}, all...) {
		for _, s := range all[i].Stations {
			get := func(metric string) float64 { return value(r, "station", s.Name, metric) }
			if get("queue") < 0 || get("queue")+get("blocked") > get("number")+1e-9 || s.Capacity > 0 && get("number") > float64(s.Capacity)+1e-9 ||
				get("wait") > get("sojourn")+1e-9 || s.Servers > 0 && get("number")-get("queue") > float64(s.Servers)+1e-9 {
				t.Errorf("network %d, %+v:\n%v", i, s, r)
			}
		}
	}
}

// The hash of the results is the same on every machine and in every release.
func TestResultsNeverChange(t *testing.T) {
	var scenarios []sim.Scenario[qnet.Network]
	for i, n := range randomNetworks(false)[:24] {
		scenarios = append(scenarios, sim.Scenario[qnet.Network]{Name: fmt.Sprint(i), Model: n})
	}
	results, err := qnet.Compare(t.Context(), scenarios, sim.Options{Warmup: 7, Horizon: 100, Replications: 2, Path: sim.Scalar})
	testkit.Must(t, err)
	for _, r := range results { // keep only the metrics that the first release had
		r.Metrics = r.Metrics[:slices.IndexFunc(r.Metrics, func(m sim.Metric) bool { return strings.HasSuffix(m.Name, ".unfinished") })]
	}
	sum := sha256.New()
	testkit.Must(t, results.WriteCSV(sum, sim.EachReplication))
	if got, want := fmt.Sprintf("%.8x", sum.Sum(nil)), "c116ab01ec655d82"; got != want {
		t.Errorf("the sum of the results is %s, want %s", got, want)
	}
}

// Once a network has emptied, every customer is accounted for, and Little's law holds exactly.
func TestEveryCustomerIsAccountedFor(t *testing.T) {
	const horizon = 1e5
	all := randomNetworks(true)
	for i, r := range sameOnAllPaths(t, sim.Options{Horizon: horizon, Replications: 1}, all...) {
		var visits, left float64
		for _, s := range all[i].Stations {
			get := func(metric string) float64 { return value(r, "station", s.Name, metric) }
			check := func(law string, a, b float64) {
				if math.Abs(a-b) > 1e-9*(1+a) {
					t.Errorf("network %d, station %s: %s is %v one way and %v the other", i, s.Name, law, a, b)
				}
			}
			check("the number served", get("completions"), get("arrivals")*(1-get("loss")-get("renege")))
			if visits += get("completions"); get("renege") == 0 {
				check("the time present", get("number")*horizon, get("sojourn")*get("completions"))
				check("the time waited", get("queue")*horizon, get("wait")*get("completions"))
			}
		}
		for _, c := range all[i].Classes {
			left += value(r, "class", c.Name, "throughput") * horizon
		}
		if left > visits+1e-6 || len(all[i].Stations) == 1 && left < visits-1e-6 {
			t.Errorf("network %d: %v have left served after %v visits", i, left, visits)
		}
	}
}

// Every station here has room for at least three customers, so nobody waits outside.
func TestAClosedClassKeepsItsPopulation(t *testing.T) {
	all := randomNetworks(false)
	for i := range all {
		all[i].Classes = all[i].Classes[:1]
		c := &all[i].Classes[0]
		c.Arrivals, c.Batch, c.Pace, c.Population = random.Distribution{}, random.Distribution{}, nil, 3
	}
	for i, r := range sameOnAllPaths(t, sim.Options{Horizon: 100, Replications: 1}, all...) {
		present := 0.0
		for _, s := range all[i].Stations {
			present += value(r, "station", s.Name, "number")
		}
		if math.Abs(present-3) > 1e-9 {
			t.Errorf("network %d has %v of its 3 customers:\n%v", i, present, r)
		}
	}
}
