package suite

import (
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/sim"
)

// A closingDesk model starts with initial customers in line. At each whole time another
// arrives, and one is served at once, as long as the time is before m.closes.
type closingDesk struct {
	initial int
	closes  float64
	desk    sim.Resource[int]
}

func (m *closingDesk) Start(s *sim.Sim) {
	m.desk.Servers = 1
	for range m.initial {
		m.desk.Join(s, 0)
	}
	s.Schedule(1, arrival, 0)
}

func (m *closingDesk) Handle(s *sim.Sim, _ sim.Event) {
	m.desk.Join(s, 0)
	s.Schedule(1, arrival, 0)
	if s.Now() < m.closes {
		m.desk.Serve(s)
		m.desk.Release(s)
	}
}

func TestAResourceWarnsOfCustomersLeftInItsLine(t *testing.T) {
	for _, c := range []struct {
		model        closingDesk
		warmup, left float64
		warning      string
	}{
		{closingDesk{closes: 109}, 10.5, 2, ""},
		{closingDesk{closes: 108}, 10.5, 3, "desk.unfinished: at least 3% of the arrivals"},
		{closingDesk{initial: 40, closes: 109}, 10.5, 42, ""},
		{closingDesk{initial: 40, closes: 111}, 0, 40, "26.7% of the arrivals"},
	} {
		o := sim.Options{Replications: 3, Warmup: c.warmup, Horizon: 110.5, Out: newPath(t), Warnings: []string{"known before"}}
		r := simtest.Run(t, c.model, o)
		all := strings.Join(r.Warnings, "\n")
		if simtest.Metric(t, r, "desk.unfinished").Mean != c.left || r.Warnings[0] != "known before" || len(r.Warnings) != 1+min(len(c.warning), 1) ||
			!strings.Contains(all, c.warning) || !strings.Contains(r.String(), c.warning) {
			t.Errorf("%+v gives\n%v", c, r)
		}
		if saved := mustMerge(t, "", o.Out).Warnings(); !slices.Equal(saved, r.Warnings) {
			t.Errorf("the file has the warnings %q, want %q", saved, r.Warnings)
		}
	}
}

// An ownCount has a metric named "unfinished", which its embedded resource would also add.
type ownCount struct {
	sim.Resource[int]
	unfinished sim.Counter
}

func (m *ownCount) Start(*sim.Sim)             { m.unfinished.Add(7) }
func (m *ownCount) Handle(*sim.Sim, sim.Event) {}

func TestAModelKeepsItsOwnMetricNamedUnfinished(t *testing.T) {
	if r := simtest.Run(t, ownCount{}, sim.Options{Replications: 2}); len(r.Metrics) != 4 || simtest.Metric(t, r, "unfinished").Mean != 7 {
		t.Errorf("got\n%v", r)
	}
}
