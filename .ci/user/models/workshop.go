package models

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	ordered sim.Kind = iota
	made
)

// Workshop makes the shortest job first, and ships the jobs in batches. It stops
// itself after the last batch.
//
//lockstep:unify
type Workshop struct {
	Batches []int // their sizes

	orders, sizes random.Stream
	waiting       sim.PriorityLine[job]
	finished      sim.Line[job]
	current       job
	busy          bool
	shipped       int
	jobs          sim.Level
	delivery      sim.Tally `sim:",sd,count"`
}

type job struct{ orderedAt, size float64 }

// Start schedules the first order.
func (m *Workshop) Start(s *sim.Sim) { s.ScheduleAt(0, ordered, 0) }

// Handle takes an order or ends a job.
func (m *Workshop) Handle(s *sim.Sim, e sim.Event) {
	if e.Kind == ordered {
		size := m.sizes.Lognormal(0.9, 1)
		m.waiting.Push(-size, job{s.Now(), size})
		m.jobs.Add(s, 1)
		s.Schedule(m.orders.Erlang(2, 1), ordered, 0)
	} else {
		m.busy = false
		m.finished.Push(m.current)
		m.ship(s)
	}
	if !m.busy && m.waiting.Len() > 0 {
		m.current, m.busy = m.waiting.Pop(), true
		s.Schedule(m.current.size, made, 0)
	}
}

func (m *Workshop) ship(s *sim.Sim) {
	if m.finished.Len() < m.Batches[m.shipped] {
		return
	}
	for m.finished.Len() > 0 {
		m.delivery.Add(s.Now() - m.finished.Pop().orderedAt)
		m.jobs.Add(s, -1)
	}
	if m.shipped++; m.shipped == len(m.Batches) {
		s.Stop()
	}
}

// Report adds the time of the last event.
func (m *Workshop) Report(s *sim.Sim, r *sim.Report) { r.Add("end", s.Now()) }
