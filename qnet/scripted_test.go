package qnet_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
)

func TestScriptedCases(t *testing.T) {
	for _, c := range scriptedCases() {
		t.Run(c.name, func(t *testing.T) {
			r := sameOnAllPaths(t, sim.Options{Horizon: c.horizon, Replications: 2}, c.network)[0]
			for name, want := range c.want {
				if got := simtest.Metric(t, r, name).Mean; !isNear(got, want) {
					t.Errorf("%s is %v, want %v", name, got, want)
				}
			}
		})
	}
}

// x is preempted at 2, while five others wait. It is served next in every replication, from 4 to 6.
func TestUnderRandomOrderAPreemptedCustomerIsNext(t *testing.T) {
	n := singleStation(qnet.Station{Servers: 1, Discipline: qnet.RandomOrder, Preempt: qnet.Resume},
		lone("x", 0, 4), script("others", []float64{1, 0, 0, 0, 0}, 1), preferred(lone("high", 2, 2)))
	r := sameOnAllPaths(t, sim.Options{Horizon: 20, Replications: 20}, n)[0]
	if m := simtest.Metric(t, r, "class.x.sojourn"); slices.Min(m.Values) != 6 || slices.Max(m.Values) != 6 {
		t.Errorf("its sojourns are %v, want 6", m.Values)
	}
}

func TestOptionalMetricsAppearWhereTheyAreAskedFor(t *testing.T) {
	plain := beside(oneServer, oneServer, tandem(1, 1, 1), qnet.Class{Name: "d", Initial: counts{"b": 1}, Service: times{"b": fixed(1)}})
	plain.Percentiles = []float64{90}
	for _, c := range []struct {
		change change
		added  string
	}{
		{func(_ net, a st, _ cl) { a.ShiftEnd = qnet.Resume }, "interruptions"},
		{func(_ net, _ st, c cl) { c.Baulk = lists{"a": {0, 1}} }, "baulk"},
		{func(n net, _ st, _ cl) { n.Classes[1].Baulk = lists{"a": {1}} }, ""}, // d never gets there
		{func(_ net, a st, _ cl) { a.NumberUpTo = 2 }, "number.0 number.1 number.2 number.more"},
		{func(_ net, a st, _ cl) { a.ByClass = true }, "class.c.loss class.c.renege class.c.service_level class.c.wait class.c.wait.p90"},
	} {
		n := plain
		n.Stations, n.Classes = slices.Clone(n.Stations), slices.Clone(n.Classes)
		c.change(&n, &n.Stations[0], &n.Classes[0])
		added := slices.DeleteFunc(n.Metrics(), func(name string) bool { return slices.Contains(plain.Metrics(), name) })
		slices.Sort(added)
		if got := strings.ReplaceAll(strings.Join(added, " "), "station.a.", ""); got != c.added {
			t.Errorf("got %q, want %q", got, c.added)
		}
	}
}
