package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A readOnlyTables model has slices that it only reads, which replications can therefore
// share as read-only tables, and one slice, offsets, that only Start writes.
//
//lockstep:unify
type readOnlyTables struct {
	weights, offsets []float64
	inner            struct{ steps []struct{ from, to int } }

	gaps  random.Stream
	total sim.Counter
}

func (m *readOnlyTables) Start(s *sim.Sim) {
	m.offsets[0] += m.gaps.Float64()
	s.Schedule(0, 0, 0)
}

func (m *readOnlyTables) Handle(s *sim.Sim, e sim.Event) {
	for i, weight := range m.weights {
		m.total.Add(float64(weight*s.Now()) + m.offsets[i%2])
	}
	for _, step := range m.inner.steps {
		m.total.Add(m.weights[(e.ID+step.from)%len(m.weights)] - float64(step.to))
	}
	s.Schedule(m.gaps.Exponential(1), 0, e.ID+1)
}
