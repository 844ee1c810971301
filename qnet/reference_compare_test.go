package qnet_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
)

// isNear reports whether two values agree but for rounding, or are both missing.
func isNear(got, want float64) bool {
	return math.Abs(got-want) <= 1e-9*(1+math.Abs(want)) || math.IsNaN(got) && math.IsNaN(want)
}

// compareWithReference runs random networks without chance, and compares each metric with the reference
// simulator's. A third of them drain, and a third have a warm-up.
func compareWithReference(t *testing.T, network func(m generator, forward bool) qnet.Network) {
	count, compared, failed := 450, 0, 0
	if testing.Short() {
		count = 45
	} else if testkit.Full() {
		count = 6000
	}
	for seed := 0; seed < count && failed < 3; seed++ {
		drains := seed%3 == 0
		n := network(generator{rand.New(rand.NewPCG(uint64(seed), 1))}, drains)
		n.Drain, n.Percentiles = drains, []float64{}
		o := sim.Options{Warmup: float64(seed%3/2) * 7.25, Horizon: 40, Replications: 1, Path: sim.Scalar, Warnings: []string{}}
		if circlesAtOneInstant(n) {
			continue
		}
		want := simulate(n, o.Warmup, o.Horizon)
		if want == nil {
			continue
		}
		got, err := qnet.Replay(t.Context(), n, o, 0, nil)
		if err != nil {
			t.Fatalf("network %d: %v\n%+v", seed, err, n)
		}
		var wrong []string
		for _, name := range n.Metrics() {
			if expected, known := want[name]; name != "network.deadlock" && (!known || !isNear(got[name], expected)) {
				wrong = append(wrong, fmt.Sprintf("%s is %v, want %v", name, got[name], expected))
			}
		}
		if compared++; wrong != nil {
			failed++
			t.Errorf("network %d, with a warm-up of %v: %+v\n%s", seed, o.Warmup, n, strings.Join(wrong, "\n"))
		}
	}
	if failed == 0 && compared < count/2 {
		t.Errorf("only %d of %d networks could be compared", compared, count)
	}
}

// certainRoute returns a route of one branch to some of the stations from first up to, but not including,
// end. It is empty if there are none.
func (m generator) certainRoute(first, end int) qnet.Route {
	if first == end {
		return nil
	}
	return qnet.To(m.route(first, end, 1)[0].To...)
}

// constantNetwork returns a random network whose times are constant whole numbers, and whose routes have one
// branch. If forward is set, each route leads to later stations.
func (m generator) constantNetwork(forward bool) qnet.Network {
	n, size := qnet.Network{Day: []float64{3, 2, 5}}, 1+m.IntN(4)
	for i := range size {
		s := qnet.Station{
			Name: fmt.Sprint(i), Servers: oneOf(m, 1, 1, 2, 3, qnet.Infinite), Capacity: oneOf(m, 0, 3, 4), Blocks: m.IntN(2) == 0,
			Preempt: qnet.Preemption(m.IntN(3)), WaitTarget: oneOf(m, 0.0, 2),
		}
		if m.IntN(3) == 0 {
			s.Servers, s.Staffing = 0, []int{m.IntN(4), m.IntN(2), 1 + m.IntN(3)}
		}
		n.Stations = append(n.Stations, s)
	}
	for i := range 1 + m.IntN(4) {
		c := qnet.Class{Name: fmt.Sprint("c", i), Priority: m.IntN(3), Enter: m.certainRoute(0, size), Service: times{}, Patience: times{}, Route: routes{}}
		if m.IntN(4) == 0 {
			c.Population = 1 + m.IntN(5)
		} else {
			c.Arrivals, c.Batch = fixed(oneOf(m, 1.0, 2, 3, 5)), fixed(oneOf(m, 1.0, 1, 2))
			if m.IntN(3) == 0 {
				c.Pace = []float64{oneOf(m, 0.0, 1), oneOf(m, 0.0, 2), oneOf(m, 0.5, 1)}
			}
		}
		for at, s := range n.Stations {
			if c.Service[s.Name] = fixed(oneOf(m, 0.0, 1, 1, 2, 2, 3, 4)); m.IntN(3) == 0 {
				c.Patience[s.Name] = fixed(oneOf(m, 0.0, 1, 2, 3))
			}
			if first := at + 1; m.IntN(3) > 0 {
				if !forward && m.IntN(3) == 0 {
					first = 0
				}
				c.Route[s.Name] = m.certainRoute(first, size)
			}
		}
		n.Classes = append(n.Classes, c)
	}
	return n
}

func TestConstantNetworksAgreeWithTheReference(t *testing.T) {
	t.Parallel()
	compareWithReference(t, generator.constantNetwork)
}

func TestTheReferenceFollowsTheRules(t *testing.T) {
	check := func(name string, got, want metrics) {
		for metric, x := range want {
			if y, known := got[metric]; !strings.Contains(metric, ".wait.p") && metric != "network.deadlock" && (!known || !isNear(y, x)) {
				t.Errorf("%s: %s is %v, want %v", name, metric, y, x)
			}
		}
	}
	for _, c := range ruleCases {
		if !strings.HasPrefix(c.name, "rounding") { // the reference makes no allowance for it
			check(c.name, simulate(c.network, c.warmup, c.horizon), c.want)
		}
	}
	for _, c := range scriptedCases() {
		check(c.name, simulate(c.network, 0, c.horizon), c.want)
	}
}
