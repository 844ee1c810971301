// Package pilot chooses the queue for a model by a short run of it, as Chung, Sang and
// Rego propose in "A Performance Comparison of Event Calendar Algorithms: an Empirical
// Approach".
//
// [Pilot.Run] records what the model does to its event list, replays that [Trace] on
// every queue of package calendar, and ranks them. It then times the model itself with
// the best queues, and recommends a value for sim.Options.Queue. The choice of queue changes
// the speed of a run, and never its results.
//
// Here a queue is a priority queue that can hold the event list, and auto is sim's default choice,
// calendar.Auto. A trace's filling is the events that are pending when its recording begins. A
// trial is a timed run of the model with one queue.
//
// The stages are in record.go, rank.go and advice.go, in that order.
package pilot

import (
	"cmp"
	"context"
	"errors"
	"iter"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
)

// The default and the limit of [Pilot.Events]. The default is the paper's.
const (
	DefaultEvents = 25_000
	MaxEvents     = 1_000_000
)

// ErrMismatch is wrapped in the error that is returned when two queues give different results.
var ErrMismatch = errors.New("the results differ")

// A Pilot is a model, and the options of the run for which it needs a queue. [New] and
// [NewNetwork] make one.
type Pilot struct {
	// Events is the maximum number of events to record in each lane, or 0 for [DefaultEvents].
	Events int
	// Progress, unless it is nil, is called with the name of the current stage and the share of
	// that stage that is done.
	Progress func(stage string, done float64)

	options sim.Options
	// operations and run call sim.Operations and sim.Run for the model, or their
	// counterparts in qnet for a network.
	operations func(ctx context.Context, o sim.Options, replication int) iter.Seq2[sim.Operation, error]
	run        func(ctx context.Context, o sim.Options) (*sim.Result, error)
}

// New returns the pilot of a model. The pilot records o.Width lanes, or 16 if that is 0. It ignores
// o.Precision, o.Out, o.Shard, o.Progress, o.Workers and o.Queue.
func New[M any, P sim.Model[M]](model M, o sim.Options) *Pilot {
	return &Pilot{
		options: isolated(o),
		operations: func(ctx context.Context, o sim.Options, replication int) iter.Seq2[sim.Operation, error] {
			return sim.Operations[M, P](ctx, model, o, replication)
		},
		run: func(ctx context.Context, o sim.Options) (*sim.Result, error) { return sim.Run[M, P](ctx, model, o) },
	}
}

// NewNetwork is [New] for a network. An empty o.Path means [sim.Faster].
func NewNetwork(n qnet.Network, o sim.Options) *Pilot {
	o.Path = cmp.Or(o.Path, sim.Faster)
	return &Pilot{
		options: isolated(o),
		operations: func(ctx context.Context, o sim.Options, replication int) iter.Seq2[sim.Operation, error] {
			return qnet.Operations(ctx, n, o, replication)
		},
		run: func(ctx context.Context, o sim.Options) (*sim.Result, error) { return qnet.Run(ctx, n, o) },
	}
}

// isolated returns o changed to run on one worker with the default queue, and without a stopping
// rule, a result file, shards or reports of progress.
func isolated(o sim.Options) sim.Options {
	o.Precision, o.Out, o.Shard, o.Progress, o.Workers, o.Queue = sim.Precision{}, "", sim.Shard{}, nil, 1, ""
	return o
}

func (p *Pilot) events() int { return cmp.Or(p.Events, DefaultEvents) }

// Run records a trace, ranks the queues on it, and tries the best of them in the model.
// It uses one core for a few seconds. It fails as [Pilot.Record] and [Trace.Rank] do, if
// the model fails in a trial, or with [ErrMismatch] if two trials give different results.
func (p *Pilot) Run(ctx context.Context) (*Report, error) {
	t, err := p.Record(ctx)
	if err != nil {
		return nil, err
	}
	r := &Report{Fit: t.Fit()}
	if r.Ranking, err = t.Rank(ctx, p.Progress); err != nil {
		return nil, err
	}
	if err := p.advise(ctx, t, r); err != nil {
		return nil, err
	}
	return r, nil
}

// A progressFunc is the caller's function for reports of progress. It may be nil.
type progressFunc func(stage string, done float64)

func (p progressFunc) report(stage string, done float64) {
	if p != nil {
		p(stage, done)
	}
}
