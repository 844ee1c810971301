package baseline

import (
	"cmp"
	"math/rand/v2"
	"runtime"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/linked"
)

// A markov is one replication of the Markov hold model, around a scalar queue.
type markov struct {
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

// Markovs are replications that run one after another.
type Markovs []*markov

// NewMarkovs returns replications that are filled, and have room for so many operations.
func (e Entry) NewMarkovs(c hold.MarkovConfig, replications, operations int) (all Markovs) {
	for replication := range uint64(replications) {
		all = append(all, e.newMarkov(c, replication, operations))
	}
	runtime.GC() // or it would slow their pointer writes while they are timed
	return all
}

// Run does at most so many operations in each replication, and returns how many in all.
func (all Markovs) Run(operations int) (executed int) {
	for _, m := range all {
		executed += m.run(operations)
	}
	return executed
}

func (e Entry) newMarkov(c hold.MarkovConfig, replication uint64, operations int) *markov {
	r := rand.New(rand.NewPCG(c.Seed, replication))
	m := &markov{
		queue: e.Queue(), rand: r, chain: hold.Chain{Alpha: 0.4, Beta: 0.6}, last: c.Size,
		afterDelete: Increments{cmp.Or(c.AfterDelete, hold.Erlang4), r}, afterInsert: Increments{cmp.Or(c.AfterInsert, hold.H2), r},
	}
	if c.Direct {
		m.chain = hold.Chain{Beta: 1}
	}
	m.queue.Grow(c.Size + operations)
	for m.length < c.Size {
		m.run(c.Size)
	}
	m.chain, m.burst, m.last, m.inserting, m.left = c.Chain, c.Burst, 0, false, 1
	return m
}

func (m *markov) run(operations int) (executed int) {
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

func (m *markov) startBurst() {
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
