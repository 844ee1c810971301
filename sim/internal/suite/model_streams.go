package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A streamUses model uses some streams in ways that let a kernel draw variates in advance into a
// buffer, and others in ways that do not. Its metrics depend on every variate, and on the final
// positions of the streams that can be buffered.
//
//lockstep:unify
type streamUses struct {
	often, seldom, unused random.Stream    // events draw only exponential variates from these, so they can be buffered
	mixed, copied         random.Stream    // events also draw uniforms from mixed, and assign to copied
	either                [2]random.Stream // exponential variates only, from an element that is chosen at run time

	sum, next sim.Counter // of the variates drawn in events, and of those drawn in Finish
}

func (m *streamUses) Start(s *sim.Sim) { s.Schedule(m.often.Exponential(1), 0, 0) }

func (m *streamUses) Handle(s *sim.Sim, _ sim.Event) {
	x := m.often.Exponential(1)
	s.Schedule(x, 0, 0)
	sum, p := m.mixed.Exponential(1)+m.copied.Exponential(1), &m.either[0]
	if x > 3 {
		for range int(20 * x) { // more than a small variate buffer holds
			sum += m.often.ShiftedExponential(1, 2)
		}
		sum, p = sum+m.seldom.Exponential(5)+m.mixed.Float64(), &m.either[1]
		m.copied = m.mixed
	}
	if x < 0 { // never true: the kernel contains a draw that does not happen
		sum += m.unused.Exponential(1)
	}
	m.sum.Add(sum + m.either[0].Exponential(1) + p.Exponential(1))
}

func (m *streamUses) Finish(*sim.Sim) {
	m.next.Add(m.often.Float64() + m.seldom.Float64() + m.unused.Float64() + m.either[0].Float64())
}

// An ownStreams model seeds its streams itself. They are in places where sim does not
// seed them: under another type name, and in a pool.
//
//lockstep:unify
type ownStreams struct {
	named  source
	hidden []source
	pool   sim.Pool[random.Stream]
	id     int // of the stream in pool

	sum, next sim.Counter
}

// A source is a stream that sim does not recognize as one.
type source random.Stream

func seeded(s *sim.Sim, number uint64) random.Stream {
	return random.NewStream(1, uint64(s.Replication()), number)
}

func (m *ownStreams) Start(s *sim.Sim) {
	m.named, m.hidden[1], m.id = source(seeded(s, 0)), source(seeded(s, 1)), m.pool.Add(seeded(s, 2))
	s.Schedule(0, 0, 0)
}

func (m *ownStreams) Handle(s *sim.Sim, _ sim.Event) {
	s.Schedule((*random.Stream)(&m.named).Exponential(1), 0, 0)
	m.sum.Add((*random.Stream)(&m.hidden[1]).Exponential(1) + m.pool.At(m.id).Exponential(1))
}

func (m *ownStreams) Finish(*sim.Sim) {
	m.next.Add((*random.Stream)(&m.named).Float64() + (*random.Stream)(&m.hidden[1]).Float64() + m.pool.At(m.id).Float64())
}
