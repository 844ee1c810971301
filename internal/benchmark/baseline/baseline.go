// Package baseline implements the hold model and the Markov hold model in scalar Go. The vector
// queues are measured against these baselines. A hold deletes the earliest event, and inserts it
// again with its time raised by a random increment.
//
// A baseline does the same work as package hold, checksum included, for one replication. It draws
// its increments with math/rand/v2, as a Go programmer would.
//
// [Container] is the event list that most Go simulators have, and [Tuned] the fastest that we
// can write. A vector queue's scalar form, which is in scalarform.go, is the same data structure
// as that queue but without lanes.
package baseline

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// A Model is one replication of the hold model.
type Model interface {
	// Run does more holds and returns the checksum of all so far.
	Run(holds int) uint64
}

// An Entry describes one baseline.
type Entry struct {
	Name  string // one word, for JSON and for benchmarks' names; all scalar forms but Figure1 have the same
	Title string // for people
	// New returns the hold model, filled with size events.
	New func(size int, increments Increments) Model
	// Queue returns an empty queue of the same structure. Unlike the model, which only does holds,
	// it takes insertions and deletions in any order. It has no room until Grow is called.
	Queue func() adapter.Scalar
}

// The baselines that this package implements itself. Figure1 is the scalar form of the queue
// binaryheap.
var (
	Container = Entry{"container_heap", "container/heap", newContainerModel, func() adapter.Scalar { return new(containerQueue) }}
	Tuned     = Entry{"tuned_heap", "tuned heap", newTunedModel, func() adapter.Scalar { return new(tunedQueue) }}
	Figure1   = Entry{"figure1_heap", scalarFormTitle, newFigure1, func() adapter.Scalar { return new(figure1) }}
)

// Increments is a source of increments with a mean of 1.
type Increments struct {
	dist hold.Dist
	rand *rand.Rand
}

// NewIncrements returns the increments of one replication, from a PCG.
func NewIncrements(dist hold.Dist, seed, replication uint64) Increments {
	return Increments{cmp.Or(dist, hold.Exponential), rand.New(rand.NewPCG(seed, replication))}
}

// The parameters of H2, the two-phase hyperexponential, with balanced means and a coefficient of
// variation of 2: the probability of the long phase, and the mean of each phase.
var (
	h2LongProbability       = (1 - math.Sqrt(3.0/5)) / 2
	h2LongMean, h2ShortMean = 0.5 / h2LongProbability, 0.5 / (1 - h2LongProbability)
)

// next draws an increment. The conversions to float64 keep the compiler from fusing a product
// with a following addition, which would change the bits on some machines.
func (in Increments) next() float64 {
	switch r := in.rand; in.dist {
	case hold.Erlang4:
		return float64((r.ExpFloat64() + r.ExpFloat64() + r.ExpFloat64() + r.ExpFloat64()) / 4)
	case hold.H2:
		mean := h2ShortMean
		if r.Float64() < h2LongProbability {
			mean = h2LongMean
		}
		return float64(mean * r.ExpFloat64())
	case hold.Uniform:
		return float64(2 * r.Float64())
	case hold.Biased:
		return 0.9 + float64(0.2*r.Float64())
	case hold.Bimodal:
		x := r.Float64()
		if r.Float64() < 0.1 {
			x += 100
		}
		return float64(x * (2.0 / 21))
	case hold.Triangular:
		return float64(1.5 * math.Sqrt(r.Float64()))
	case hold.Constant:
		return 1
	default:
		return r.ExpFloat64()
	}
}
