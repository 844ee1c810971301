package explained

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//lockstep:unify
type Streams struct {
	Side         float64
	alone, mixed random.Stream
	sum          sim.Counter
}

func (m *Streams) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (m *Streams) Handle(s *sim.Sim, _ sim.Event) {
	s.Schedule(m.alone.Exponential(1), 0, 0)
	m.sum.Add(m.mixed.Exponential(1)) // want not drawn ahead: the stream mixed
	half := m.Side / 2                // want may fuse
	m.sum.Add(m.mixed.Triangular(1, half, m.Side))
}
