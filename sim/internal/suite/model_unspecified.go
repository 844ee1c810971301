package suite

import "github.com/lockstep/lockstep/sim"

// The models in this file do things on which their source and their kernels may disagree.

// A fuser stores a product in a field and then subtracts from it. Go's compiler may make the two
// operations one fused multiply-add, which the kernels never do.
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

// A converter converts floats to ints. From the time c.from on they are out of range,
// where the result depends on the CPU in Go, and saturates in the kernels.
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
	// On a CPU that does not saturate, int(1e300) is negative, and so the index is out of range.
	c.total.Add(c.weights[min(int(x), 1)])
	s.Schedule(1, 0, 0)
}

// A rescheduler makes many changes to its event list in one call of a method.
//
//lockstep:unify
type rescheduler struct {
	pending      int // the events that Start schedules
	reschedules  int // how often each event reschedules one and the same timer
	shortLived   int // events that each event schedules and then cancels
	finalCancels int // the calls of Cancel in Finish
}

func (r *rescheduler) Start(s *sim.Sim) {
	for id := range r.pending {
		s.Schedule(float64(100*id), 0, id)
	}
}

func (r *rescheduler) Handle(s *sim.Sim, _ sim.Event) {
	for range r.reschedules {
		s.Reschedule(1e6, 1, 0)
	}
	for id := range r.shortLived {
		s.Schedule(1e6, 2, id)
	}
	for id := range r.shortLived {
		s.Cancel(2, id)
	}
}

func (r *rescheduler) Finish(s *sim.Sim) {
	for id := range r.finalCancels {
		s.Cancel(2, id)
	}
}
