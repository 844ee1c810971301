package baseline

import (
	"cmp"
	"math/rand/v2"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/checksum"
	"github.com/lockstep/lockstep/internal/linked"
)

// A Markov is one replication of the Markov hold model, around a scalar queue.
type Markov struct {
	queue                    linked.Scalar
	rand                     *rand.Rand
	afterDelete, afterInsert Increments

	chain        hold.Chain
	burst        int
	length, last int // the replication stops when they are equal

	inserting        bool
	left             int // operations of this burst
	clock, increment float64
	inserted         uint32
	sum              uint64
}

// NewMarkov returns a replication that is filled, and has room for so many operations.
func (e Entry) NewMarkov(c hold.MarkovConfig, replication uint64, operations int) *Markov {
	r := rand.New(rand.NewPCG(c.Seed, replication))
	m := &Markov{
		queue: e.Queue(), rand: r, chain: hold.Chain{Alpha: 0.4, Beta: 0.6}, last: c.Size,
		afterDelete: Increments{cmp.Or(c.AfterDelete, hold.Erlang4), r}, afterInsert: Increments{cmp.Or(c.AfterInsert, hold.H2), r},
	}
	if c.Direct {
		m.chain = hold.Chain{Beta: 1}
	}
	m.queue.Grow(c.Size + operations)
	for m.length < c.Size {
		m.Run(c.Size)
	}
	m.chain, m.burst, m.last, m.inserting, m.left = c.Chain, c.Burst, 0, false, 1
	return m
}

// Run does at most so many operations, and returns how many it did.
func (m *Markov) Run(operations int) (executed int) {
	for ; executed < operations && m.length != m.last; executed++ {
		if m.left == 0 {
			m.startBurst()
		}
		if m.inserting {
			m.inserted++
			m.queue.Insert(m.clock+m.increment, m.inserted)
			m.length++
		} else {
			var id uint32
			m.clock, id = m.queue.DeleteMin()
			m.sum = checksum.Event(m.sum, m.clock, id)
			m.length--
		}
		m.left--
	}
	return executed
}

func (m *Markov) startBurst() {
	switch u := m.rand.Float64(); {
	case m.inserting && u < m.chain.Beta:
		m.increment = float64(2 * m.afterInsert.next())
	case !m.inserting && (u >= m.chain.Alpha || m.length == 0):
		m.inserting, m.increment = true, float64(2*m.afterDelete.next())
	default:
		m.inserting = false
	}
	if m.left = 1; m.burst > 1 {
		m.left += m.rand.IntN(m.burst)
	}
}
