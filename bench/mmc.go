package bench

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	arrival sim.Kind = iota
	departure
)

// mmc is an M/M/c queue whose mean service time is 1. It keeps the arrival time of
// each customer who waits, and runs until the given number of customers have left.
// Its two baselines, the functions usual and tuned in the test files, do the same.
//
//lockstep:unify
type mmc struct {
	gap       float64 // the mean time between arrivals
	servers   int     // the number of idle servers, which is c at the start
	customers int     // the number that have yet to leave

	arrivals, services random.Stream
	waiting            sim.Line[float64]
	sojourn            sim.Tally
}

func (m *mmc) Start(s *sim.Sim) { s.Schedule(m.arrivals.Exponential(m.gap), arrival, 0) }

func (m *mmc) Handle(s *sim.Sim, e sim.Event) {
	if e.Kind == arrival {
		m.waiting.Push(s.Now())
		s.Schedule(m.arrivals.Exponential(m.gap), arrival, 0)
	} else {
		m.servers++
		if m.customers--; m.customers == 0 {
			s.Stop()
		}
	}
	if m.servers > 0 && m.waiting.Len() > 0 {
		m.servers--
		service := m.services.Exponential(1)
		m.sojourn.Add(s.Now() - m.waiting.Pop() + service) // known as soon as the service starts
		s.Schedule(service, departure, 0)
	}
}
