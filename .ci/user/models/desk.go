package models

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	arrival sim.Kind = iota
	departure
	abandonment
)

// Desk is a queue with several servers, whose customers leave if they wait too long.
//
//lockstep:unify
type Desk struct {
	Clerks  sim.Resource[int] `sim:"clerks"`
	Service random.Distribution

	arrivals, services, patience random.Stream
	wait                         sim.Histogram `sim:",p90,max"`
	lost                         sim.Counter   `sim:",rate"`
}

// Start schedules the first arrival.
func (m *Desk) Start(s *sim.Sim) { s.Schedule(m.arrivals.Exponential(1), arrival, 0) }

// Handle runs an event, whose id is a customer's number.
func (m *Desk) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case arrival:
		m.Clerks.JoinWithPriority(s, e.ID, float64(e.ID%2))
		s.Schedule(m.patience.Weibull(2, 4), abandonment, e.ID)
		s.Schedule(m.arrivals.Exponential(1), arrival, e.ID+1)
	case departure:
		m.Clerks.Release(s)
	case abandonment:
		m.Clerks.Leave(s, e.ID)
		m.lost.Inc()
	}
	if customer, ok := m.Clerks.Serve(s); ok {
		m.wait.Add(m.Clerks.LastWait())
		s.Cancel(abandonment, customer)
		s.Schedule(m.services.Draw(m.Service), departure, customer)
	}
}
