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
	// NullMessage has each process that runs out of safe events tell those that listen
	// to it how early its next message can be. It is the best where the lookahead is long and
	// the channels are few, and it fails on a cycle without lookahead.
	NullMessage Protocol = "null"
	// ConditionalEvent has the workers agree, window after window, on the earliest message
	// that any process can send. Its cost does not depend on the channels.
	ConditionalEvent Protocol = "cond"
	// AcceleratedNull uses null messages, and a window whenever those free no event.
	AcceleratedNull Protocol = "anm"
	// Ideal records the order of each process's events in a serial run, and then replays
	// the model with no synchronization. Only the replay is timed, as the yardstick for
	// the others. The record takes 8 bytes an event.
	Ideal Protocol = "isp"
)

// Protocols returns all five.
func Protocols() []Protocol {
	return []Protocol{EventList, NullMessage, ConditionalEvent, AcceleratedNull, Ideal}
}

func (p Protocol) hasNulls() bool   { return p == NullMessage || p == AcceleratedNull }
func (p Protocol) hasWindows() bool { return p == ConditionalEvent || p == AcceleratedNull }

// MaxWorkers is the most workers in a run.
const MaxWorkers = 1024

// Options say how to run a model. Only Horizon bears on the results.
type Options struct {
	// Horizon ends the run: events at that time or later are dropped. With 0 the run goes
	// on until no event is left.
	Horizon float64
	// Protocol is [AcceleratedNull] by default.
	Protocol Protocol
	// Workers is the number of goroutines, by default GOMAXPROCS.
	Workers int
	// Place returns a process's worker, from 0 to workers-1. By default each worker gets an
	// equal run of successive IDs.
	Place func(process ID, workers int) int
}

// complete checks the options, and fills in the defaults.
func (o Options) complete() (Options, error) {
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

// homes returns the worker of each of the named processes.
func (o Options) homes(names []string) ([]int32, error) {
	homes := make([]int32, len(names))
	for id, name := range names {
		home := int(int64(id) * int64(o.Workers) / int64(len(names)))
		if o.Place != nil {
			home = o.Place(ID(id), o.Workers)
		}
		if home < 0 || home >= o.Workers {
			return nil, fmt.Errorf("process %q is placed on worker %d; use 0 to %d", name, home, o.Workers-1)
		}
		homes[id] = int32(home)
	}
	return homes, nil
}
