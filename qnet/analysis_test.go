package qnet_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// reworked returns a network in which a share of the customers goes round again, in another class.
func reworked(share float64) qnet.Network {
	return beside(oneServer, oneServer,
		with(tandem(2, 0.5, 0.25), func(c *qnet.Class) { c.Route["b"] = qnet.Route{{P: share, To: []string{"a"}, Class: "d"}} }),
		qnet.Class{Name: "d", Service: times{"a": fixed(1)}, Route: routes{"a": {{P: 0.5, To: []string{"b"}, Class: "c"}}}})
}

func checkLoads(t *testing.T, n qnet.Network, want ...qnet.Load) {
	t.Helper()
	testkit.Must(t, n.Validate())
	same := func(a, b float64) bool { return a == b || isNear(a, b) }
	if got := n.Loads(); !slices.EqualFunc(got, want, func(a, b qnet.Load) bool {
		return a.Station == b.Station && same(a.Rate, b.Rate) && same(a.Work, b.Work) && same(a.PerServer, b.PerServer)
	}) {
		t.Errorf("the loads are %v, want %v", got, want)
	}
}

func TestLoadsFollowChangesOfClass(t *testing.T) {
	const atB = 0.5 / (1 - 0.4*0.5)
	checkLoads(t, reworked(0.4), qnet.Load{"a", 0.5 + 0.4*atB, 0.25 + 0.4*atB, 0.25 + 0.4*atB}, qnet.Load{"b", atB, atB / 4, atB / 4})

	trapped, inf := reworked(0.4), math.Inf(1)
	trapped.Classes[1].Route["a"] = qnet.To("a")
	checkLoads(t, trapped, qnet.Load{"a", inf, inf, inf}, qnet.Load{"b", 0.5, 0.125, 0.125})
}

func TestOnlyArrivalsAndServedCustomersMakeLoads(t *testing.T) {
	n := beside(onePlace, oneServer, retrying(poisson("c", 0.5, exp(1)), 100, func(c *qnet.Class) { c.OnLoss, c.Initial = toDelay, counts{"b": 5} }))
	checkLoads(t, n, qnet.Load{"a", 0.5, 0.5, 0.5}, qnet.Load{"b", 0, 0, 0})
	if w := n.Warnings(1000); w != nil {
		t.Errorf("the warnings are %q", w)
	}
}

func TestLoadsOfSequences(t *testing.T) {
	checkLoads(t, singleStation(oneServer, with(script("c", []float64{1, 3}, 0, 1), func(c *qnet.Class) { c.Sequences.Batch = []float64{1, 5} })), qnet.Load{"a", 1.5, 0.75, 0.75})
	checkLoads(t, singleStation(oneServer, script("c", []float64{0, 0}, 1)), qnet.Load{"a", 0, 0, 0})

	// They come at 4, 5, 6 and 14, so the second period has four in two days.
	n := inShifts([]float64{4, 4, 2}, qnet.Station{Staffing: []int{0, 1, qnet.Infinite}}, script("c", []float64{4, 1, 1, 8}, 1))
	var loads []float64
	for _, l := range n.PeriodLoads() {
		loads = append(loads, l[0].PerServer)
	}
	if !slices.Equal(loads, []float64{0, 0.5, 0}) {
		t.Errorf("the loads of the periods are %v", loads)
	}
	checkLoads(t, n, qnet.Load{"a", 0.2, 0.2, 0})
}

// All 10,000 pairs of a class and a station form one cycle, so the equations are solved by iteration.
func TestLoadsOfTheLargestCycle(t *testing.T) {
	const size, exit = 100, 1e-6
	var n qnet.Network
	for i := range size {
		n.Stations = append(n.Stations, qnet.Station{Name: fmt.Sprint(i), Servers: qnet.Infinite})
		c := qnet.Class{Name: fmt.Sprint(i), Service: times{}, Route: routes{}}
		for at := range size {
			c.Service[fmt.Sprint(at)] = fixed(1)
			for _, step := range [][2]int{{0, 1}, {1, 0}, {i + 7, 3 * at}, {at, i + 1}} {
				b := qnet.Branch{P: (1 - exit) / 4, Class: fmt.Sprint((i + step[0]) % size), To: []string{fmt.Sprint((at + step[1]) % size)}}
				c.Route[fmt.Sprint(at)] = append(c.Route[fmt.Sprint(at)], b)
			}
		}
		n.Classes = append(n.Classes, c)
	}
	n.Classes[0].Arrivals, n.Classes[0].Enter = exp(1), qnet.To("0")
	testkit.Must(t, n.Validate())
	loads, total := n.Loads(), 0.0
	for _, l := range loads {
		total += l.Rate
	}
	if math.Abs(total*exit-1) > 1e-6 {
		t.Errorf("a customer makes %v visits, want %v", total, 1/exit)
	}
}

