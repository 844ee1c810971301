package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// ErrStorage matches, by [errors.Is], a failure to read or write a result file that
// is the system's fault, such as a full disk. It matches no refusal of a file for its
// name or its contents.
var ErrStorage = resultfile.ErrStorage

// runSaved is a run with Options.Out.
func (e *experiment) runSaved(ctx context.Context) (Results, error) {
	header, err := e.header()
	if err != nil {
		return nil, err
	}
	file, err := resultfile.Open(ctx, e.Out, header, resultfile.Locking{Break: e.BreakLock, Notice: e.Notice})
	if errors.Is(err, resultfile.ErrLocked) && !e.BreakLock {
		err = fmt.Errorf("%w. If that process is gone and its lock has stayed, Options.BreakLock takes the file over safely", err)
	}
	if err != nil {
		return e.notStarted(ctx, err)
	}
	defer func() { _ = file.Close() }() // in case the callback panics
	if err := e.adoptFormat(&file.Header); err != nil {
		return nil, aboutFile(e.Out, err)
	}
	l, err := e.resume(ctx, file)
	if err != nil {
		return e.notStarted(ctx, err)
	}

	running, stop := context.WithCancel(ctx)
	defer stop()
	file.Start(stop)
	if !l.complete() && l.shortage == nil { // a file that is too large to load may be finished
		file.SetGoal(l.goal())
	}
	l.keep = func(o *outcome) { file.Add(new(o.record())) }
	if err = l.run(running); l.complete() {
		file.Finish(l.goal())
	}
	return l.results(), cmp.Or(aboutFile(e.Out, file.Close()), err)
}

func printNotice(message string) { fmt.Fprintln(os.Stderr, "lockstep:", message) }

// adoptFormat makes the run measure what its file can hold.
func (e *experiment) adoptFormat(h *resultfile.Header) error {
	if e.format1 = h.Format == resultfile.Format1; !e.format1 {
		e.planBatches()
	}
	for _, metric := range e.Precision.Metrics {
		if slices.ContainsFunc(h.Scenarios, func(s resultfile.Scenario) bool { return !slices.Contains(s.Metrics, metric) }) {
			return fmt.Errorf("has format 1, which lacks the metric %s. It is left as it is; choose another file", metric)
		}
	}
	return nil
}

// notStarted returns no results if the file is refused, and otherwise empty ones.
func (e *experiment) notStarted(ctx context.Context, err error) (Results, error) {
	switch {
	case errors.Is(err, ctx.Err()), errors.Is(err, ErrMemory):
		return e.newLedger().results(), err
	case errors.Is(err, ErrStorage):
		return e.newLedger().results(), aboutFile(e.Out, err)
	}
	return nil, aboutFile(e.Out, err)
}

// aboutFile gives an error of package resultfile its subject.
func aboutFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("sim: %s %w", path, err)
}

func (e *experiment) header() (*resultfile.Header, error) {
	h := &resultfile.Header{
		Format: resultfile.Format2, Model: e.scenarios[0].model.Type().String(), Seed: e.Seed, Horizon: e.Horizon, Warmup: e.Warmup,
		Antithetic: e.Antithetic, Independent: e.Independent, Shard: e.Shard.Index, Shards: max(e.Shard.Count, 1),
	}
	digester := newDigester()
	for _, s := range e.scenarios {
		digest, err := digester.model(s.model)
		if err != nil {
			return nil, err
		}
		h.Scenarios = append(h.Scenarios, resultfile.Scenario{Name: s.name, Digest: digest, Layout: s.layout})
	}
	return h, nil
}

func (o *outcome) record() resultfile.Record {
	return resultfile.Record{Job: int64(o.job), Events: o.events, Values: o.values, Histograms: o.histograms, Batches: o.batches}
}

// goal says what a ledger that no worker is changing was asked for, and whether it has that.
func (l *ledger) goal() resultfile.Goal {
	g := resultfile.Goal{Replications: int64(l.Replications), Confidence: l.Confidence, Warnings: l.savedWarnings()}
	if l.stopped {
		g.Replications = int64(l.whole)
	}
	switch {
	case l.complete() && l.imprecise():
		g.State = resultfile.Imprecise
	case l.complete():
		g.State = resultfile.Finished
	case l.rule != nil:
		g.State = resultfile.Seeking
	}
	return g
}

// resume returns a ledger with what a file has.
func (e *experiment) resume(ctx context.Context, file *resultfile.File) (*ledger, error) {
	l, oldest := e.newLedger(), make([]*resultfile.Record, len(e.scenarios))
	err := l.load(func(visit func(*resultfile.Record)) error {
		return file.Scan(ctx, func(r *resultfile.Record) {
			if _, scenario := e.place(job(r.Job)); oldest[scenario] == nil && l.wants(job(r.Job)) {
				oldest[scenario] = r.Clone()
			}
			visit(r)
		})
	})
	if err != nil {
		return nil, err
	}
	return l, e.verify(ctx, oldest, l)
}

// verify fails unless some saved jobs, at most one for each scenario, come out the
// same again. No digest of a value can see that the model's code has changed.
//
// The resumed ledger gets their batches, which a run of more replications has not saved.
func (e *experiment) verify(ctx context.Context, saved []*resultfile.Record, resumed *ledger) error {
	l := e.newLedger()
	for _, r := range saved {
		if r != nil {
			l.returned = append(l.returned, job(r.Job))
		}
	}
	slices.Sort(l.returned)
	l.rule, l.next, l.finished = nil, job(l.cutoff.Load()), l.cutoff.Load()-int64(len(l.returned))
	l.reports = reportForValues
	var changed []job
	l.keep = func(o *outcome) {
		if _, scenario := e.place(o.job); !saved[scenario].Same(new(o.record())) {
			changed = append(changed, o.job)
		} else if o.batches != nil {
			resumed.sheets[scenario].batches = o.batches
		}
	}
	err := l.drive(ctx, resumed.progress)
	const advice = "The model's code has changed, or it depends on more than its fields and streams. " +
		"The file is left as it is; choose another, or delete it"
	switch {
	case errors.Is(err, ErrMemory):
		return err
	case l.failure != nil:
		return fmt.Errorf("has %s, which now fails: %w. %s", describe(l.failure.Replication, l.failure.Scenario), l.failure.Cause, advice)
	case err != nil:
		return err
	case len(changed) > 0:
		replication, scenario := e.split(slices.Min(changed))
		return fmt.Errorf("has %s, which now gives other results. %s", describe(replication, e.scenarios[scenario].name), advice)
	}
	e.halted.Store(false) // every worker has ended
	return nil
}

func describe(replication int, scenario string) string {
	if scenario == "" {
		return fmt.Sprint("replication ", replication)
	}
	return fmt.Sprintf("replication %d of scenario %q", replication, scenario)
}

// IsResultFile reports whether a path leads to a result file, of any format. A program
// can ask before it writes something else there.
func IsResultFile(path string) bool { return resultfile.Is(path) }
