// Package crossbar has the two workloads on which Grammatikakis and Liesche compare the queues of
// package shared: an output-buffered multicast [Switch] of 64 by 64 ports, and a [SingleBuffer].
//
// Both are synchronous. In each cycle the workers insert the packets that arrive at their ports,
// wait for each other, and delete those that depart. A packet has a random priority.
// The results depend neither on the queue nor on the number of workers.
package crossbar

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"time"
)

// The size of both workloads, and their limits.
const (
	Ports     = 64 // also the maximum number of workers
	MaxBuffer = 1 << 16
	MaxCycles = 1 << 30
)

// A Queue names the kind of priority queue that implements each buffer.
type Queue string

// The queues. All but Serial are those of package shared. A DPQ and a BCPQ are spread over
// as many workers as the run has, and a BCPQ is balanced after each cycle.
const (
	Serial Queue = "serial" // a heap without a lock, for one worker
	Mutex  Queue = "mutex"
	DPQ    Queue = "dpq"
	RCPQ   Queue = "rcpq"
	BCPQ   Queue = "bcpq"
)

// Queues returns all five kinds.
func Queues() []Queue { return []Queue{Serial, Mutex, DPQ, RCPQ, BCPQ} }

// Options say how to run a workload. Only Cycles and Seed affect the results.
type Options struct {
	Cycles int
	Seed   uint64
	// Queue is [Mutex] by default.
	Queue Queue
	// Workers is the number of goroutines that share the ports, by default GOMAXPROCS.
	// Serial always has one.
	Workers int
	// Progress, unless it is nil, is called now and then with the fraction of the cycles that is
	// done.
	Progress func(done float64)
}

// A Result counts packets, and each copy of a multicast packet as one.
type Result struct {
	Arrived  int64 // the sum of the next three
	Departed int64
	Dropped  int64   // at a full buffer
	Waiting  int64   // in the buffers at the end
	MeanWait float64 // in cycles, of the packets that departed; 0 if none did
	// Checksum covers which packet left which buffer in which cycle, and the packets that are
	// waiting at the end.
	Checksum uint64

	Workers int
	Elapsed time.Duration // for the cycles, without making and closing the queues
}

// withDefaults returns o with its defaults filled in, or an error if an option is invalid.
func (o Options) withDefaults() (Options, error) {
	o.Queue = cmp.Or(o.Queue, Mutex)
	o.Workers = cmp.Or(o.Workers, min(runtime.GOMAXPROCS(0), Ports))
	switch {
	case o.Cycles < 1 || o.Cycles > MaxCycles:
		return o, fmt.Errorf("the number of cycles is %d; use 1 to %d", o.Cycles, MaxCycles)
	case !slices.Contains(Queues(), o.Queue):
		return o, fmt.Errorf("the queue is %q; use one of %v", o.Queue, Queues())
	case o.Workers < 1 || o.Workers > Ports:
		return o, fmt.Errorf("the number of workers is %d; use 1 to %d, or 0 for one a core", o.Workers, Ports)
	case o.Queue == Serial:
		o.Workers = 1
	}
	return o, nil
}

func checkBuffer(packets int) error {
	if packets < 1 || packets > MaxBuffer {
		return fmt.Errorf("a buffer holds %d packets; use 1 to %d", packets, MaxBuffer)
	}
	return nil
}