// Two classes that swap at random behave as one, whose equations are few enough to be solved directly.
func TestIteratedLoadsAgreeWithDirectOnes(t *testing.T) {
	const size = 520
	m := generator{rand.New(rand.NewPCG(1, 3))}
	one := qnet.Network{Classes: classes{{Name: "c", Arrivals: exp(1), Enter: qnet.To("0"), Service: times{}, Route: routes{}}}}
	swapping := routes{}
	for at := range size {
		name, next, other := fmt.Sprint(at), []string{fmt.Sprint((at + 1) % size)}, []string{fmt.Sprint(m.IntN(size))}
		one.Stations, one.Classes[0].Service[name] = append(one.Stations, qnet.Station{Name: name, Servers: 1}), exp(1)
		one.Classes[0].Route[name] = qnet.Route{{P: 0.8, To: next}, {P: 0.19, To: other}}
		swapping[name] = qnet.Route{{P: 0.4, To: next, Class: "c"}, {P: 0.4, To: next, Class: "d"}, {P: 0.19, To: other}}
	}
	two := qnet.Network{Stations: one.Stations, Classes: classes{one.Classes[0], {Name: "d", Service: one.Classes[0].Service, Route: swapping}}}
	two.Classes[0].Route = swapping
	checkLoads(t, two, one.Loads()...)
}

func TestGrowthIsRejectedOnlyWhenItIsCertain(t *testing.T) {
	longTail := append(make([]float64, 2000), 1e9)
	for _, c := range []struct {
		text   string // part of the error, or empty if there is none
		change change
	}{
		{`"b": its queue grows`, func(net, st, cl) {}},
		{`"b": its queue grows`, func(_ net, _ st, c cl) {
			c.Arrivals, c.Sequences.Arrivals, c.Sequences.RepeatArrivals = random.Distribution{}, []float64{0, 2}, true
		}},
		{`"b": its queue grows`, func(n net, _ st, c cl) {
			c.Route["a"], n.Classes = as("d", "b"), append(n.Classes, qnet.Class{Name: "d", Service: times{"b": fixed(3)}})
		}},
		{`class "c": no route leads out of the network from "a"`, func(n net, _ st, c cl) {
			c.Route["a"], n.Classes = as("d", "b"), append(n.Classes, qnet.Class{Name: "d", Service: times{"b": fixed(0.1)}, Route: routes{"b": qnet.To("b")}})
		}},
		{"", func(_ net, _ st, c cl) { c.Baulk = lists{"b": {0, 0, 0.9}} }},
		{"", func(_ net, _ st, c cl) { c.Baulk = lists{"a": {1}} }},
		{"", func(_ net, _ st, c cl) { c.Sequences.Patience = lists{"b": {5}} }},
		{"", func(_ net, _ st, c cl) { c.Arrivals, c.Sequences.Arrivals = random.Distribution{}, []float64{1, 1} }},
		{"", func(_ net, _ st, c cl) { // the crowd comes after the horizon
			c.Arrivals, c.Sequences = random.Distribution{}, qnet.Sequences{Arrivals: []float64{2e6}, RepeatArrivals: true, Batch: []float64{1e6}}
			c.Service["b"] = fixed(9)
		}},
		{"", func(_ net, _ st, c cl) { delete(c.Service, "b"); c.Sequences.Service = lists{"b": longTail} }},
		{"", func(n net, _ st, _ cl) { n.Stations[1].Discipline = qnet.ProcessorSharing }},
	} {
		n := change(func(n net, a st, class cl) { class.Service["b"] = fixed(2); c.change(n, a, class) }).network()
		if err := n.CheckGrowth(1e6, 1000); (err == nil) != (c.text == "") || err != nil && !strings.Contains(err.Error(), c.text) {
			t.Errorf("got %v, want %q, for %+v", err, c.text, n)
		}
	}
}

// Result files store the digest, so that of a released network must stay as it is.
func TestDigestsNeverChange(t *testing.T) {
	sum := sha256.New()
	for _, n := range randomNetworks(false)[:24] {
		sum.Write([]byte(n.Digest()))
	}
	if got, want := fmt.Sprintf("%.8x", sum.Sum(nil)), "8c222a38717d769a"; got != want {
		t.Errorf("the sum of the digests is %s, want %s", got, want)
	}
}

