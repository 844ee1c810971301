package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"os"
	"runtime"
	"strings"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
	"github.com/lockstep/lockstep/sim/internal/estimate"
	"github.com/lockstep/lockstep/sim/internal/shard"
	"github.com/lockstep/lockstep/unified"
)

// Options say how to run an experiment. The zero Options run 100 replications,
// each until it stops or has no event left.
type Options struct {
	// Replications is how many to run of each scenario, or with a Precision the
	// most to run. The default is 100, or with a Precision 1,000,000. A single one that
	// runs to a Horizon gets its intervals by [BatchMeans].
	Replications int
	// Precision, if it is set, ends the run as soon as the intervals are that narrow. It also ends it,
	// with a warning, if all that is left is a percentile whose histogram's bins are too wide for it.
	Precision Precision
	// Horizon, unless it is 0, is the time at which a replication ends. Events at
	// or after it do not run.
	Horizon float64
	// Warmup is the time at which the statistics are cleared, before any event at that time runs.
	Warmup float64
	// Seed decides all random numbers.
	Seed uint64
	// Confidence is the level of the intervals, from 0.5 to 0.999999. The default is 0.95.
	Confidence float64
	// Antithetic makes each odd replication draw 1-u wherever the one before it drew
	// u. Each pair then counts as one observation, so Replications must be even.
	Antithetic bool
	// Independent gives each scenario a seed of its own. Without it, all have the
	// same random numbers, which sharpens their differences.
	Independent bool
	// Limit is the most values in one line or pool, and about the most pending events.
	// At most four times as many events may run at one instant. It is rounded up to a
	// power of two from 256 to 16,777,216. The default is 1,048,576.
	Limit int

	// Out, if it is set, names a file in which replications are saved as they finish.
	// A run loads those that the file has, and runs only the others. It rejects a file
	// that has anything else, such as the results of another model or seed.
	//
	// Models are told apart by a digest of their type's name and their value. A model
	// that has a method Digest() string gives its own instead.
	Out string
	// BreakLock takes over an Out that another process has locked. On a network file
	// system, the lock of a dead node may stay. A copy replaces the file, so it is safe even if that process is alive.
	// Without it, the run waits for 5 seconds, or 2 minutes for another machine, and then fails.
	BreakLock bool
	// Shard, if it is set, runs only a part of the Replications, for [Merge] to join
	// with the others.
	Shard Shard

	// Warnings are any that the caller has about the model before the run. They go into
	// [Result.Warnings] and into the file Out.
	Warnings []string

	// Progress, if it is set, is called ten times a second and once at the end, on
	// the goroutine that started the run.
	Progress func(Progress)
	// Notice is called on the same goroutine when the run waits for the lock of Out, breaks
	// it, or repairs that file. The default prints the message on standard error.
	Notice func(message string)

	// The rest change the speed, and not the results.

	// Workers is the most goroutines to use. The default is [runtime.GOMAXPROCS].
	Workers int
	// Width is the most lanes of each worker, up to 1,024. The default is 16. A run
	// uses fewer workers and lanes if it has few replications, or if memory is short.
	Width int
	// Queue is "auto", which is the default, or one of [calendar.Names]. A named queue
	// holds all but the earliest 32 events, in place of the built-in event list. Go
	// then moves each of them, outside the kernels, which is usually slower. Package
	// pilot compares the queues on a model.
	Queue string
	// Path is how to run a model that has been generated: on the [Faster] path, which
	// is the default, or only in [Lanes] or as [Scalar] Go. Any other model runs as
	// scalar Go whatever this says, which [Result.Path] shows.
	Path Path
}

// A Path is a way in which a model runs.
type Path string

// The paths.
const (
	// Lanes runs the model's generated code. If that is not up to date, the model runs as Scalar.
	Lanes Path = "lanes"
	// Scalar runs the model's source, one replication at a time on each worker.
	Scalar Path = "scalar"
	// Faster, in Options, times two forms of the generated code as the run goes on: the vector kernels, and
	// their pure-Go form, which runs one lane. It moves the replications to whichever is faster.
	// Its results are always those of Lanes.
	Faster Path = "faster"
)

// A Precision says how narrow the intervals of [Metric.Preferred] must be. An
// interval is narrow enough if it meets either bound.
type Precision struct {
	Relative float64 // the largest half-width, as a share of the estimate's magnitude; 0.01 is 1%
	Absolute float64 // the largest half-width
	// Metrics must all be that precise, in every scenario. The default is all but the
	// counts of unfinished customers. A metric whose event has never been seen can meet only an
	// Absolute bound, by its [Rarity.Bound]. Without such a bound, the default leaves it out.
	Metrics []string
	// AtLeast is the number of replications, or antithetic pairs, below which no interval is
	// trusted. The default is 30.
	AtLeast int
}

