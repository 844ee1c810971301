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
// and the replications before that one. If [Options.Out] cannot be written, the
// error matches [ErrStorage], and if memory runs out, [ErrMemory]. The result is nil only if the model, the options or
// that file are refused.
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
	if e.Out != "" {
		return e.runSaved(ctx)
	}
	e.planBatches()
	l := e.newLedger()
	err = l.run(ctx)
	return l.results(), err
}

const (
	progressInterval = 100 * time.Millisecond
	// patience is how long a cancelled run waits for an event to end. Go cannot stop
	// a goroutine, so one whose event goes on for longer is left to end by itself.
	patience = 30 * time.Millisecond
)

// run does the jobs that the ledger lacks. It then no longer changes.
func (l *ledger) run(ctx context.Context) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	err := l.drive(ctx, l.progress)
	if l.Progress != nil {
		l.Progress(l.progress())
	}
	return err
}

// drive is run without the last report of progress.
func (l *ledger) drive(ctx context.Context, progress func() Progress) error {
	var jobs int64
	if !l.complete() {
		jobs = l.cutoff.Load() - l.finished
	}
	workers, width := int(min(int64(l.Workers), jobs)), 0
	if workers > 0 {
		workers, width = l.fitWorkers(workers, int(min(int64(l.Width), (jobs-1)/int64(workers)+1)))
	}
	l.workers = int64(workers)
	var group sync.WaitGroup
	for range l.workers {
		group.Go(func() { l.work(ctx, l, width) })
	}
	defer l.halt() // in case the callback panics
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	l.watch(ctx, progress, done)
	l.endReports()
	early := l.halt()
	select {
	case <-done:
	case <-time.After(patience):
	}
	switch {
	case l.failure != nil:
		return l.failure
	case l.shortage != nil:
		return l.shortage
	case early:
		return ctx.Err()
	}
	return nil
}

// watch reports progress until the workers are done or the context is.
func (e *experiment) watch(ctx context.Context, progress func() Progress, done <-chan struct{}) {
	var tick <-chan time.Time
	if e.Progress != nil {
		tick = time.Tick(progressInterval)
	}
	for {
		select {
		case <-tick:
			e.Progress(progress())
		case <-done:
			return
		case <-ctx.Done():
			return
		}
	}
}