// rules holds one use of each rule beyond those of a plain network, and says whether it brings in chance.
var rules = []struct {
	random bool
	change change
}{
	{false, func(net, st, cl) {}},
	{false, func(_ net, a st, _ cl) { a.Discipline = qnet.LIFO }},
	{true, func(_ net, a st, _ cl) { a.Discipline = qnet.RandomOrder }},
	{false, func(_ net, a st, _ cl) { a.Discipline = qnet.ProcessorSharing }},
	{false, func(_ net, a st, _ cl) { a.ShiftEnd = qnet.Resume }},
	{false, func(_ net, a st, _ cl) { a.ByClass = true }},
	{false, func(_ net, a st, _ cl) { a.NumberUpTo = 3 }},
	{false, func(_ net, _ st, c cl) { c.Baulk = lists{"a": {0, 1}} }},
	{true, func(_ net, _ st, c cl) { c.Baulk = lists{"a": {0, 0.5}} }},
	{false, func(_ net, _ st, c cl) { c.OnLoss = toDelay }},
	{false, func(_ net, _ st, c cl) { c.OnBaulk = toDelay }},
	{false, func(_ net, _ st, c cl) { c.OnRenege = toDelay }},
	{true, func(_ net, _ st, c cl) { c.OnRenege = routes{"a": {{P: 0.5, To: []string{"b"}}}} }},
	{false, func(_ net, _ st, c cl) { c.Initial = counts{"a": 1} }},
	{false, func(_ net, _ st, c cl) { c.Initial = counts{"b": 1} }},
	{false, func(_ net, _ st, c cl) { c.Enter = qnet.To("a", "b") }},
	{true, func(_ net, _ st, c cl) { c.Enter = qnet.Route{{P: 1, To: []string{"a", "b"}, RandomTies: true}} }},
	{false, func(_ net, _ st, c cl) { c.Route["a"] = as("c", "b") }},
	{false, func(_ net, _ st, c cl) { c.Arrivals, c.Sequences.Arrivals = random.Distribution{}, []float64{1} }},
	{false, func(_ net, _ st, c cl) {
		c.Arrivals, c.Sequences = random.Distribution{}, qnet.Sequences{Arrivals: []float64{1}, RepeatArrivals: true}
	}},
	{false, func(_ net, _ st, c cl) { c.Sequences.Batch = []float64{1, 2} }},
	{false, func(_ net, _ st, c cl) { c.Sequences.Batch = []float64{2, 1} }},
	{false, func(_ net, _ st, c cl) { c.Sequences.Patience = lists{"a": {1, 2}} }},
	{false, func(_ net, _ st, c cl) { delete(c.Service, "a"); c.Sequences.Service = lists{"a": {0, 1}} }},
}

func TestEachRuleIsInTheDigestAndIsRandomOrNot(t *testing.T) {
	seen := map[string]int{}
	for i, rule := range rules {
		n := rule.change.network()
		if other, taken := seen[n.Digest()]; taken {
			t.Errorf("networks %d and %d have the same digest", other, i)
		}
		if seen[n.Digest()] = i; n.IsDeterministic() == rule.random {
			t.Errorf("network %d counts as deterministic: %t", i, n.IsDeterministic())
		}
	}
}

func TestTheAnalysesLeaveTheNetworkAsItWas(t *testing.T) {
	for i, n := range randomNetworksWithAllRules(false) {
		before := fmt.Sprint(n)
		testkit.Must(t, n.Validate())
		n.Warnings(100)
		if slices.ContainsFunc(n.Loads(), func(l qnet.Load) bool { return !(l.Rate >= 0 && l.Work >= 0 && l.PerServer >= 0) }) || fmt.Sprint(n) != before {
			t.Errorf("network %d has the loads %v, and is now %v", i, n.Loads(), n)
		}
	}
}

func TestTheReferenceNeverSeesWhatIsImpossible(t *testing.T) {
	t.Parallel()
	checked := 0
	for seed := range 300 {
		m, drains := generator{rand.New(rand.NewPCG(uint64(seed), 4))}, seed%2 == 0
		n := []func(bool) qnet.Network{m.coincidingNetwork, m.coincidingSharedStation, m.irregularNetwork}[seed%3](drains)
		if n.Drain = drains; circlesAtOneInstant(n) {
			continue
		}
		got := simulate(n, 0, 30)
		for _, name := range n.Impossible() {
			if x, known := got[name]; known {
				if checked++; x > 0 {
					t.Errorf("network %d: %s cannot be positive, and is %v: %+v", seed, name, x, n)
				}
			}
		}
	}
	if checked < 2000 {
		t.Errorf("only %d metrics were checked", checked)
	}
}
