//go:build testkernels

package bench

import (
	"context"
	"errors"
	"math"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
	"github.com/lockstep/lockstep/unified"
)

// A job keeps one core busy. It returns when its work is done, or soon after the context is cancelled.
type job func(context.Context) error

// loads are the jobs that BenchmarkPause runs while it collects garbage. The first has no kernel, so it shows the pauses
// that the machine and Go itself cause.
var loads = []struct {
	name    string
	prepare func() (job, error)
}{
	{"plain_go", ready(plainLoop)},
	{"unified_loop", ready(unifiedLoop)},
	{"model", ready(simulate(newMMC(1, math.MaxInt), 16))},
	{"growing_line", ready(simulate(mmc{gap: 1e-3, servers: 1, customers: 1 << 9}, 16))},
	{"growing_backlog", ready(simulate(mmc{gap: 1e-6, servers: 1 << 20, customers: 1 << 17}, 2))},
	{"network", ready(network)},
	{"hold_auto", holds(calendar.Auto)},
	{"hold_heap", holds("heap")},
	{"long_list", longList},
	{"growing_auto", ready(grow(calendar.Auto))},
	{"growing_batched", ready(grow("batched"))},
	{"growing_heap", ready(grow("heap"))},
	{"growing_list", ready(grow("orderedlist"))},
	{"growing_scalarheap", ready(grow("scalarheap"))},
	{"growing_skew", ready(grow("skew"))},
}

// ready returns the prepare function of a job that needs no preparation.
func ready(j job) func() (job, error) { return func() (job, error) { return j, nil } }

// longLoop is enough steps of the function escape to take tens of milliseconds.
const longLoop = 1 << 24

func plainLoop(context.Context) error {
	if escape(0, 0, longLoop) != longLoop {
		return errors.New("the origin has left the Mandelbrot set")
	}
	return nil
}

func unifiedLoop(context.Context) error {
	origin := []float64{0}
	escapeLanes(lanes.All(1), origin, origin, longLoop, []int{0})
	return nil
}

// simulate returns a job that runs a model in lanes on one worker.
func simulate(model mmc, replications int) job {
	return func(ctx context.Context) error {
		_, err := sim.Run(ctx, model, sim.Options{Replications: replications, Workers: 1, Path: sim.Lanes})
		return err
	}
}

func network(ctx context.Context) error {
	_, err := qnet.Run(ctx, ring(200), sim.Options{Horizon: 1e9, Replications: 16, Workers: 1, Path: sim.Lanes})
	return err
}

// holds returns the prepare function of a job that runs the hold model on a large queue.
func holds(queue string) func() (job, error) {
	return func() (job, error) {
		const size = 1 << 15
		q, err := calendar.New(queue, defaultWidth, size)
		if err != nil {
			return nil, err
		}
		m, err := hold.New(q, hold.Config{Size: size, Seed: seed})
		return func(context.Context) error { return m.Run(size) }, err
	}
}

// These are the lanes, and the events in each lane, of the queues that longList and grow use. Such a
// queue has 64 MiB of events in few lanes, which makes each lane's share large.
const longQueueWidth, longQueueSize = 8, 1 << 19

// longList prepares a job that moves the first event behind all the others, in one call of a kernel.
func longList() (job, error) {
	q, err := calendar.New("orderedlist", longQueueWidth, longQueueSize)
	if err != nil {
		return nil, err
	}
	all, time, id := lanes.All(longQueueWidth), make([]float64, longQueueWidth), make([]uint32, longQueueWidth)
	return func(context.Context) error {
		q.DeleteMin(all, all, time, id)
		return q.Insert(all, time, id)
	}, fill(context.Background(), q)
}

// grow returns a job that fills an empty queue, whose storage must grow many times.
func grow(queue string) job {
	return func(ctx context.Context) error {
		q, err := calendar.New(queue, longQueueWidth, 0)
		if err != nil {
			return err
		}
		return fill(ctx, q)
	}
}

// fill inserts longQueueSize events in each lane. The times are equal, so that a list fills as quickly as a heap.
func fill(ctx context.Context, q unified.Queue) (err error) {
	all, time, id := lanes.All(longQueueWidth), make([]float64, longQueueWidth), make([]uint32, longQueueWidth)
	for n := 0; n < longQueueSize && err == nil && ctx.Err() == nil; n++ {
		err = q.Insert(all, time, id)
	}
	return err
}
