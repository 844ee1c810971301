package sim

import (
	"context"
	"sync"
	"time"
)

// Run runs replications of a model, each of which starts as a copy of it.
//
// If the context is cancelled, Run returns within 100 ms with its error and the
// replications that have finished. If a replication fails, it returns an [*Error]
// and the replications before that one. The result is nil only if the model or
// the options are refused.
func Run[M any, P Model[M]](ctx context.Context, model M, o Options) (*Result, error) {
	results, err := Compare[M, P](ctx, []Scenario[M]{{Model: model}}, o)
	if results == nil {
		return nil, err
	}
	return results[0], err
}

// Compare is [Run] for several scenarios, which share the lanes. Their results are
// in the same order.
func Compare[M any, P Model[M]](ctx context.Context, scenarios []Scenario[M], o Options) (Results, error) {
	e, err := newExperiment[M, P](scenarios, o)
	if err != nil {
		return nil, err
	}
	l, err := e.run(ctx)
	return l.results(), err
}

const (
	progressInterval = 100 * time.Millisecond
	// patience is how long a cancelled run waits for an event to end. Go cannot stop
	// a goroutine, so one whose event goes on for longer is left to end by itself.
	patience = 30 * time.Millisecond
)

// run returns a ledger that no longer changes.
func (e *experiment) run(ctx context.Context) (*ledger, error) {
	jobs := int64(e.firstJob(e.Replications))
	workers := min(int64(e.Workers), jobs)
	l := e.newLedger(int(workers))
	if ctx.Err() != nil {
		return l, ctx.Err()
	}

	var group sync.WaitGroup
	for range workers {
		group.Go(func() { e.work(ctx, l, int(min(int64(e.Width), (jobs-1)/workers+1))) })
	}
	defer l.halt() // in case the callback panics
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	e.watch(ctx, l, done)
	early := l.halt()
	select {
	case <-done:
	case <-time.After(patience):
	}
	if e.Progress != nil {
		e.Progress(l.progress())
	}
	switch {
	case l.failure != nil:
		return l, l.failure
	case early:
		return l, ctx.Err()
	}
	return l, nil
}

// watch reports progress until the workers are done or the context is.
func (e *experiment) watch(ctx context.Context, l *ledger, done <-chan struct{}) {
	var tick <-chan time.Time
	if e.Progress != nil {
		tick = time.Tick(progressInterval)
	}
	for {
		select {
		case <-tick:
			e.Progress(l.progress())
		case <-done:
			return
		case <-ctx.Done():
			return
		}
	}
}
