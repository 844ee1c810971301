package pilot

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A scriptedModel starts with size events, at the times 1, 2, 3 and so on, and calls handle for each event.
type scriptedModel struct {
	size   int
	handle func(*scriptedModel, *sim.Sim, sim.Event)

	stream random.Stream
	tally  sim.Tally
}

func (m *scriptedModel) Start(s *sim.Sim) {
	for id := range m.size {
		s.Schedule(float64(1+id), 0, id)
	}
}

func (m *scriptedModel) Handle(s *sim.Sim, e sim.Event) { m.handle(m, s, e) }

// holdModel returns a model in which each event schedules itself again.
func holdModel(size int) scriptedModel {
	return scriptedModel{size: size, handle: func(m *scriptedModel, s *sim.Sim, e sim.Event) {
		m.tally.Add(s.Now())
		s.Schedule(m.stream.Exponential(float64(size)), 0, e.ID)
	}}
}

func newTestPilot(m scriptedModel, o sim.Options, events int) *Pilot {
	p := New(m, o)
	p.Events = events
	return p
}

func recorded(t *testing.T, m scriptedModel, o sim.Options, events int) *Trace {
	t.Helper()
	trace, err := newTestPilot(m, o, events).Record(t.Context())
	testkit.Must(t, err)
	return trace
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}
