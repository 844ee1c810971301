package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	arrival sim.Kind = iota
	departure
)

// A queue is an M/G/c queue.
//
//lockstep:unify
type queue struct {
	gap     float64 // the mean time between arrivals
	service random.Distribution

	arrivals, services random.Stream
	desk               sim.Resource[struct{}]
}

func (q *queue) Start(s *sim.Sim) { s.Schedule(0, arrival, 0) }

func (q *queue) Handle(s *sim.Sim, e sim.Event) {
	if e.Kind == arrival {
		q.desk.Join(s, struct{}{})
		s.Schedule(q.arrivals.Exponential(q.gap), arrival, 0)
	} else {
		q.desk.Release(s)
	}
	if _, ok := q.desk.Serve(s); ok {
		s.Schedule(q.services.Draw(q.service), departure, 0)
	}
}