// Progress says how far a run has come.
type Progress struct {
	// Finished and Total count the replications of all scenarios. With a Precision,
	// Total is an estimate.
	Finished, Total int
	// Resumed is how many of the finished were in [Options.Out] already. They have
	// taken no time, so a forecast of the time left must leave them out.
	Resumed int
}

const (
	minLimit   = 256
	maxWidth   = 1024
	maxWorkers = 1 << 16
)

// withDefaults returns the options with their defaults filled in and Limit rounded up, or an error if any is invalid.
func (o Options) withDefaults() (Options, error) {
	p, replications := &o.Precision, 100
	hasPrecision := estimate.Precision(*p).IsSet()
	precisionOK := hasPrecision || p.Metrics == nil && p.AtLeast == 0
	if hasPrecision {
		replications = 1_000_000
	}
	o.Replications, p.AtLeast = cmp.Or(o.Replications, replications), cmp.Or(p.AtLeast, 30)
	o.Horizon, o.Confidence = cmp.Or(o.Horizon, math.Inf(1)), cmp.Or(o.Confidence, 0.95)
	o.Workers, o.Width = cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), cmp.Or(o.Width, layout.Row)
	o.Queue, o.Limit = cmp.Or(strings.ToLower(o.Queue), calendar.Auto), cmp.Or(o.Limit, storage.DefaultLimit)
	o.Path = cmp.Or(o.Path, Faster)
	if o.Notice == nil {
		o.Notice = printNotice
	}
	_, queueErr := calendar.Parse(o.Queue)

	err := cmp.Or(
		require(o.Replications > 0, "Replications", o.Replications, "1 or more"),
		require(!o.Antithetic || o.Replications%2 == 0, "Replications", o.Replications, "an even number with Antithetic"),
		require(o.Horizon > 0, "Horizon", o.Horizon, "a positive time, or 0 for none"),
		require(o.Warmup >= 0 && o.Warmup < o.Horizon, "Warmup", o.Warmup, "a time from 0 to below the horizon"),
		require(o.Confidence >= 0.5 && o.Confidence <= 0.999999, "Confidence", o.Confidence, "0.5 to 0.999999, such as 0.95"),
		require(p.Relative >= 0 && p.Relative < 1, "Precision.Relative", p.Relative, "0 to below 1, such as 0.01 for 1%"),
		require(p.Absolute >= 0, "Precision.Absolute", p.Absolute, "0 or more"),
		require(p.AtLeast >= 2, "Precision.AtLeast", p.AtLeast, "2 or more"),
		require(precisionOK, "Precision", *p, "it with a Relative or an Absolute bound"),
		require(shard.Shard(o.Shard).IsValid(), "Shard", o.Shard, fmt.Sprint("an Index from 0 to below a Count of at most ", shard.MaxCount)),
		require(o.Limit > 0 && o.Limit <= unified.MaxLen, "Limit", o.Limit, fmt.Sprint("1 to ", unified.MaxLen)),
		require(o.Workers > 0 && o.Workers <= maxWorkers, "Workers", o.Workers, fmt.Sprint("1 to ", maxWorkers, ", or 0 for all cores")),
		require(o.Width > 0 && o.Width <= maxWidth, "Width", o.Width, fmt.Sprint("1 to ", maxWidth)),
		require(o.Path == Lanes || o.Path == Scalar || o.Path == Faster, "Path", o.Path, "lanes, scalar or faster"),
		require(queueErr == nil, "Queue", o.Queue, "auto, "+strings.Join(calendar.Names(), ", ")),
	)
	if err == nil && hasPrecision && o.Shard != (Shard{}) {
		err = fmt.Errorf("sim: a precision target cannot be sharded, as shard %v cannot know when all together have reached it; "+
			"ask for a number of replications, and for more with the same files if the merged intervals are too wide", o.Shard)
	}
	o.Limit = max(minLimit, 1<<bits.Len32(uint32(o.Limit-1)))
	return o, err
}

// require returns nil if an option is valid, and otherwise an error that says what to use instead.
func require[T any](valid bool, option string, value T, instead string) error {
	if valid {
		return nil
	}
	return fmt.Errorf("sim: Options.%s is %v; use %s", option, value, instead)
}

func printNotice(message string) { fmt.Fprintln(os.Stderr, "lockstep:", message) }
