package suite

import "github.com/lockstep/lockstep/sim"

// The models in this file do what Go leaves to the architecture, so that their scalar
// source may give other bits than their kernels.

// A fuser has a product that reaches a sum through a field.
//
//lockstep:unify
type fuser struct {
	x, product float64
	error      sim.Counter
}

func (f *fuser) Start(s *sim.Sim) { s.Schedule(1, 0, 0) }

func (f *fuser) Handle(s *sim.Sim, _ sim.Event) {
	f.product = f.x * f.x
	f.error.Add(f.product - 1)
	s.Schedule(1, 0, 0)
}

// A converter converts floats to ints, and from some time on they are out of range.
//
//lockstep:unify
type converter struct {
	from    float64
	weights [2]float64
	total   sim.Counter
}

func (c *converter) Start(s *sim.Sim) { s.Schedule(1, 0, 0) }

func (c *converter) Handle(s *sim.Sim, _ sim.Event) {
	x := s.Now()
	if x >= c.from {
		x = 1e300
	}
	// Where the conversion is not saturated, it is negative, and so is the index.
	c.total.Add(c.weights[min(int(x), 1)])
	s.Schedule(1, 0, 0)
}
