package pilot

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A script is a model that starts with so many events, one at each time from 1 on.
type script struct {
	size   int
	handle func(*script, *sim.Sim, sim.Event)

	dice  random.Stream
	tally sim.Tally
}

func (m *script) Start(s *sim.Sim) {
	for id := range m.size {
		s.Schedule(float64(1+id), 0, id)
	}
}

func (m *script) Handle(s *sim.Sim, e sim.Event) { m.handle(m, s, e) }

func holds(size int) script {
	return script{size: size, handle: func(m *script, s *sim.Sim, e sim.Event) {
		m.tally.Add(s.Now())
		s.Schedule(m.dice.Exponential(float64(size)), 0, e.ID)
	}}
}

func pilotOf(m script, o sim.Options, events int) *Pilot {
	p := New(m, o)
	p.Events = events
	return p
}

func recorded(t *testing.T, m script, o sim.Options, events int) *Trace {
	t.Helper()
	trace, err := pilotOf(m, o, events).Record(t.Context())
	testkit.Must(t, err)
	return trace
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}
