package suite

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A script is a model whose methods are a test's closures, so it runs as scalar Go.
type script struct {
	start  func(*script, *sim.Sim)
	handle func(*script, *sim.Sim, sim.Event)

	dice      random.Stream
	tally     sim.Tally   `sim:",count,sum,sd,min,max"`
	counter   sim.Counter `sim:",rate"`
	level     sim.Level
	histogram sim.Histogram
	end       sim.Tally
}

func (m *script) Start(s *sim.Sim)               { m.start(m, s) }
func (m *script) Handle(s *sim.Sim, e sim.Event) { m.handle(m, s, e) }
func (m *script) Finish(s *sim.Sim)              { m.end.Add(s.Now()) }

// checkOneReplication runs one replication, and fails unless the metrics have the wanted
// values. It compares them as text, so that NaN equals NaN.
func checkOneReplication(t *testing.T, m script, o sim.Options, want map[string]float64) {
	t.Helper()
	o.Replications = 1
	r := simtest.Run(t, m, o)
	for name, value := range want {
		if got := simtest.Metric(t, r, name); fmt.Sprint(got.Mean) != fmt.Sprint(value) {
			t.Errorf("%s is %v, want %v", name, got.Mean, value)
		}
	}
}

// wantError fails unless err contains all the parts.
func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// ticks returns a model with an event at each of the times 1, 2, ... last. Each event observes
// the time and sets the level to it. The last event also calls the function then.
func ticks(last float64, then func(*sim.Sim)) script {
	return script{
		start: func(_ *script, s *sim.Sim) { s.Schedule(1, 0, 0) },
		handle: func(m *script, s *sim.Sim, _ sim.Event) {
			m.tally.Add(s.Now())
			m.histogram.Add(s.Now())
			m.counter.Add(2)
			m.level.Set(s, s.Now())
			if s.Now() < last {
				s.Schedule(1, 0, 0)
			} else {
				then(s)
			}
		},
	}
}

// noisyMean returns a model with one observation: mean, plus noise with the standard deviation 10,
// which cancels between paired scenarios, plus noise with the standard deviation ownSD.
func noisyMean(mean, ownSD float64) script {
	return script{start: func(m *script, _ *sim.Sim) { m.tally.Add(mean + m.dice.Normal(0, 10) + m.dice.Normal(0, ownSD)) }}
}

// observing returns a model that makes all its observations at the start.
func observing(observe func(m *script, replication int)) script {
	return script{start: func(m *script, s *sim.Sim) { observe(m, s.Replication()) }}
}

// observe adds the values to the tally and to the histogram.
func (m *script) observe(values ...float64) {
	for _, x := range values {
		m.tally.Add(x)
		m.histogram.Add(x)
	}
}

// newQueue returns an M/M/c queue with a mean service time of 1.
func newQueue(servers int, load float64) queue {
	return queue{gap: 1 / (load * float64(servers)), service: random.Exponential(1), desk: sim.Resource[struct{}]{Servers: servers}}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs many events")
	}
}

// withPath returns o with another path.
func withPath(path sim.Path, o sim.Options) sim.Options {
	o.Path = path
	return o
}
