package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A savedShard is what a first reading has found in a file.
type savedShard struct {
	path   string
	header *resultfile.Header
	goal   resultfile.Goal
	saved  int64 // of the jobs that the goal needs
	torn   bool
	damage error
}

func (s *savedShard) shard() Shard { return Shard{s.header.Shard, s.header.Shards} }

func (s *savedShard) replications() int { return int(min(s.goal.Replications, math.MaxInt)) }

// jobs returns how many the goal needs of this shard.
func (s *savedShard) jobs() int64 {
	return int64(countJobs(s.shard().share(s.replications(), s.header.Antithetic), len(s.header.Scenarios)))
}

// survey returns the shards of one finished run in their order, or else all that is
// wrong with some files.
func survey(ctx context.Context, files []string) ([]*savedShard, error) {
	if len(files) == 0 {
		return nil, errors.New("sim: there is no file to merge")
	}
	var runs [][]*savedShard
	var problems []string
	for _, path := range slices.Sorted(slices.Values(files)) {
		s, err := readShard(ctx, path)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case errors.Is(err, ErrStorage):
			return nil, aboutFile(path, err)
		case s.header == nil:
			problems = append(problems, fmt.Sprintf("%s %v", path, err))
		default:
			s.damage, runs = err, addToRun(runs, s)
		}
	}
	// The run that most files are of is taken to be the one that is meant.
	slices.SortStableFunc(runs, func(a, b []*savedShard) int { return len(b) - len(a) })
	if len(runs) > 0 {
		slices.SortStableFunc(runs[0], func(a, b *savedShard) int { return a.header.Shard - b.header.Shard })
		problems = slices.Concat(miscounted(runs[0]), cutOff(runs[0]), foreign(runs[0][0], runs[1:]), problems)
	}
	if len(problems) > 0 {
		return nil, errors.New("sim: the files are not those of one finished run:\n  " + strings.Join(problems, "\n  "))
	}
	return runs[0], nil
}

func readShard(ctx context.Context, path string) (*savedShard, error) {
	s := &savedShard{path: path}
	return s, resultfile.Read(path, func(r *resultfile.Reader) error {
		err := r.Scan(ctx, func(*resultfile.Record) {})
		s.header, s.goal, s.torn = new(r.Header), r.Goal, r.Torn
		s.saved = r.Count(s.jobs())
		return err
	})
}

func addToRun(runs [][]*savedShard, s *savedShard) [][]*savedShard {
	for i, run := range runs {
		if s.unlike(run[0]) == nil {
			if s.header.Format == run[0].header.Format {
				s.header.Scenarios = run[0].header.Scenarios // thousands of shards need only one copy
			}
			runs[i] = append(run, s)
			return runs
		}
	}
	return append(runs, []*savedShard{s})
}

func (s *savedShard) unlike(other *savedShard) []string {
	differences := s.header.Unlike(other.header)
	if s.header.Shards != other.header.Shards {
		differences = append(differences, fmt.Sprintf("its number of shards is %d, not %d", s.header.Shards, other.header.Shards))
	}
	return differences
}

func (s *savedShard) String() string { return s.header.Part() + " in " + s.path }

// miscounted names the shards of a run that are missing or repeated.
func miscounted(run []*savedShard) (problems []string) {
	count, next := run[0].header.Shards, 0
	missing := func(end int) {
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
		if missing(h.Shard); len(paths) > 1 {
			problems = append(problems, fmt.Sprintf("%s is repeated, in %s; name only one", h.Part(), strings.Join(paths, " and ")))
		}
		next = h.Shard + 1
	}
	missing(count)
	return problems
}

// cutOff names the shards of a run that have not come as far as the furthest was asked to.
func cutOff(run []*savedShard) (problems []string) {
	furthest := slices.MaxFunc(run, func(a, b *savedShard) int { return cmp.Compare(a.goal.Replications, b.goal.Replications) })
	for _, s := range run {
		const cure = "run it again to carry on"
		var problem string
		switch saved := s.saved / int64(len(s.header.Scenarios)); {
		case s.damage != nil:
			problem = s.damage.Error()
		case s.goal.Replications == 0:
			problem = "is cut off after its header; " + cure
		case s.goal.State == resultfile.Seeking:
			problem = fmt.Sprintf("is cut off after %d replications, short of its precision; %s", saved, cure)
		case s.saved < s.jobs():
			problem = fmt.Sprintf("is cut off after %d of its %d replications; %s", saved, s.jobs()/int64(len(s.header.Scenarios)), cure)
		case !s.goal.Reached() || s.torn:
			problem = "is cut off in its last block; " + cure
		case s.goal.Replications != furthest.goal.Replications:
			problem = fmt.Sprintf("is of a run of %d replications, and %v of one of %d; run it again with that number",
				s.goal.Replications, furthest, furthest.goal.Replications)
		case s.goal.Confidence != furthest.goal.Confidence:
			problem = fmt.Sprintf("has the confidence %v, and %v has %v; run one again with the other's", s.goal.Confidence, furthest, furthest.goal.Confidence)
		default:
			continue
		}
		problems = append(problems, fmt.Sprintf("%v %s", s, problem))
	}
	return problems
}

func foreign(meant *savedShard, others [][]*savedShard) (problems []string) {
	for _, s := range slices.Concat(others...) {
		problems = append(problems, fmt.Sprintf("%v is foreign to the run in %s: %s; leave it out", s, meant.path, strings.Join(s.unlike(meant), "; ")))
	}
	return problems
}
