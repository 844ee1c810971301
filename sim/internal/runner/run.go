package runner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/lockstep/lockstep/sim/internal/estimate"
)

// Run runs the experiment, as sim.Compare describes.
func (e *Experiment) Run(ctx context.Context) (*Results, error) {
	if e.Out != "" {
		return e.runWithFile(ctx)
	}
	e.planBatchMeans()
	s := e.newScheduler()
	err := s.run(ctx)
	return s.results(), err
}

// SuggestWarmup makes the pilot run that sim.SuggestWarmup describes. The experiment must have one scenario, and no warm-up.
func (e *Experiment) SuggestWarmup(ctx context.Context, metric string) (float64, error) {
	if math.IsInf(e.Horizon, 1) {
		return 0, errors.New("sim: SuggestWarmup has no horizon; set Options.Horizon to several times the warm-up that you expect")
	}
	if err := e.scenarios[0].template.KeepOnly(metric); err != nil {
		return 0, fmt.Errorf("sim: %w", err)
	}
	startOf := func(window int) float64 { return e.Horizon * (float64(window) / estimate.Windows) }
	for window := 1; window < estimate.Windows; window++ {
		e.pauses = append(e.pauses, startOf(window))
	}
	e.numRestarts, e.suggestingWarmup = len(e.pauses), true
	s := e.newScheduler()
	if err := s.run(ctx); err != nil {
		return 0, err
	}
	windows, err := estimate.SuggestWarmup(&s.samples[0])
	return startOf(windows), err
}

// Progress says how far a run has come. It converts to a sim.Progress.
type Progress struct {
	Finished, Total int
	Resumed         int
}

const (
	progressInterval = 100 * time.Millisecond
	// cancelTimeout is how long a cancelled run waits for the model's code to return. Go cannot
	// stop a goroutine, so a worker whose event goes on for longer is left to end by itself.
	cancelTimeout = 30 * time.Millisecond
)

// run runs the jobs (replications of scenarios) that have not finished. Afterwards, no worker changes the scheduler.
func (s *scheduler) run(ctx context.Context) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	err := s.runWorkers(ctx, s.progress)
	if err == nil {
		s.describeDeadlocks(ctx)
	}
	if s.Progress != nil {
		s.Progress(s.progress())
	}
	return err
}

// runWorkers starts the workers, and waits for them or for the context. Meanwhile it passes what the
// function progress returns to Options.Progress. It halts the scheduler before it returns.
func (s *scheduler) runWorkers(ctx context.Context, progress func() Progress) error {
	var jobs int64
	if !s.isComplete() {
		jobs = s.cutoff.Load() - s.numFinished
	}
	workers, width := int(min(int64(s.Workers), jobs)), 0
	if workers > 0 {
		jobsEach := (jobs-1)/int64(workers) + 1
		workers, width = s.fitWorkers(workers, int(min(int64(s.Width), jobsEach)))
	}
	s.numWorkers = int64(workers)
	var group sync.WaitGroup
	for range workers {
		group.Go(func() { work(ctx, s, width) })
	}
	defer s.halt() // in case the callback for progress panics
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	s.waitWithProgress(ctx, progress, done)
	s.stopReports()
	incomplete := s.halt()
	select {
	case <-done:
	case <-time.After(cancelTimeout):
	}
	switch {
	case s.failure != nil:
		return s.failure
	case s.memoryErr != nil:
		return s.memoryErr
	case incomplete:
		return ctx.Err()
	}
	return nil
}

// waitWithProgress blocks until the workers or the context are done. Meanwhile it calls Options.Progress, if
// that is set, at intervals.
func (e *Experiment) waitWithProgress(ctx context.Context, progress func() Progress, done <-chan struct{}) {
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
