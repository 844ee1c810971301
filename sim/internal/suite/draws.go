package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// draws uses its streams in ways that let a kernel draw ahead, and in ways that do not.
// Its metrics depend on every variate, and on where each stream has got to.
//
//lockstep:unify
type draws struct {
	often, seldom, unused random.Stream // give nothing but logarithms
	mixed, copied         random.Stream
	either                [2]random.Stream

	sum, next sim.Counter
}

func (m *draws) Start(s *sim.Sim) { s.Schedule(m.often.Exponential(1), 0, 0) }

func (m *draws) Handle(s *sim.Sim, _ sim.Event) {
	x := m.often.Exponential(1)
	s.Schedule(x, 0, 0)
	sum, p := m.mixed.Exponential(1)+m.copied.Exponential(1), &m.either[0]
	if x > 3 {
		for range int(20 * x) { // more than a short block holds
			sum += m.often.ShiftedExponential(1, 2)
		}
		sum, p = sum+m.seldom.Exponential(5)+m.mixed.Float64(), &m.either[1]
		m.copied = m.mixed
	}
	if x < 0 {
		sum += m.unused.Exponential(1)
	}
	m.sum.Add(sum + m.either[0].Exponential(1) + p.Exponential(1))
}

func (m *draws) Finish(*sim.Sim) {
	m.next.Add(m.often.Float64() + m.seldom.Float64() + m.unused.Float64() + m.either[0].Float64())
}
