package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// Merge implements sim.Merge. It calls notice with any message about the lock or the repair of the file out.
func Merge(ctx context.Context, paths []string, out string, notice func(message string)) (*Results, error) {
	shards, err := checkShards(ctx, paths)
	if err != nil {
		return nil, err
	}
	header, goal := *shards[0].header, shards[0].goal
	var deadlocks []resultfile.Deadlock
	for _, f := range shards {
		deadlocks = append(deadlocks, f.goal.Deadlocks...)
		header = *header.InFormat(f.header.Format) // so the header ends up in the oldest format among them
		if len(goal.Warnings) == 0 {
			goal.Warnings = f.goal.Warnings
		}
	}
	header.Shard, header.Shards, goal.Deadlocks = 0, 1, firstDeadlocks(deadlocks)
	e := experimentFromHeader(&header, shards[0].replications(), goal)
	e.Notice = notice
	scanAll := func(visit func(*resultfile.Record)) error {
		for _, f := range shards {
			if err := f.scan(ctx, e, visit); err != nil {
				return err
			}
		}
		return nil
	}
	s := e.newScheduler()
	s.deadlocks = goal.Deadlocks
	if err := s.load(scanAll); err != nil || s.memoryErr != nil {
		return nil, cmp.Or(err, s.memoryErr)
	}
	if out != "" {
		if err = s.saveMerged(ctx, out, &header, goal, scanAll); err != nil && !errors.Is(err, resultfile.ErrStorage) {
			return nil, err
		}
	}
	results := s.results()
	results.Imprecise = goal.State == resultfile.Imprecise
	return results, err
}

// experimentFromHeader returns an experiment without a model. It can be loaded, but cannot run.
func experimentFromHeader(h *resultfile.Header, replications int, goal resultfile.Goal) *Experiment {
	e := &Experiment{shardSize: replications, format1: h.Format == resultfile.Format1}
	e.Options = Options{
		Replications: replications, Seed: h.Seed, Confidence: goal.Confidence, Antithetic: h.Antithetic, Independent: h.Independent, Warnings: goal.Warnings,
	}
	for _, s := range h.Scenarios {
		e.scenarios = append(e.scenarios, &scenario{name: s.Name, seed: e.nextSeed(), layout: &s.Layout})
	}
	return e
}

// scan reads the file again, and visits its records. A shard numbers only its own jobs, so scan
// gives each record the job number that it has in the whole run.
func (f *shardFile) scan(ctx context.Context, whole *Experiment, visit func(*resultfile.Record)) error {
	changed := errors.New("has changed during the merge; try again when no run is using it")
	err := resultfile.Read(f.path, func(r *resultfile.Reader) error {
		if r.Header.Differences(f.header) != nil || r.Header.Format != f.header.Format || r.Header.Part() != f.header.Part() {
			return changed
		}
		end := f.numJobs()
		err := r.Scan(ctx, func(record *resultfile.Record) {
			if record.Job >= end {
				return
			}
			index, scenario := whole.indexOf(job(record.Job))
			record.Job = int64(whole.firstJob(f.shard().Replication(index, whole.Antithetic))) + int64(scenario)
			if whole.format1 {
				record.ToFormat1(whole.scenarios[scenario].layout)
			}
			visit(record)
		})
		if err == nil && r.Count(end) < end {
			return changed
		}
		return err
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return fileError(f.path, err)
}

// saveMerged writes the whole run, which the scheduler has loaded, to a file. If the file
// has some of its jobs already, they must agree, and only the others are added.
func (s *scheduler) saveMerged(ctx context.Context, path string, h *resultfile.Header, goal resultfile.Goal, scanAll recordScanner) error {
	file, err := resultfile.Open(ctx, path, h, resultfile.Locking{Notice: s.Notice})
	if err != nil {
		return fileError(path, err)
	}
	defer func() { _ = file.Close() }() // for the early returns; the last one checks its error
	if file.Header.Format > h.Format {
		return fileError(path, errors.New("has format 2, which needs more than the shards of format 1 have. It is left as it is; choose another file, or delete it"))
	}
	var conflict error
	err = file.Scan(ctx, func(r *resultfile.Record) {
		index, scenario := s.indexOf(job(r.Job))
		if conflict == nil && s.wants(job(r.Job)) && !s.samples[scenario].Matches(index, r, len(file.Header.Scenarios[scenario].Metrics)) {
			conflict = fmt.Errorf("has other results for %s than the shards have. It is left as it is; choose another file, or delete it",
				describeJob(index, s.scenarios[scenario].name))
		}
	})
	if err != nil || conflict != nil {
		return fileError(path, errors.Join(err, conflict))
	}
	file.Start(func() {})
	if err := scanAll(file.Add); err != nil {
		return err
	}
	file.Finish(goal)
	return fileError(path, file.Close())
}
