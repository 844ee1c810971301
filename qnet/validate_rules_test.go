package qnet_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// replay gives a class a sequence of gaps in place of its arrivals.
func replay(c *qnet.Class, gaps ...float64) {
	c.Arrivals, c.Sequences.Arrivals = random.Distribution{}, gaps
}

// closeClass gives a class a population in place of its arrivals.
func closeClass(c *qnet.Class) { c.Arrivals, c.Population = random.Distribution{}, 2 }

// addClass adds the class d, which has a service time at station b and whatever change gives it. Pointers
// to the network's earlier classes become stale.
func addClass(n *qnet.Network, change func(*qnet.Class)) {
	n.Classes = append(n.Classes, with(qnet.Class{Name: "d", Service: times{"b": fixed(0.25)}}, change))
}

func asItIs(*qnet.Class) {}

func TestErrorsOfTheRules(t *testing.T) {
	for _, c := range []struct {
		key, text string // both are empty if the network is valid
		change    change
	}{
		{"station.0.discipline", "discipline is 4", func(_ net, a st, _ cl) { a.Discipline = 4 }},
		{"station.0.shift_end", "shift_end is -1", func(_ net, a st, _ cl) { a.ShiftEnd = -1 }},
		{"station.0.preempt", "nobody can be preempted", func(_ net, a st, _ cl) { a.Discipline, a.Preempt = qnet.ProcessorSharing, qnet.Resume }},
		{"station.0.shift_end", "interrupts none", func(_ net, a st, _ cl) { a.Discipline, a.ShiftEnd = qnet.ProcessorSharing, qnet.Restart }},
		{"station.0.number_up_to", "is 1001; use 1 to 1000", func(_ net, a st, _ cl) { a.NumberUpTo = 1001 }},
		{"", "", func(n net, a st, _ cl) { n.Day, a.Servers, a.Staffing = []float64{1}, 0, []int{qnet.Infinite} }},
		{"station.0.by_class", `"station.a.class.c.wait" is also one of station "a.class.c"`, func(n net, a st, _ cl) {
			a.ByClass = true
			n.Stations = append(n.Stations, qnet.Station{Name: "a.class.c", Servers: 1})
		}},
		{"station.2.by_class", `is also one of station "b"`, func(n net, _ st, c cl) {
			n.Stations[1].ByClass, c.Name = true, "class.d"
			n.Stations = append(n.Stations, qnet.Station{Name: "b.class", Servers: 1, ByClass: true})
			addClass(n, func(d cl) { d.Initial, d.Service = counts{"b.class": 1}, times{"b.class": fixed(1)} })
		}},

		{"class.0.baulk.a", "baulk.a is empty", func(_ net, _ st, c cl) { c.Baulk = lists{"a": {}} }},
		{"class.0.baulk.a.1", "a line of 1 the probability NaN", func(_ net, _ st, c cl) { c.Baulk = lists{"a": {0, math.NaN()}} }},
		{"class.0.baulk.a", "keep them to 1000000", func(_ net, _ st, c cl) { c.Baulk = lists{"a": make([]float64, 1_000_001)} }},
		{"class.0.on_loss.x", `station "x"`, func(_ net, _ st, c cl) { c.OnLoss = routes{"x": qnet.To("a")} }},
		{"class.0.on_baulk.a.x", `station "x"`, func(_ net, _ st, c cl) { c.OnBaulk = routes{"a": qnet.To("x")} }},
		{"class.0.on_renege.a", "sum to 2", func(_ net, _ st, c cl) { c.OnRenege = routes{"a": append(qnet.To("a"), qnet.To("b")...)} }},
		{"class.0.service.b", "no service time there", func(_ net, _ st, c cl) { c.Route, c.OnRenege, c.Service = nil, toDelay, times{"a": fixed(1)} }},

		{"class.0.route.a.0.class", `the class "x", which`, func(_ net, _ st, c cl) { c.Route["a"] = as("x", "b") }},
		{"class.0.enter.0.class", "enter changes the class", func(_ net, _ st, c cl) { c.Enter = as("c", "a") }},
		{"class.1.service.a", "no service time there", func(n net, _ st, c cl) { c.Route["b"] = as("d", "a"); addClass(n, asItIs) }},
		{"class.1.population", "no customers", func(n net, _ st, _ cl) { addClass(n, func(d cl) { d.Route = routes{"b": as("d", "b")} }) }},
		{"class.1.pace", "without arrivals", func(n net, _ st, c cl) {
			c.Route["a"] = as("d", "b")
			addClass(n, func(d cl) { d.Pace = []float64{1} })
		}},
		{"class.1.name", `the closed class "c" and of the open class "d"`, func(n net, _ st, c cl) {
			closeClass(c)
			c.Route["a"] = as("d", "b")
			addClass(n, func(d cl) { d.Initial = counts{"b": 1} })
		}},
		{"class.1.name", `the closed class "d" and of the open class "c"`, func(n net, _ st, c cl) {
			c.OnRenege = routes{"a": as("d", "b")}
			addClass(n, func(d cl) { d.Population, d.Enter = 1, qnet.To("b") })
		}},

		{"class.0.initial", "a closed class has no initial", func(_ net, _ st, c cl) { closeClass(c); c.Initial = counts{"a": 1} }},
		{"class.0.initial.a", "initial.a is -1", func(_ net, _ st, c cl) { c.Initial = counts{"a": -1} }},
		{"class.0.initial.x", `station "x"`, func(_ net, _ st, c cl) { c.Initial = counts{"x": 1} }},
		{"class.0.initial.b", "have 1000001 initial", func(_ net, _ st, c cl) { c.Initial = counts{"a": qnet.MaxCount, "b": 1} }},
		{"class.1.initial.b", `4 initial customers at station "b", whose capacity is 3`, func(n net, _ st, c cl) {
			n.Stations[1].Capacity, c.Initial = 3, counts{"b": 2}
			addClass(n, func(d cl) { d.Initial = counts{"b": 2} })
		}},
		{"", "", func(n net, _ st, _ cl) { addClass(n, func(d cl) { d.Initial = counts{"b": 0} }) }},

		{"class.0.arrivals", "both a distribution and a sequence", func(_ net, _ st, c cl) { c.Sequences.Arrivals = []float64{1} }},
		{"class.0.service.a", "both a distribution and a sequence", func(_ net, _ st, c cl) { c.Sequences.Service = lists{"a": {1}} }},
		{"class.0.patience.a", "an empty sequence", func(_ net, _ st, c cl) { c.Sequences.Patience = lists{"a": nil} }},
		{"class.0.arrivals", "value 2 of arrivals is -1", func(_ net, _ st, c cl) { replay(c, 1, -1) }},
		{"class.0.arrivals", "sum to +Inf", func(_ net, _ st, c cl) { replay(c, 1e308, 1e308) }},
		{"class.0.arrivals", "are all 0", func(_ net, _ st, c cl) { replay(c, 0, 0); c.Sequences.RepeatArrivals = true }},
		{"class.0.arrivals", "has no sequence", func(_ net, _ st, c cl) { c.Sequences.RepeatArrivals = true }},
		{"class.0.batch", "has the mean 0", func(_ net, _ st, c cl) { c.Sequences.Batch = []float64{0} }},
		{"class.0.population", "both arrivals and a population", func(_ net, _ st, c cl) { replay(c, 1); c.Population = 1 }},
		{"class.0.enter", "enter is missing", func(_ net, _ st, c cl) { replay(c, 0); c.Enter = nil }},

		{"class.0.on_loss.a", "while no time passes", func(_ net, a st, c cl) { a.Capacity, c.OnLoss = 1, routes{"a": qnet.To("a")} }},
		{"class.0.on_loss.a", "while no time passes", func(_ net, a st, c cl) {
			a.Capacity, c.OnLoss, c.Baulk, c.OnBaulk = 1, toDelay, lists{"b": {0, 1}}, routes{"b": qnet.To("a")}
		}},
		{"class.0.on_renege.a", "while no time passes", func(_ net, _ st, c cl) { c.Patience, c.OnRenege = times{"a": fixed(0)}, routes{"a": qnet.To("a")} }},
		{"class.0.baulk.a", "enters again at once", func(_ net, _ st, c cl) { closeClass(c); c.Baulk = lists{"a": {1}} }},
		{"", "", func(_ net, _ st, c cl) { closeClass(c); c.Baulk = lists{"a": {0.9}, "b": {1}} }},
		{"", "", func(_ net, a st, c cl) { a.Capacity, c.OnLoss = 1, routes{"a": {{P: 0.5, To: []string{"a"}}}} }},
		{"", "", func(_ net, a st, c cl) { a.Capacity, c.OnLoss = 1, routes{"a": qnet.To("a", "b")} }},
		{"", "", func(_ net, a st, c cl) { a.Capacity, c.OnLoss = 1, routes{"a": qnet.To("b"), "b": qnet.To("a")} }},
		{"", "", func(n net, a st, c cl) { // d gives up after its one retry
			a.Capacity, c.OnLoss = 1, routes{"a": as("d", "a")}
			addClass(n, func(d cl) { d.Service["a"] = fixed(1) })
		}},
	} {
		err := c.change.network().Validate()
		if e, ok := errors.AsType[*qnet.Error](err); ok != (c.key != "") || ok && (strings.Join(e.Key, ".") != c.key || !strings.Contains(e.Message, c.text)) {
			t.Errorf("got %#v, want %q at %s", err, c.text, c.key)
		}
	}
}

