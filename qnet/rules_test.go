package qnet_test

import (
	"bytes"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

type (
	times    = map[string]random.Distribution
	routes   = map[string]qnet.Route
	metrics  = map[string]float64
	stations = []qnet.Station
	classes  = []qnet.Class
)

var (
	fixed = random.Constant
	exp   = random.Exponential
	never = math.NaN() // the value of a metric that is missing
)

// every returns a class that arrives at fixed gaps, and has a fixed service time at station a.
func every(name string, gap, service float64) qnet.Class {
	return qnet.Class{Name: name, Arrivals: fixed(gap), Enter: qnet.To("a"), Service: times{"a": fixed(service)}}
}

// with returns c after applying change to it.
func with(c qnet.Class, change func(*qnet.Class)) qnet.Class {
	change(&c)
	return c
}

// tandem returns a class that goes from a to b.
func tandem(gap, atA, atB float64) qnet.Class {
	return with(every("c", gap, atA), func(c *qnet.Class) { c.Service["b"], c.Route = fixed(atB), routes{"a": qnet.To("b")} })
}

// urgent returns a class of a higher priority, whose service takes 2.
func urgent(gap float64) qnet.Class {
	return with(every("high", gap, 2), func(c *qnet.Class) { c.Priority = 1 })
}

func impatient(c qnet.Class, patience float64) qnet.Class {
	return with(c, func(c *qnet.Class) { c.Patience = times{"a": fixed(patience)} })
}

// ruleCases pin down the rules that customers follow. Each is small enough to work out by hand.
var ruleCases = []struct {
	name            string
	warmup, horizon float64
	network         qnet.Network
	want            metrics
}{
	{
		"a completion makes room for an arrival of its instant", 0, 10.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1, Capacity: 1}}, Classes: classes{every("c", 1, 1)}},
		metrics{"station.a.arrivals": 10, "station.a.completions": 9, "station.a.loss": 0, "station.a.wait": 0, "station.a.service_level": 1},
	},
	{
		// The completion at a was scheduled before that at b.
		"a completion makes room for a customer who moves on at its instant", 0, 20,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: qnet.Infinite}, {Name: "b", Servers: 1, Capacity: 1}}, Classes: classes{tandem(1, 5, 1)},
		},
		metrics{"station.b.arrivals": 14, "station.b.loss": 0, "class.c.sojourn": 6, "station.a.utilization": never},
	},
	{
		// The second comes at 4, and its patience ends at 5 with the first one's service.
		"a completion comes before a customer gives up", 0, 5.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1}}, Classes: classes{impatient(every("c", 2, 3), 1)}},
		metrics{"station.a.renege": 0, "station.a.utilization": 3.5 / 5.5},
	},
	{
		"a customer gives up before another arrives", 0, 5.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1, Capacity: 2}}, Classes: classes{impatient(every("c", 1, 100), 1)}},
		metrics{"station.a.loss": 0, "station.a.renege": 3.0 / 5, "station.a.service_level": 0, "station.a.wait": never},
	},
	{
		"without patience a customer takes a free server, and no other", 0, 8.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1}}, Classes: classes{impatient(every("c", 1, 2), 0)}},
		metrics{"station.a.renege": 0.5, "station.a.completions": 3, "station.a.queue": 0},
	},
	{
		"of arrivals at one instant the higher priority is first", 0, 19,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1}}, Classes: classes{every("low", 10, 3), urgent(10)}},
		metrics{"class.high.sojourn": 2, "class.low.sojourn": 5},
	},
	{
		"without preemption a service runs to its end", 0, 19.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1}}, Classes: classes{every("low", 10, 4), urgent(11)}},
		metrics{"class.high.sojourn": 5, "class.low.sojourn": 4},
	},
	{
		"a preempted customer resumes", 0, 19.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1, Preempt: qnet.Resume}}, Classes: classes{impatient(every("low", 10, 4), 1), urgent(11)}},
		metrics{"class.high.sojourn": 2, "class.low.sojourn": 6, "station.a.wait": 1, "station.a.preemptions": 1, "station.a.renege": 0},
	},
	{
		"a preempted customer restarts", 0, 19.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1, Preempt: qnet.Restart}}, Classes: classes{every("low", 10, 4), urgent(11)}},
		metrics{"class.low.sojourn": 7, "station.a.wait": 1, "station.a.utilization": 7 / 19.5, "station.a.completions": 2},
	},
	{
		"nobody is preempted while a server is free", 0, 19.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 2, Preempt: qnet.Restart}}, Classes: classes{every("low", 10, 4), urgent(11)}},
		metrics{"class.high.sojourn": 2, "class.low.sojourn": 4, "station.a.preemptions": 0},
	},
	{
		"nobody is preempted as its service ends", 0, 19.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1, Preempt: qnet.Restart}}, Classes: classes{every("low", 10, 4), urgent(14)}},
		metrics{"class.low.sojourn": 4, "station.a.preemptions": 0},
	},
	{
		// Then it is ahead of the one who has waited since 13.
		"the last to begin is preempted, and goes to the front", 0, 19.9,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 2, Preempt: qnet.Resume}},
			Classes:  classes{every("first", 11, 8), every("second", 12, 3), every("third", 13, 1), urgent(14)},
		},
		metrics{"class.first.sojourn": 8, "class.second.sojourn": 5, "class.third.sojourn": 5},
	},
	{
		// At a they come at 2, 4, 6 and 8, are served by 3, 5, 9 and 14, and leave at 3, 8 and 13.
		"a blocked customer completes once", 0, 12,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1}, {Name: "b", Servers: 1, Capacity: 1, Blocks: true}}, Classes: classes{tandem(2, 1, 5)}},
		metrics{
			"station.a.completions": 3, "station.a.blocked": 6.0 / 12, "station.a.utilization": 3.0 / 12, "station.a.sojourn": 2.5,
			"station.b.arrivals": 2, "station.b.loss": 0, "station.b.number": 9.0 / 12,
		},
	},
	{
		"a blocked customer is counted in the period in which it completed", 6, 12,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1}, {Name: "b", Servers: 1, Capacity: 1, Blocks: true}}, Classes: classes{tandem(2, 1, 5)}},
		metrics{"station.a.completions": 1, "station.a.blocked": 5.0 / 6, "station.a.arrivals": 3},
	},
	{
		"a server that has room to pass its customer on is free before the next gives up", 0, 5.5,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1}, {Name: "b", Servers: 1, Capacity: 1, Blocks: true}}, Classes: classes{impatient(tandem(2, 3, 1), 1)},
		},
		metrics{"station.a.renege": 0, "station.a.blocked": 0},
	},
	{
		"a customer's own place is room for it", 0, 10.5,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1, Capacity: 2, Blocks: true}},
			Classes:  classes{{Name: "c", Population: 3, Enter: qnet.To("a"), Service: times{"a": fixed(1)}, Route: routes{"a": qnet.To("a")}}},
		},
		metrics{"station.a.completions": 10, "station.a.number": 2},
	},
	{
		"two full stations deadlock", 0, 10,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1, Capacity: 1, Blocks: true}, {Name: "b", Servers: 1, Capacity: 1, Blocks: true}},
			Classes:  classes{with(tandem(1, 1, 1), func(c *qnet.Class) { c.Arrivals, c.Population = random.Distribution{}, 2 })},
		},
		metrics{"network.deadlock": 1, "station.a.completions": 2, "station.b.completions": 1, "station.b.blocked": 0.8},
	},
	{
		"a closed class waits outside its first station", 0, 10.5,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1, Capacity: 1}},
			Classes:  classes{{Name: "c", Population: 2, Enter: qnet.To("a"), Service: times{"a": fixed(1)}}},
		},
		metrics{"station.a.completions": 10, "station.a.loss": 0, "station.a.number": 1, "class.c.sojourn": 1.9},
	},
	{
		// They come at 1 to 4, 10 to 14, and 20 to 24.
		"the last period has no arrivals at rate 0", 0, 30,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1}}, Day: []float64{5, 5},
			Classes: classes{with(every("c", 1, 0.5), func(c *qnet.Class) { c.Pace = []float64{1, 0} })},
		},
		metrics{"station.a.arrivals": 14},
	},
	{
		"no gap ends in a period of rate 0", 15, 20,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1}}, Day: []float64{2, 3, 5},
			Classes: classes{with(every("c", 1, 0.5), func(c *qnet.Class) { c.Pace = []float64{0, 2, 0} })},
		},
		metrics{"station.a.arrivals": 0},
	},
	{
		// It is served from 4 to 6 and from 8 to 10.
		"utilization divides by the time that was staffed", 0, 12,
		qnet.Network{Stations: stations{{Name: "a", Staffing: []int{1, 3}}}, Day: []float64{6, 6}, Classes: classes{every("c", 4, 2)}},
		metrics{"station.a.utilization": 4.0 / 24, "station.a.overtime": 0},
	},
	{
		// Services run from 2 to 7, and from 10, 10 and 10.
		"a server finishes after its shift, and a new shift starts all that it can", 0, 12,
		qnet.Network{Stations: stations{{Name: "a", Staffing: []int{1, 0, 3}}}, Day: []float64{5, 5, 5}, Classes: classes{every("c", 2, 5)}},
		metrics{"station.a.overtime": 2, "station.a.utilization": 11.0 / 13, "station.a.completions": 1},
	},
	{
		// Services run from 2 to 9 and from 4 to 11, and both shifts end at 5.
		"overtime is server time, and not clock time", 0, 20,
		qnet.Network{Stations: stations{{Name: "a", Staffing: []int{2, 0}}}, Day: []float64{5, 15}, Classes: classes{every("c", 2, 7)}},
		metrics{"station.a.overtime": 4 + 6},
	},
	{
		"no service begins as its shift ends", 0, 9,
		qnet.Network{Stations: stations{{Name: "a", Staffing: []int{1, 0}}}, Day: []float64{5, 5}, Classes: classes{every("c", 1, 2)}},
		metrics{"station.a.overtime": 0, "station.a.completions": 2, "station.a.utilization": 0.8},
	},
	{
		"a batch comes at once, as far as there is room", 0, 19,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1, Capacity: 3, WaitTarget: 1}}, Percentiles: []float64{50, 100},
			Classes: classes{with(every("c", 10, 1), func(c *qnet.Class) { c.Batch = fixed(4) })},
		},
		metrics{"station.a.arrivals": 4, "station.a.loss": 0.25, "station.a.wait.p50": 1, "station.a.wait.p100": 2, "station.a.service_level": 0.5},
	},
	{
		// They go to b, a, b, a and b; and then a is full.
		"the shortest line counts servers and room", 0, 7.5,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1, Capacity: 2}, {Name: "b", Servers: 2}},
			Classes:  classes{with(every("c", 1, 100), func(c *qnet.Class) { c.Enter, c.Service["b"] = qnet.To("a", "b"), fixed(100) })},
		},
		metrics{"station.a.arrivals": 2, "station.b.arrivals": 5, "station.a.loss": 0, "station.a.number": (5.5 + 3.5) / 7.5},
	},
	{
		"rounding does not make a wait miss its target", 0, 999.5,
		qnet.Network{
			Stations: stations{{Name: "a", Servers: 1, WaitTarget: 0.1}}, Classes: classes{with(every("c", 1, 0.1), func(c *qnet.Class) { c.Batch = fixed(2) })},
		},
		metrics{"station.a.service_level": 1},
	},
	{
		"time averages start with the warm-up", 2.5, 4.5,
		qnet.Network{Stations: stations{{Name: "a", Servers: 1}}, Classes: classes{every("c", 1, 100)}},
		metrics{"station.a.queue": 2, "station.a.number": 3, "station.a.utilization": 1, "station.a.arrivals": 2, "station.a.throughput": 0},
	},
}

