package qnet_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A change modifies a network of two stations in tandem. Its arguments are the network, its first
// station a, and its class c.
type change func(n *qnet.Network, a *qnet.Station, c *qnet.Class)

func (f change) network() qnet.Network {
	n := qnet.Network{Stations: stations{{Name: "a", Servers: 1}, {Name: "b", Servers: 1}}, Classes: classes{tandem(1, 0.5, 0.5)}}
	f(&n, &n.Stations[0], &n.Classes[0])
	return n
}

type (
	net = *qnet.Network
	st  = *qnet.Station
	cl  = *qnet.Class
)

func TestValidationErrors(t *testing.T) {
	for _, c := range []struct {
		key, text string
		change    change
	}{
		{"station", "has 0 stations", func(n net, _ st, _ cl) { n.Stations = nil }},
		{"class", "has 101 classes", func(n net, _ st, _ cl) { n.Classes = make(classes, 101) }},
		{"day.periods", "length 0", func(n net, _ st, _ cl) { n.Day = []float64{1, 0} }},
		{"run.percentiles", "has 50", func(n net, _ st, _ cl) { n.Percentiles = []float64{50, 50} }},
		{"station.0.name", "number 1 has no name", func(_ net, a st, _ cl) { a.Name = " " }},
		{"station.0.name", "control character", func(_ net, a st, _ cl) { a.Name = "a\x1b[2J" }},
		{"station.1.name", "an earlier station", func(_ net, a st, _ cl) { a.Name = "b" }},
		{"station.0.servers", `station "a": servers is 0; use 1 or more, or "inf"`, func(_ net, a st, _ cl) { a.Servers = 0 }},
		{"station.0.servers", "has no day", func(_ net, a st, _ cl) { a.Servers, a.Staffing = 0, []int{1} }},
		{"station.0.servers", "servers is -1", func(n net, a st, _ cl) { n.Day, a.Servers, a.Staffing = []float64{1}, 0, []int{-1} }},
		{"station.0.capacity", "at least its 3 servers", func(_ net, a st, _ cl) { a.Servers, a.Capacity = 3, 2 }},
		{"station.0.wait_target", "is NaN", func(_ net, a st, _ cl) { a.WaitTarget = math.NaN() }},
		{"class.0.population", "both arrivals and a population", func(_ net, _ st, c cl) { c.Population = 1 }},
		{"class.0.population", "no customers", func(_ net, _ st, c cl) { c.Arrivals = random.Distribution{} }},
		{"class.0.arrivals", "has the mean 0", func(_ net, _ st, c cl) { c.Arrivals = fixed(0) }},
		{"class.0.pace", "has 1 value, and the day has 2", func(n net, _ st, c cl) { n.Day, c.Pace = []float64{1, 1}, []float64{1} }},
		{"class.0.pace", "is +Inf", func(n net, _ st, c cl) { n.Day, c.Pace = []float64{1}, []float64{math.Inf(1)} }},
		{"class.0.enter", "enter is missing", func(_ net, _ st, c cl) { c.Enter = nil }},
		{"class.0.enter", "sum to 0.5", func(_ net, _ st, c cl) { c.Enter[0].P = 0.5 }},
		{"class.0.service.a", "mean is -1", func(_ net, _ st, c cl) { c.Service["a"] = exp(-1) }},
		{"class.0.service.b", "no service time there", func(_ net, _ st, c cl) { delete(c.Service, "b") }},
		{"class.0.patience.x", `station "x"`, func(_ net, _ st, c cl) { c.Patience = times{"x": exp(1)} }},
		{"class.0.route.a.x", `station "x"`, func(_ net, _ st, c cl) { c.Route["a"] = qnet.To("b", "x") }},
		{"class.0.route.a.b", "probability -0.1", func(_ net, _ st, c cl) { c.Route["a"][0].P = -0.1 }},
		{"class.0.route.a", "sum to 1.001", func(_ net, _ st, c cl) { c.Route["a"] = append(c.Route["a"], qnet.Branch{P: 0.001, To: []string{"a"}}) }},
	} {
		n := c.change.network()
		r, err := qnet.Run(t.Context(), n, sim.Options{Horizon: 1})
		e, ok := errors.AsType[*qnet.Error](err)
		if r != nil || !ok || strings.Join(e.Key, ".") != c.key || !strings.Contains(e.Message, c.text) {
			t.Errorf("got %#v, want %q at %s", err, c.text, c.key)
		}
		if n.Validate() == nil || n.Loads() != nil || n.Warnings(1000) != nil || n.Metrics() != nil {
			t.Errorf("with %q the network still counts as valid", c.text)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		text   string // part of the only warning, or empty if there is none
		change change
	}{
		{"", func(net, st, cl) {}},
		{"", func(_ net, a st, c cl) { a.Servers, c.Service["a"] = qnet.Infinite, fixed(1e6) }},
		{"overloaded: its load is 100%; unless", func(_ net, _ st, c cl) { c.Service["a"] = fixed(1) }},
		{"its load is 150%, so it will turn", func(_ net, a st, c cl) { a.Capacity, c.Service["a"] = 9, fixed(1.5) }},
		{"so it will turn many customers away", func(_ net, a st, c cl) { a.Capacity, a.Blocks, c.Service["a"] = 9, true, fixed(1.5) }},
		{"so it will hold up the stations before it", func(n net, _ st, c cl) {
			n.Stations[1].Capacity, n.Stations[1].Blocks, c.Service["b"] = 9, true, fixed(1.5)
		}},
		{"many customers will give up", func(_ net, _ st, c cl) { c.Service["a"], c.Patience = fixed(2), times{"a": exp(1)} }},
		{"overloaded: its load is 200%", func(n net, a st, _ cl) { n.Day, a.Servers, a.Staffing = []float64{1, 3}, 0, []int{1, 0} }},
		{"overloaded: its load is 25000%", func(_ net, _ st, c cl) { c.Service["a"] = fixed(250) }},
		{"overloaded: its load is 120%", func(n net, _ st, c cl) { c.Batch, n.Stations[1].Servers = random.Poisson(2.4), 2 }},
		{`"b": no class can reach it`, func(_ net, _ st, c cl) { c.Route, c.Service = nil, times{"a": fixed(0)} }},
		{`from "a", "b", so its customers pile up`, func(_ net, _ st, c cl) { c.Route["b"] = qnet.To("a") }},
		{`at "a" has an infinite mean`, func(_ net, _ st, c cl) { c.Service["a"] = random.Pareto(1, 2) }},
		{"has no capacity", func(_ net, a st, _ cl) { a.Blocks = true }},
		{"no arrivals in any period", func(n net, _ st, c cl) { n.Day, c.Pace = []float64{1}, []float64{0} }},
		{"1e+15 events or more", func(_ net, _ st, c cl) { c.Arrivals, c.Service = exp(1e-12), times{"a": fixed(0), "b": fixed(0)} }},
		{"1e+13 periods or more", func(n net, _ st, _ cl) { n.Day = []float64{1e-10} }},
		{"the time 0.3 has no exact", func(_ net, _ st, c cl) { c.Service["b"] = fixed(0.3) }},
		{"", func(n net, _ st, c cl) { // class c can choose "b", so "a" is not overloaded
			c.Arrivals, c.Enter, c.Route = exp(1/3.0), qnet.To("a", "b"), nil
			n.Classes = append(n.Classes, poisson("d", 0.6, exp(0.5)))
		}},
		{"can block each other", func(n net, a st, c cl) {
			a.Capacity, a.Blocks, n.Stations[1].Capacity, n.Stations[1].Blocks = 2, true, 2, true
			c.Route["b"] = qnet.Route{{P: 0.1, To: []string{"a"}}}
		}},
	} {
		got := c.change.network().Warnings(1000)
		wantCount := 1
		if c.text == "" {
			wantCount = 0
		}
		if len(got) != wantCount || len(got) == 1 && !strings.Contains(got[0].Message, c.text) {
			t.Errorf("got %q, want %q", got, c.text)
		}
	}
}

func TestAQueueThatGrowsWithoutBound(t *testing.T) {
	slow := change(func(_ net, _ st, c cl) { c.Service["b"] = fixed(1.01) })
	if r, err := qnet.Run(t.Context(), slow.network(), sim.Options{Horizon: 1e9}); r != nil || !strings.Contains(err.Error(), `"b": its queue grows without bound`) {
		t.Errorf("it is not rejected before the run, but gives %v", err)
	}

	circle := change(func(_ net, a st, c cl) { a.Servers, c.Route["a"] = qnet.Infinite, qnet.To("a") })
	if r, err := qnet.Run(t.Context(), circle.network(), sim.Options{Horizon: 1e9}); r != nil || !strings.Contains(err.Error(), "pile up without bound") {
		t.Errorf("a route without an end is not rejected before the run, but gives %v", err)
	}

	// Only a run can tell how many get past a station that turns some away.
	n := slow.network()
	n.Stations[0].Capacity, n.Classes[0].Service["b"] = 5, fixed(2)
	for _, path := range []sim.Path{sim.Lanes, sim.Scalar, sim.Faster} {
		_, err := qnet.Run(t.Context(), n, sim.Options{Horizon: 1e9, Limit: 300, Path: path})
		failure, ok := errors.AsType[*sim.Error](err)
		if !ok || failure.Time != 599 || !strings.Contains(err.Error(), `limit of 300 customers, and 300 of them are at station "b"`) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestRunRejectsBadOptions(t *testing.T) {
	n := change(func(net, st, cl) {}).network()
	for text, o := range map[string]sim.Options{"no horizon": {}, "Limit is -1": {Horizon: 1, Limit: -1}, "does not fit": {Horizon: 1, Replications: math.MaxInt}} {
		if _, err := qnet.Run(t.Context(), n, o); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
}

func TestAClassKeepsItsRandomNumbersAsTheNetworkChanges(t *testing.T) {
	o, calls := sim.Options{Horizon: 50, Replications: 3}, poisson("c", 1, exp(0.5))
	few := singleStation(qnet.Station{Servers: 1}, calls)
	more := qnet.Network{
		Stations: stations{{Name: "other", Servers: 1}, few.Stations[0]},
		Classes:  classes{{Name: "d", Priority: 1, Population: 2, Enter: qnet.To("other"), Service: times{"other": exp(1)}}, calls},
	}
	results := sameOnAllPaths(t, o, few, more)
	for i, name := range few.Metrics() {
		m, err := results[1].Metric(name)
		testkit.Must(t, err)
		if first := results[0].Metrics[i]; first.Name != name || !slices.Equal(first.Values, m.Values) {
			t.Errorf("%s: %v alone, and %v beside another class", name, first, m)
		}
	}
}
