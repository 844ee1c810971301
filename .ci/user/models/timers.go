package models

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	expiry sim.Kind = iota
	reminder
)

// Timers keeps at least Count events pending. Their times are whole numbers, so
// many tie, and ranks and the order of scheduling decide between them.
//
//lockstep:unify
type Timers struct {
	Count int

	delays, choices random.Stream
	hash            uint64 // of the events so far, in their order
	order           sim.Counter
	gaps            sim.Histogram
	last            float64
}

// Start sets every timer.
func (m *Timers) Start(s *sim.Sim) {
	for id := range m.Count {
		m.set(s, id)
	}
}

// Handle sets an expired timer again, and changes the events of another.
func (m *Timers) Handle(s *sim.Sim, e sim.Event) {
	m.hash = (m.hash ^ uint64(2*e.ID+int(e.Kind))) * 0x100000001b3
	m.gaps.Add(s.Now() - m.last)
	m.last = s.Now()
	if e.Kind == reminder {
		return
	}
	m.set(s, e.ID)
	other := int(m.choices.Uniform(0, float64(m.Count)))
	switch int(m.choices.Uniform(0, 4)) {
	case 0:
		s.Cancel(expiry, other)
		m.set(s, other)
	case 1:
		s.Reschedule(m.delay(), expiry, other)
	case 2:
		s.ScheduleRankedAt(s.Now()+m.delay(), reminder, other%8, -1) // several share a kind and an id
	default:
		s.Cancel(reminder, other%16) // there is often none
	}
}

// Finish makes a metric of the events' order.
func (m *Timers) Finish(*sim.Sim) { m.order.Add(float64(m.hash >> 16)) }

func (m *Timers) set(s *sim.Sim, id int) { s.ScheduleRanked(m.delay(), expiry, id, id%5-2) }

func (m *Timers) delay() float64 { return float64(int(m.delays.Exponential(20))) }
