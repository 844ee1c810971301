package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// runWithFile is Run with Options.Out. It loads the jobs (replications of scenarios) that the file has,
// runs the others, and saves each as it finishes.
func (e *Experiment) runWithFile(ctx context.Context) (*Results, error) {
	header, err := e.fileHeader()
	if err != nil {
		return nil, err
	}
	file, err := resultfile.Open(ctx, e.Out, header, resultfile.Locking{Break: e.BreakLock, Notice: e.Notice})
	if errors.Is(err, resultfile.ErrLocked) && !e.BreakLock {
		err = fmt.Errorf("%w. If that process is gone and its lock has stayed, Options.BreakLock takes the file over safely", err)
	}
	if err != nil {
		return e.resultsBeforeStart(ctx, err)
	}
	defer func() { _ = file.Close() }() // in case the callback for progress panics
	if err := e.matchFormat(&file.Header); err != nil {
		return nil, fileError(e.Out, err)
	}
	s, err := e.resume(ctx, file)
	if err != nil {
		return e.resultsBeforeStart(ctx, err)
	}

	running, stop := context.WithCancel(ctx)
	defer stop()
	file.Start(stop)                           // a write that fails stops the run
	if !s.isComplete() && s.memoryErr == nil { // a file that is too large to load may be marked as finished, and must keep that mark
		file.SetGoal(s.goal())
	}
	s.onFinish = file.Add
	err = s.run(running)
	if s.isComplete() {
		file.Finish(s.goal())
	}
	return s.results(), cmp.Or(fileError(e.Out, file.Close()), err)
}

// matchFormat makes the run measure only what its file's format can hold. It plans batch means if the format has them.
// It fails if the precision names a metric that the format lacks.
func (e *Experiment) matchFormat(h *resultfile.Header) error {
	e.format1 = h.Format == resultfile.Format1
	if !e.format1 {
		e.planBatchMeans()
	}
	for _, metric := range e.Precision.Metrics {
		if slices.ContainsFunc(h.Scenarios, func(s resultfile.Scenario) bool { return !slices.Contains(s.Metrics, metric) }) {
			return fmt.Errorf("has format 1, which lacks the metric %s. It is left as it is; choose another file", metric)
		}
	}
	return nil
}

// resultsBeforeStart returns what a run returns if opening or loading its file fails with
// err: no results if the file has been rejected, and otherwise empty ones.
func (e *Experiment) resultsBeforeStart(ctx context.Context, err error) (*Results, error) {
	switch {
	case errors.Is(err, ctx.Err()), errors.Is(err, mem.ErrNoRoom):
		return e.newScheduler().results(), err
	case errors.Is(err, resultfile.ErrStorage):
		return e.newScheduler().results(), fileError(e.Out, err)
	}
	return nil, fileError(e.Out, err)
}

// fileError puts a file's path before an error, whose text is a sentence without its subject. It returns nil for nil.
func fileError(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("sim: %s %w", path, err)
}

// fileHeader returns the header that the experiment's result file must have.
func (e *Experiment) fileHeader() (*resultfile.Header, error) {
	h := &resultfile.Header{
		Format: resultfile.Format2, Model: e.scenarios[0].template.Model.Type().String(), Seed: e.Seed, Horizon: e.Horizon, Warmup: e.Warmup,
		Antithetic: e.Antithetic, Independent: e.Independent, Shard: e.Shard.Index, Shards: max(e.Shard.Count, 1),
	}
	digester := modelinfo.NewDigester()
	for _, s := range e.scenarios {
		digest, err := digester.Digest(s.template.Model)
		if err != nil {
			return nil, err
		}
		h.Scenarios = append(h.Scenarios, resultfile.Scenario{Name: s.name, Digest: digest, Layout: *s.layout})
	}
	return h, nil
}

// goal returns what the run was asked for, and whether it has reached that. No worker may be running.
func (s *scheduler) goal() resultfile.Goal {
	g := resultfile.Goal{Replications: int64(s.Replications), Confidence: s.Confidence, Warnings: s.warningsToSave(), Deadlocks: s.deadlocks}
	if s.stoppedByRule {
		g.Replications = int64(s.prefix)
	}
	switch {
	case s.isComplete() && s.isImprecise():
		g.State = resultfile.Imprecise
	case s.isComplete():
		g.State = resultfile.Finished
	case s.rule != nil:
		g.State = resultfile.Seeking
	}
	return g
}

// resume returns a scheduler that has the jobs in a file. It runs the first saved job of each scenario again: see verify.
func (e *Experiment) resume(ctx context.Context, file *resultfile.File) (*scheduler, error) {
	s, firstSaved := e.newScheduler(), make([]*resultfile.Record, len(e.scenarios))
	err := s.load(func(visit func(*resultfile.Record)) error {
		return file.Scan(ctx, func(r *resultfile.Record) {
			if _, scenario := e.indexOf(job(r.Job)); firstSaved[scenario] == nil && s.wants(job(r.Job)) {
				firstSaved[scenario] = r.Clone()
			}
			visit(r)
		})
	})
	if err != nil {
		return nil, err
	}
	return s, e.verify(ctx, firstSaved, s)
}

// verify runs some saved jobs again, and fails unless they give the same results. That detects a change
// in the model's code, which its digest cannot. The slice saved has a record or nil for each scenario.
//
// If this run has one replication but the saved run had more, the file lacks the batches
// for batch means. So verify also gives the resumed scheduler the batches that it has computed.
func (e *Experiment) verify(ctx context.Context, saved []*resultfile.Record, resumed *scheduler) error {
	// Make a scheduler that has finished every job but these.
	s := e.newScheduler()
	for _, r := range saved {
		if r != nil {
			s.returned = append(s.returned, job(r.Job))
		}
	}
	slices.Sort(s.returned)
	s.nextJob, s.numFinished = job(s.cutoff.Load()), s.cutoff.Load()-int64(len(s.returned))
	s.rule, s.reportMode = nil, reportEagerly

	var changed []job
	s.onFinish = func(r *resultfile.Record) {
		if _, scenario := e.indexOf(job(r.Job)); !saved[scenario].Same(r) {
			changed = append(changed, job(r.Job))
		} else if r.Batches != nil {
			resumed.samples[scenario].Batches = r.Batches
		}
	}
	err := s.runWorkers(ctx, resumed.progress)
	const advice = "The model's code has changed, or it depends on more than its fields and streams. " +
		"The file is left as it is; choose another, or delete it"
	switch {
	case errors.Is(err, mem.ErrNoRoom):
		return err
	case s.failure != nil:
		return fmt.Errorf("has %s, which now fails: %w. %s", describeJob(s.failure.Replication, s.failure.Scenario), s.failure.Cause, advice)
	case err != nil:
		return err
	case len(changed) > 0:
		replication, scenario := e.replicationOf(slices.Min(changed))
		return fmt.Errorf("has %s, which now gives other results. %s", describeJob(replication, e.scenarios[scenario].name), advice)
	}
	e.halted.Store(false) // these workers have all ended, and the run itself comes next
	return nil
}

func describeJob(replication int, scenario string) string {
	if scenario == "" {
		return fmt.Sprint("replication ", replication)
	}
	return fmt.Sprintf("replication %d of scenario %q", replication, scenario)
}
