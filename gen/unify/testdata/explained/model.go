package explained

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//lockstep:unify
type Streams struct {
	Side         float64
	Few          [8]float64
	Many         [9]float64
	alone, mixed random.Stream
	sum          sim.Counter
}

func (m *Streams) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (m *Streams) Handle(s *sim.Sim, e sim.Event) {
	m.sum.Add(m.Few[e.ID])  // want permute: m.Few
	m.sum.Add(m.Many[e.ID]) // want gather: m.Many
	s.Schedule(m.alone.Exponential(1), 0, 0)
	m.sum.Add(m.mixed.Exponential(1)) // want not drawn ahead: the stream mixed
	half := m.Side / 2                // want may fuse
	m.sum.Add(m.mixed.Triangular(1, half, m.Side))
}