func TestWarningsOfTheRules(t *testing.T) {
	for _, c := range []struct {
		key, text string // of the only warning, or empty if there is none
		change    change
	}{
		{"station.0.shift_end", "it has no shifts", func(_ net, a st, _ cl) { a.ShiftEnd = qnet.Resume }},
		{"station.0.discipline", "has no effect", func(_ net, a st, _ cl) { a.Discipline, a.Capacity = qnet.LIFO, 1 }},
		{"class.0.patience.a", "nobody waits under processor sharing", func(_ net, a st, c cl) {
			a.Discipline, c.Sequences.Patience = qnet.ProcessorSharing, lists{"a": {1}}
		}},
		{"class.0.baulk.a", "a server for everybody", func(_ net, a st, c cl) { a.Servers, c.Baulk = qnet.Infinite, lists{"a": {1}} }},
		{"class.0.on_loss.a", "has no capacity", func(_ net, _ st, c cl) { c.OnLoss = toDelay }},
		{"class.0.on_baulk.a", "does not baulk there", func(_ net, _ st, c cl) { c.Baulk, c.OnBaulk = lists{"a": {0}}, toDelay }},
		{"class.0.on_renege.a", "has no patience there", func(_ net, _ st, c cl) { c.OnRenege = toDelay }},
		{"class.0.route.a.0.ties", "have no effect", func(_ net, _ st, c cl) { c.Route["a"][0].RandomTies = true }},
		{"class.1.baulk.a", "no route takes the class there", func(n net, _ st, _ cl) {
			addClass(n, func(d cl) { d.Initial, d.Baulk = counts{"b": 1}, lists{"a": {1}} })
		}},
		{"class.1.enter", "enter is not used", func(n net, _ st, _ cl) { addClass(n, func(d cl) { d.Initial, d.Enter = counts{"b": 1}, qnet.To("a") }) }},
		{"class.1.name", "nobody can take a branch", func(n net, _ st, c cl) {
			c.Route["b"] = qnet.Route{{P: 0, To: []string{"b"}, Class: "d"}}
			addClass(n, asItIs)
		}},
		{"class.1.route.b", "its customers never leave", func(n net, _ st, _ cl) {
			addClass(n, func(d cl) { d.Initial, d.Route = counts{"b": 1}, routes{"b": qnet.To("b")} })
		}},
		{"", "", func(n net, _ st, c cl) { // c leaves only as d
			c.Route["b"] = as("d", "b")
			addClass(n, asItIs)
		}},
		{"", "", func(n net, _ st, c cl) { // the time of a round is spent as d, which circles for ever
			closeClass(c)
			c.Service, c.Route = times{"a": fixed(0)}, routes{"a": as("d", "b")}
			addClass(n, func(d cl) { d.Route = routes{"b": qnet.To("b")} })
		}},
		{"station.0.full", "can block each other", func(n net, a st, c cl) { // d returns to a by entering again
			closeClass(c)
			a.Capacity, a.Blocks, n.Stations[1].Capacity, n.Stations[1].Blocks = 1, true, 1, true
			c.Service, c.Route = times{"a": fixed(1)}, routes{"a": as("d", "b")}
			addClass(n, asItIs)
		}},

		{"station.0.servers", "200%, and many customers will baulk", func(_ net, _ st, c cl) { c.Service["a"], c.Baulk = fixed(2), lists{"a": {0, 0.6}} }},
		{"station.0.servers", "200%; unless", func(_ net, _ st, c cl) { c.Service["a"], c.Baulk = fixed(2), lists{"a": {1, 0.4}} }},
		{"station.0.servers", "200% until the sequence of arrivals ends", func(_ net, _ st, c cl) { replay(c, 450, 450); c.Service["a"] = fixed(900) }},
		{"class.0.arrivals", "its last arrival comes at 30, long before", func(_ net, _ st, c cl) { replay(c, 10, 20) }},
		{"class.0.arrivals", "its last arrival comes at 65,", func(n net, _ st, c cl) { replay(c, 10, 20); n.Day, c.Pace = []float64{50, 50}, []float64{0, 2} }},
		{"", "", func(n net, _ st, c cl) { replay(c, 10, 20); n.Drain = true }},
		{"", "", func(_ net, _ st, c cl) { replay(c, 10, 20.1); c.Sequences.RepeatArrivals = true }},
		{"", "", func(_ net, _ st, c cl) { replay(c, 500, 400, 300) }},
		{"class.0.arrivals", "most of its arrivals come after the horizon, the last at 1300", func(_ net, _ st, c cl) { replay(c, 500, 500, 300) }},
	} {
		n := c.change.network()
		got := n.Warnings(1000)
		if err := n.Validate(); err != nil || len(got) != min(len(c.key), 1) ||
			len(got) == 1 && (strings.Join(got[0].Key, ".") != c.key || !strings.Contains(got[0].Message, c.text)) {
			t.Errorf("got %q and %v, want %q at %s", got, err, c.text, c.key)
		}
	}
}
