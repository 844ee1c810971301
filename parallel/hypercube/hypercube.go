// Package hypercube routes packets through a synchronous binary hypercube on all cores, by the
// method of Grammatikakis and Liesche: conflicts over links are resolved by sorting integers.
//
// Each node starts with one packet. A packet goes to its destination by correcting the bits of its
// address from the lowest to the highest. In a step, a link carries one packet in each direction.
// Of the packets that want it, the one that has been delayed the longest goes, and in a tie
// the one that started at the lowest node. The others wait, in queues without a limit.
package hypercube

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/lockstep/lockstep/internal/system/mem"
)

// The limits of a run.
const (
	MaxDim     = 30
	MaxWorkers = 1024
)

// ErrTooLarge is wrapped by the error for a network that exceeds [MaxDim] or the machine's memory.
var ErrTooLarge = errors.New("the network is too large for memory")

// Traffic says where the packets go.
type Traffic string

const (
	// Random sends each packet to any node, independently of the others.
	Random Traffic = "random"
	// BitReversal sends each packet to its source's address read backwards. That is a bad case for
	// this routing: some links are wanted by half the square root of all the packets, or more.
	BitReversal Traffic = "bit-reversal"
)

// Traffics returns both kinds of traffic.
func Traffics() []Traffic { return []Traffic{Random, BitReversal} }

// A Network describes the model.
type Network struct {
	Dim     int     // there are 2^Dim nodes, and as many packets
	Traffic Traffic // Random by default
	Seed    uint64  // for Random traffic
}

// Options say how to run a [Network]. They do not affect the results.
type Options struct {
	// Workers is the number of goroutines, by default GOMAXPROCS.
	Workers int
	// Progress, unless it is nil, is called before the first step and after each one, with the
	// fraction of the packets that is delivered.
	Progress func(done float64)
}

// A Result is the outcome of a run, which ends when every packet has been delivered.
type Result struct {
	Delivered int64
	Moves     int64 // the total hops of all packets
	Steps     int
	MeanDelay float64 // the mean number of steps that a packet waited
	MaxDelay  int
	// Checksum covers the step in which each packet was delivered, and where.
	Checksum uint64

	Workers int
	Elapsed time.Duration // includes allocating the memory and drawing the destinations
}

// MovesPerSecond returns the speed of the run.
func (r Result) MovesPerSecond() float64 { return float64(r.Moves) / max(r.Elapsed, 1).Seconds() }

// Run routes the packets. It returns the context's error if ctx is done first.
func (n Network) Run(ctx context.Context, o Options) (Result, error) {
	n.Traffic = cmp.Or(n.Traffic, Random)
	o.Workers = cmp.Or(o.Workers, min(runtime.GOMAXPROCS(0), MaxWorkers))
	switch {
	case n.Dim < 1:
		return Result{}, fmt.Errorf("the dimension is %d; use 1 to %d", n.Dim, MaxDim)
	case n.Dim > MaxDim:
		return Result{}, fmt.Errorf("%w: the dimension is %d; use 1 to %d", ErrTooLarge, n.Dim, MaxDim)
	case !slices.Contains(Traffics(), n.Traffic):
		return Result{}, fmt.Errorf("the traffic is %q; use one of %v", n.Traffic, Traffics())
	case o.Workers < 1 || o.Workers > MaxWorkers:
		return Result{}, fmt.Errorf("the number of workers is %d; use 1 to %d, or 0 for one a core", o.Workers, MaxWorkers)
	}
	if err := mem.Check(bytesFor(n.Dim, o.Workers)); err != nil {
		return Result{}, fmt.Errorf("%w: with dimension %d and %d workers, %w; use a lower dimension, or fewer workers", ErrTooLarge, n.Dim, o.Workers, err)
	}
	return route(ctx, n, o)
}