func TestRules(t *testing.T) {
	for _, c := range ruleCases {
		t.Run(c.name, func(t *testing.T) {
			r := sameOnAllPaths(t, sim.Options{Warmup: c.warmup, Horizon: c.horizon, Replications: 2}, c.network)[0]
			for name, want := range c.want {
				if got := simtest.Metric(t, r, name).Mean; !(math.Abs(got-want) < 1e-12 || math.IsNaN(got) && math.IsNaN(want)) {
					t.Errorf("%s is %v, want %v", name, got, want)
				}
			}
		})
	}
}

func TestProbabilitiesThatRoundToOneLetNobodyLeave(t *testing.T) {
	for _, p := range [][3]float64{{0.7, 0.2, 0.1}, {0.1, 0.2, 0.7}, {0.33, 0.56, 0.11}} {
		n := qnet.Network{Stations: stations{{Name: "a", Servers: 1}}, Classes: classes{every("c", 1, 0)}}
		c, route := &n.Classes[0], qnet.Route{}
		for i, name := range []string{"x", "y", "z"} {
			n.Stations, c.Service[name] = append(n.Stations, qnet.Station{Name: name, Servers: 1}), fixed(0)
			route = append(route, qnet.Branch{P: p[i], To: []string{name}})
		}
		c.Route = routes{"a": route}
		r, err := qnet.Run(t.Context(), n, sim.Options{Horizon: 1000.5, Replications: 1})
		testkit.Must(t, err)
		total := 0.0
		for i, b := range route {
			arrivals := simtest.Metric(t, r, "station."+b.To[0]+".arrivals").Mean
			if total += arrivals; math.Abs(arrivals-1000*p[i]) > 60 {
				t.Errorf("%v: %v of 1000 went to %s", p, arrivals, b.To)
			}
		}
		if c.Enter = route; total != 1000 || n.Validate() != nil {
			t.Errorf("%v: %v of 1000 went on, and as the way in it gives %v", p, total, n.Validate())
		}
	}
}

func TestTheManualDefinesOvertimeAsServerTime(t *testing.T) {
	page, err := os.ReadFile("../docs/reference/networks.md")
	testkit.Must(t, err)
	if row := regexp.MustCompile("(?m)^\\| `overtime` .*").Find(page); !bytes.Contains(row, []byte("server time")) {
		t.Errorf("the manual has %q", row)
	}
}

func TestTheTraceNamesAnEmptyBatch(t *testing.T) {
	batched := with(every("c", 1, 0.5), func(c *qnet.Class) { c.Batch = fixed(0.25) }) // which rounds to 0
	var trace strings.Builder
	_, err := qnet.Replay(t.Context(), singleStation(qnet.Station{Servers: 1}, batched), sim.Options{Horizon: 2.5}, 0, &trace)
	if text := trace.String(); err != nil || strings.Count(text, "first arrival of c is scheduled") != 1 || strings.Count(text, "an empty batch of c arrives") != 2 {
		t.Errorf("got %v and\n%s", err, text)
	}
}
