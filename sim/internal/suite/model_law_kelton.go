package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A lawKelton model is the single-server queue of Law and Kelton, "Simulation Modeling and
// Analysis". It uses their random number generator, so it must give the book's results.
//
//lockstep:unify
type lawKelton struct {
	z           int64 // the state of the generator
	waiting     sim.Line[float64]
	delay, end  sim.Tally
	queue, busy sim.Level
}

// exponential draws a variate with the book's multiplicative congruential generator.
func (m *lawKelton) exponential(mean float64) float64 {
	m.z = 630360016 * m.z % (1<<31 - 1)
	return -mean * random.Log(float64(m.z>>7|1)/(1<<24))
}

func (m *lawKelton) Start(s *sim.Sim) {
	m.z = 1973272912
	s.Schedule(m.exponential(1), arrival, 0)
}

func (m *lawKelton) Handle(s *sim.Sim, e sim.Event) {
	if e.Kind == arrival {
		s.Schedule(m.exponential(1), arrival, 0)
		m.waiting.Push(s.Now())
	} else {
		m.busy.Set(s, 0)
	}
	if m.busy.Value() == 0 && m.waiting.Len() > 0 {
		m.busy.Set(s, 1)
		s.Schedule(m.exponential(0.5), departure, 0)
		m.delay.Add(s.Now() - m.waiting.Pop())
		if m.delay.Count() == 1000 {
			s.Stop()
		}
	}
	m.queue.Set(s, float64(m.waiting.Len()))
}

func (m *lawKelton) Finish(s *sim.Sim) { m.end.Add(s.Now()) }
