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

// once runs one replication, and fails unless the metrics print as wanted.
func once(t *testing.T, m script, o sim.Options, want map[string]float64) {
	t.Helper()
	o.Replications = 1
	r := simtest.Run(t, m, o)
	for name, value := range want {
		if got := simtest.Metric(t, r, name); fmt.Sprint(got.Mean) != fmt.Sprint(value) {
			t.Errorf("%s is %v, want %v", name, got.Mean, value)
		}
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}
