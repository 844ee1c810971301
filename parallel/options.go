package parallel

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
)

// A Protocol is the way in which processes learn that an event is safe to handle.
// It changes the speed of a run, and never its results.
type Protocol string

const (
	// EventList keeps all events in one queue, and uses one worker.
	EventList Protocol = "gel"
	// NullMessage has each process that runs out of safe events tell the processes that have it as
	// a source how early its next message can be. It is the fastest where the lookahead is long and
	// the channels are few. It fails on a cycle without lookahead.
	NullMessage Protocol = "null"
	// ConditionalEvent has the workers agree, again and again, on the earliest message that any
	// process can send. The events up to that message are safe, and are called a window. Its cost
	// does not depend on the channels.
	ConditionalEvent Protocol = "cond"
	// AcceleratedNull uses null messages, and computes a window as ConditionalEvent does whenever
	// the null messages make no event safe.
	AcceleratedNull Protocol = "anm"
	// Ideal records the order of each process's events in a serial run, and then replays
	// the model with no synchronization. Only the replay is timed, as the baseline for
	// the others. The record takes 8 bytes an event.
	Ideal Protocol = "isp"
)

// Protocols returns all five protocols.
func Protocols() []Protocol {
	return []Protocol{EventList, NullMessage, ConditionalEvent, AcceleratedNull, Ideal}
}

func (p Protocol) hasNulls() bool   { return p == NullMessage || p == AcceleratedNull }
func (p Protocol) hasWindows() bool { return p == ConditionalEvent || p == AcceleratedNull }

// MaxWorkers is the maximum number of workers in a run.
const MaxWorkers = 1024

// Options say how to run a model. Only Horizon affects the results.
type Options struct {
	// Horizon ends the run: events at that time or later are dropped. With 0 the run goes
	// on until no event is left.
	Horizon float64
	// Protocol is [AcceleratedNull] by default.
	Protocol Protocol
	// Workers is the number of goroutines, by default GOMAXPROCS. A worker that gets no process is
	// not started, and [EventList] uses only one.
	Workers int
	// Place returns a process's worker, from 0 to workers-1. By default each worker gets an
	// equal range of consecutive IDs.
	Place func(process ID, workers int) int
}

// withDefaults returns o with its defaults filled in, or an error if an option is invalid.
func (o Options) withDefaults() (Options, error) {
	o.Horizon = cmp.Or(o.Horizon, math.Inf(1))
	o.Protocol = cmp.Or(o.Protocol, AcceleratedNull)
	o.Workers = cmp.Or(o.Workers, min(runtime.GOMAXPROCS(0), MaxWorkers))
	switch {
	case !(o.Horizon > 0):
		return o, fmt.Errorf("the horizon is %v; use a positive time, or 0 for none", o.Horizon)
	case !slices.Contains(Protocols(), o.Protocol):
		return o, fmt.Errorf("the protocol is %q; use one of %v", o.Protocol, Protocols())
	case o.Workers < 1 || o.Workers > MaxWorkers:
		return o, fmt.Errorf("the number of workers is %d; use 1 to %d, or 0 for one a core", o.Workers, MaxWorkers)
	}
	return o, nil
}

// placement returns the worker of each process, by ID. The processes' names are for errors.
func (o Options) placement(names []string) ([]int32, error) {
	placement := make([]int32, len(names))
	for id, name := range names {
		worker := int(int64(id) * int64(o.Workers) / int64(len(names)))
		if o.Place != nil {
			worker = o.Place(ID(id), o.Workers)
		}
		if worker < 0 || worker >= o.Workers {
			return nil, fmt.Errorf("process %q is placed on worker %d; use 0 to %d", name, worker, o.Workers-1)
		}
		placement[id] = int32(worker)
	}
	return placement, nil
}
