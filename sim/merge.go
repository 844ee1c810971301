package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// Merge reads the files that all the shards of a run have saved, in any order, and
// returns the results of that run as if it had not been sharded, bit for bit. Given
// the one file of a whole run, it returns that run's results.
//
// One error names every shard that is missing, repeated, cut off or of another run.
// That, like any error that is not the context's and matches neither [ErrStorage] nor
// [ErrMemory], is a fault of the input.
//
// If any file has format 1, the results have only what that format holds, and a warning says so.
//
// Unless out is empty, Merge also saves the whole run there, as [Options.Out] would.
// If only the writing fails, it returns the results with the error.
func Merge(ctx context.Context, files []string, out string) (Results, error) {
	shards, err := survey(ctx, files)
	if err != nil {
		return nil, err
	}
	header, goal := *shards[0].header, shards[0].goal
	for _, s := range shards {
		if header = *header.In(s.header.Format); len(goal.Warnings) == 0 {
			goal.Warnings = s.goal.Warnings
		}
	}
	header.Shard, header.Shards = 0, 1
	e := savedExperiment(&header, shards[0].replications(), goal)
	all := func(visit func(*resultfile.Record)) error {
		for _, s := range shards {
			if err := s.scan(ctx, e, visit); err != nil {
				return err
			}
		}
		return nil
	}
	l := e.newLedger()
	if err := l.load(all); err != nil || l.shortage != nil {
		return nil, cmp.Or(err, l.shortage)
	}
	if out != "" {
		if err = l.saveMerged(ctx, out, &header, goal, all); err != nil && !errors.Is(err, ErrStorage) {
			return nil, err
		}
	}
	results := l.results()
	for _, r := range results {
		r.Imprecise = goal.State == resultfile.Imprecise
	}
	return results, err
}

// savedExperiment returns an experiment that has no model, and so can only be loaded.
func savedExperiment(h *resultfile.Header, replications int, goal resultfile.Goal) *experiment {
	e := &experiment{own: replications, format1: h.Format == resultfile.Format1}
	e.Options = Options{
		Replications: replications, Seed: h.Seed, Confidence: goal.Confidence, Antithetic: h.Antithetic, Independent: h.Independent, Warnings: goal.Warnings,
	}
	for _, s := range h.Scenarios {
		e.scenarios = append(e.scenarios, &scenario{anatomy: &anatomy{layout: s.Layout}, name: s.Name, seed: e.nextSeed()})
	}
	return e
}

// scan lends visit the shard's jobs, with the numbers that they have in the whole run.
func (s *savedShard) scan(ctx context.Context, whole *experiment, visit func(*resultfile.Record)) error {
	changed := errors.New("has changed during the merge; try again when no run is using it")
	err := resultfile.Read(s.path, func(r *resultfile.Reader) error {
		if r.Header.Unlike(s.header) != nil || r.Header.Format != s.header.Format || r.Header.Part() != s.header.Part() {
			return changed
		}
		end := s.jobs()
		err := r.Scan(ctx, func(record *resultfile.Record) {
			if record.Job < end {
				place, scenario := whole.place(job(record.Job))
				record.Job = int64(whole.firstJob(s.shard().replication(place, whole.Antithetic))) + int64(scenario)
				if whole.format1 {
					record.ToFormat1(&whole.scenarios[scenario].layout)
				}
				visit(record)
			}
		})
		if err == nil && r.Count(end) < end {
			return changed
		}
		return err
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return aboutFile(s.path, err)
}

// saveMerged adds to a file the jobs of a complete ledger that it lacks.
func (l *ledger) saveMerged(ctx context.Context, path string, h *resultfile.Header, goal resultfile.Goal, all scan) error {
	file, err := resultfile.Open(ctx, path, h, resultfile.Locking{Notice: printNotice})
	if err != nil {
		return aboutFile(path, err)
	}
	defer func() { _ = file.Close() }() // unless it has been, with an error that counts
	if file.Header.Format > h.Format {
		return aboutFile(path, errors.New("has format 2, which needs more than the shards of format 1 have. It is left as it is; choose another file, or delete it"))
	}
	var conflict error
	err = file.Scan(ctx, func(r *resultfile.Record) {
		if place, scenario := l.place(job(r.Job)); conflict == nil && l.wants(job(r.Job)) && !l.sheets[scenario].agrees(place, r, len(file.Header.Scenarios[scenario].Metrics)) {
			conflict = fmt.Errorf("has other results for %s than the shards have. It is left as it is; choose another file, or delete it",
				describe(place, l.scenarios[scenario].name))
		}
	})
	if err != nil || conflict != nil {
		return aboutFile(path, errors.Join(err, conflict))
	}
	file.Start(func() {})
	if err := all(file.Add); err != nil {
		return err
	}
	file.Finish(goal)
	return aboutFile(path, file.Close())
}

// agrees reports whether a record has the sheet's events, and its values of the first metrics.
func (s *sheet) agrees(replication int, r *resultfile.Record, metrics int) bool {
	for i, x := range r.Values[:metrics] {
		if y := s.values[i][replication]; x != y && (!math.IsNaN(x) || !math.IsNaN(y)) {
			return false
		}
	}
	return s.events[replication] == r.Events
}
