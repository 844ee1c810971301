package sim

import (
	"context"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
	"github.com/lockstep/lockstep/sim/internal/runner"
)

// Merge reads the files that all the shards of a run have saved, in any order, and
// returns the results of that run as if it had not been sharded, bit for bit. Given
// the one file of a whole run, it returns that run's results.
//
// One error names every shard that is missing, repeated, cut off or of another run.
// Any error is the fault of the input, unless it is the context's, or matches
// [ErrStorage] or [ErrMemory].
//
// If any file has format 1, the results have only what that format holds, and a warning says so.
//
// Unless out is empty, Merge also saves the whole run there, as [Options.Out] would.
// If only the writing fails, it returns the results with the error.
func Merge(ctx context.Context, files []string, out string) (Results, error) {
	results, err := runner.Merge(ctx, files, out, printNotice)
	return newResults(results), err
}

// IsResultFile reports whether a path leads to a result file, of any format. A program
// can ask before it overwrites that path with something else.
func IsResultFile(path string) bool { return resultfile.IsResultFile(path) }
