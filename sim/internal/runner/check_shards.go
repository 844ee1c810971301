package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
	"github.com/lockstep/lockstep/sim/internal/shard"
)

// A shardFile is what a first reading has found in a result file that is to be merged.
type shardFile struct {
	path     string
	header   *resultfile.Header // nil if it cannot be read
	goal     resultfile.Goal    // what its run was asked for
	numSaved int64              // how many of its numJobs jobs are in the file
	torn     bool               // it ends in the middle of a block
	damage   error              // if it could not be read to its end
}

func (f *shardFile) shard() shard.Shard {
	return shard.Shard{Index: f.header.Shard, Count: f.header.Shards}
}

func (f *shardFile) replications() int { return int(min(f.goal.Replications, math.MaxInt)) }

// numJobs returns how many jobs (replications times scenarios) this shard must have to reach its goal.
func (f *shardFile) numJobs() int64 {
	return int64(countJobs(f.shard().Size(f.replications(), f.header.Antithetic), len(f.header.Scenarios)))
}

// checkShards reads some files. If they are all the shards of one finished run, it returns
// them in order. Otherwise its error lists everything that is wrong with them.
func checkShards(ctx context.Context, files []string) ([]*shardFile, error) {
	if len(files) == 0 {
		return nil, errors.New("sim: there is no file to merge")
	}
	var runs [][]*shardFile // the files, grouped by the run that they belong to
	var problems []string
	for _, path := range slices.Sorted(slices.Values(files)) {
		f, err := readShard(ctx, path)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case errors.Is(err, resultfile.ErrStorage):
			return nil, fileError(path, err)
		case f.header == nil:
			problems = append(problems, fmt.Sprintf("%s %v", path, err))
		default:
			f.damage, runs = err, addToRun(runs, f)
		}
	}
	// Assume that the user means the run to which most of the files belong.
	slices.SortStableFunc(runs, func(a, b []*shardFile) int { return len(b) - len(a) })
	if len(runs) > 0 {
		slices.SortStableFunc(runs[0], func(a, b *shardFile) int { return a.header.Shard - b.header.Shard })
		problems = slices.Concat(missingOrRepeated(runs[0]), incomplete(runs[0]), ofOtherRuns(runs[0][0], runs[1:]), problems)
	}
	if len(problems) > 0 {
		return nil, errors.New("sim: the files are not those of one finished run:\n  " + strings.Join(problems, "\n  "))
	}
	return runs[0], nil
}

// readShard scans a file. Even with an error, it returns what it has found so far.
func readShard(ctx context.Context, path string) (*shardFile, error) {
	f := &shardFile{path: path}
	return f, resultfile.Read(path, func(r *resultfile.Reader) error {
		err := r.Scan(ctx, func(*resultfile.Record) {})
		f.header, f.goal, f.torn = new(r.Header), r.Goal, r.Torn
		f.numSaved = r.Count(f.numJobs())
		return err
	})
}

// addToRun adds a file to the group of its run, or starts a new group.
func addToRun(runs [][]*shardFile, f *shardFile) [][]*shardFile {
	for i, run := range runs {
		if f.differences(run[0]) == nil {
			if f.header.Format == run[0].header.Format {
				f.header.Scenarios = run[0].header.Scenarios // thousands of shards need only one copy
			}
			runs[i] = append(run, f)
			return runs
		}
	}
	return append(runs, []*shardFile{f})
}

// differences lists what shows that two files belong to different runs.
func (f *shardFile) differences(other *shardFile) []string {
	differences := f.header.Differences(other.header)
	if f.header.Shards != other.header.Shards {
		differences = append(differences, fmt.Sprintf("its number of shards is %d, not %d", f.header.Shards, other.header.Shards))
	}
	return differences
}

func (f *shardFile) String() string { return f.header.Part() + " in " + f.path }

// missingOrRepeated describes the shards of a run that are missing or repeated. The files must be sorted.
func missingOrRepeated(run []*shardFile) (problems []string) {
	count, next := run[0].header.Shards, 0
	missing := func(end int) { // describes the shards from next up to end
		if end == next+1 {
			problems = append(problems, fmt.Sprintf("shard %d/%d is missing; run it, or name its file", next, count))
		} else if end > next {
			problems = append(problems, fmt.Sprintf("shards %d/%d to %d/%[2]d are missing; run them, or name their files", next, count, end-1))
		}
	}
	for len(run) > 0 {
		h := run[0].header
		var paths []string
		for ; len(run) > 0 && run[0].header.Shard == h.Shard; run = run[1:] {
			paths = append(paths, run[0].path)
		}
		missing(h.Shard)
		if len(paths) > 1 {
			problems = append(problems, fmt.Sprintf("%s is repeated, in %s; name only one", h.Part(), strings.Join(paths, " and ")))
		}
		next = h.Shard + 1
	}
	missing(count)
	return problems
}

// incomplete describes the shards of a run that have not finished, or were asked for less than another was.
func incomplete(run []*shardFile) (problems []string) {
	furthest := slices.MaxFunc(run, func(a, b *shardFile) int { return cmp.Compare(a.goal.Replications, b.goal.Replications) })
	for _, f := range run {
		const advice = "run it again to carry on"
		var problem string
		switch saved := f.numSaved / int64(len(f.header.Scenarios)); {
		case f.damage != nil:
			problem = f.damage.Error()
		case f.goal.Replications == 0:
			problem = "is cut off after its header; " + advice
		case f.goal.State == resultfile.Seeking:
			problem = fmt.Sprintf("is cut off after %d replications, short of its precision; %s", saved, advice)
		case f.numSaved < f.numJobs():
			problem = fmt.Sprintf("is cut off after %d of its %d replications; %s", saved, f.numJobs()/int64(len(f.header.Scenarios)), advice)
		case !f.goal.Reached() || f.torn:
			problem = "is cut off in its last block; " + advice
		case f.goal.Replications != furthest.goal.Replications:
			problem = fmt.Sprintf("is of a run of %d replications, and %v of one of %d; run it again with that number",
				f.goal.Replications, furthest, furthest.goal.Replications)
		case f.goal.Confidence != furthest.goal.Confidence:
			problem = fmt.Sprintf("has the confidence %v, and %v has %v; run one again with the other's", f.goal.Confidence, furthest, furthest.goal.Confidence)
		default:
			continue
		}
		problems = append(problems, fmt.Sprintf("%v %s", f, problem))
	}
	return problems
}

// ofOtherRuns describes the files that belong to other runs than the one that the user means.
func ofOtherRuns(meant *shardFile, others [][]*shardFile) (problems []string) {
	for _, f := range slices.Concat(others...) {
		problems = append(problems, fmt.Sprintf("%v is foreign to the run in %s: %s; leave it out", f, meant.path, strings.Join(f.differences(meant), "; ")))
	}
	return problems
}
