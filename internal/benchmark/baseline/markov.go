package baseline

import (
	"cmp"
	"math/rand/v2"
	"runtime"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// A markov is one replication of the Markov hold model, on a scalar queue.
type markov struct {
	queue                    adapter.Scalar
	rand                     *rand.Rand
	afterDelete, afterInsert Increments

	chain      hold.Chain
	burst      int // the maximum length of a burst; 0, as it is while filling, means 1
	length     int // events in the queue
	stopLength int // the length at which the method run stops: the initial size while filling, and then 0

	inserting        bool    // the current burst is one of insertions
	left             int     // operations that remain in the current burst
	clock, increment float64 // the time of the last deleted event, and how much later the burst inserts
	inserted         uint32  // counts the insertions, and gives the ids
	sum              uint64  // the checksum of the deleted events
}

// MarkovReplications are replications that run one after another.
type MarkovReplications []*markov

// NewMarkovReplications returns replications on the baseline's queue. Each is filled, and has
// room for the given number of operations.
func (e Entry) NewMarkovReplications(c hold.MarkovConfig, replications, operations int) (all MarkovReplications) {
	for replication := range uint64(replications) {
		all = append(all, e.newMarkov(c, replication, operations))
	}
	runtime.GC() // or a collection in progress would slow the queues' pointer writes while they are timed
	return all
}

// Run does the given number of operations in each replication, or fewer in one that runs empty.
// It returns the total number executed.
func (all MarkovReplications) Run(operations int) (executed int) {
	for _, m := range all {
		executed += m.run(operations)
	}
	return executed
}

// newMarkov returns one replication, filled as [hold.MarkovConfig] describes.
func (e Entry) newMarkov(c hold.MarkovConfig, replication uint64, operations int) *markov {
	r := rand.New(rand.NewPCG(c.Seed, replication))
	// The first chain only fills the queue: six operations in ten are insertions, or all if c.Direct is set.
	m := &markov{
		queue: e.Queue(), rand: r, chain: hold.Chain{Alpha: 0.4, Beta: 0.6}, stopLength: c.Size,
		afterDelete: Increments{cmp.Or(c.AfterDelete, hold.Erlang4), r}, afterInsert: Increments{cmp.Or(c.AfterInsert, hold.H2), r},
	}
	if c.Direct {
		m.chain = hold.Chain{Beta: 1}
	}
	m.queue.Grow(c.Size + operations)
	for m.length < c.Size {
		m.run(c.Size)
	}
	// As in package hold, the run proper starts with a single deletion.
	m.chain, m.burst, m.stopLength, m.inserting, m.left = c.Chain, c.Burst, 0, false, 1
	return m
}

// run does the given number of operations, or fewer if the queue's length reaches m.stopLength.
func (m *markov) run(operations int) (executed int) {
	for ; executed < operations && m.length != m.stopLength; executed++ {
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

// startBurst takes a step of the chain, which decides whether the next burst inserts or deletes.
// It also draws the burst's length and, for insertions, their common increment, which is doubled
// to have a mean of 2, as in package hold.
func (m *markov) startBurst() {
	switch u := m.rand.Float64(); {
	case m.inserting && u < m.chain.Beta:
		m.increment = float64(2 * m.afterInsert.next())
	case !m.inserting && (u >= m.chain.Alpha || m.length == 0): // an empty queue gets here only while filling
		m.inserting, m.increment = true, float64(2*m.afterDelete.next())
	default:
		m.inserting = false
	}
	m.left = 1
	if m.burst > 1 {
		m.left += m.rand.IntN(m.burst)
	}
}
