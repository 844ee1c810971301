package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A relay model follows each of its timed events with one that has no delay, and skips the event list for that
// where it can. Its times are whole numbers, so other events often come between the two.
//
//lockstep:unify
type relay struct {
	runners    int
	countSkips bool

	delays       random.Stream
	order        int
	trace, skips sim.Counter
}

func (m *relay) Start(s *sim.Sim) {
	for id := range m.runners {
		s.Schedule(0, arrival, id)
	}
}

func (m *relay) Handle(s *sim.Sim, e sim.Event) {
	if e.Kind == departure {
		m.record(2 * e.ID)
		if !s.RunsNext() {
			s.ScheduleRanked(0, arrival, e.ID, e.ID%3-1)
			return
		}
		if m.countSkips {
			m.skips.Inc()
		}
	}
	m.record(2*e.ID + 1)
	s.Schedule(float64(m.delays.IntN(4*m.runners)), departure, e.ID)
}

// record adds a step to a sum that depends on the order of all steps.
func (m *relay) record(step int) {
	m.order = (31*m.order + step) & 0xffff
	m.trace.Add(float64(m.order))
}
