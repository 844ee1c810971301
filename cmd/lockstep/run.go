package main

import (
	"context"
	"errors"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/report"
	"github.com/lockstep/lockstep/internal/system/outfile"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

const runHelp = `Run the queueing network of a model file, and print each metric's estimate with its
confidence interval. Waits, percentiles and shares are those of all customers of all
replications together.

A sweep has a column for each scenario, and each one's paired difference from the first. If that
is too wide for the terminal, it has a row for each metric in each scenario.

The results depend on the file, the seed and the number of replications alone.`

const runExample = `  lockstep run examples/contact-centre.toml --report centre.html
  lockstep run examples/contact-centre.toml --precision 1%
  lockstep run examples/sweep.toml --show 'station.*.wait' --show '*.utilization'
  lockstep run examples/contact-centre.toml --set station.desk.servers=5,6,7 --csv=sweep.csv
  lockstep run examples/contact-centre.toml --shard 0/4 --out shard-0.lsr
  lockstep run examples/contact-centre.toml --trace 0`

// A runner is the command run, with its flags.
type runner struct {
	*cobra.Command
	file      string
	model     modelFlags
	precision precisionFlags
	results   resultFlags
	saving    savingFlags
	trace     traceFlags
	report    string

	replications, workers int
	seed                  uint64
	path                  sim.Path
	queue                 string
}

func runCommand(o *options) *cobra.Command {
	r := &runner{results: resultFlags{options: o}}
	r.Command = &cobra.Command{
		Use:               "run MODEL.toml",
		Short:             "Run a queueing network from a model file",
		Long:              runHelp,
		Example:           runExample,
		Args:              modelArguments,
		ValidArgsFunction: completeFiles("toml"),
		RunE:              func(_ *cobra.Command, args []string) error { return r.run(args) },
	}
	flags := r.Flags()
	flags.SortFlags = false
	r.model.add(flags)
	flags.Var(parsed(&r.replications, "", between(1, math.MaxInt32)), "replications", "the `number` of replications of each scenario, or with --precision the most (default: the file's)")
	r.precision.add(flags)
	flags.Var(parsed(&r.seed, "", between[uint64](0, math.MaxUint64)), "seed", "the `number` that seeds the random streams (default: the file's)")
	r.results.add(flags)
	flags.Var(parsed(&r.report, "", fileName), "report", "also write an HTML page with the network and plots to this `file`")
	r.saving.add(flags)
	r.trace.add(flags)
	flags.Var(parsed(&r.workers, "", between(1, 1<<16)), "workers", "the `number` of threads (default: one for each core)")
	flags.Var(parsed(&r.path, string(sim.Faster), parsePath), "path", "the `way` to run: lanes, scalar, or the faster of the two")
	flags.Var(parsed(&r.queue, calendar.Auto, calendar.Parse), "queue", "the queue for the events behind the first 32, by `name`: auto, "+strings.Join(calendar.Names(), ", "))
	return r.Command
}

var paths = []string{string(sim.Faster), string(sim.Lanes), string(sim.Scalar)}

func parsePath(text string) (sim.Path, error) {
	if text = strings.ToLower(text); !slices.Contains(paths, text) {
		return "", errors.New("use one of " + strings.Join(paths, ", "))
	}
	return sim.Path(text), nil
}

func (r *runner) run(args []string) error {
	args = expandPatterns(args)
	if err := r.checkFlags(args); err != nil {
		return err
	}
	ctx, stop := interruptible(r.Context())
	defer stop()

	r.file = args[0]
	study, err := r.model.load(r.file)
	if err != nil {
		return err
	}
	if err := r.checkOutputs(study.Files); err != nil {
		return err
	}
	if err := r.checkShow(study); err != nil {
		return err
	}
	warn(r.ErrOrStderr(), study.Warnings)
	r.override(&study.Options)
	if r.Flags().Changed("trace") {
		return r.replay(ctx, study)
	}
	results, err := r.simulate(ctx, study)
	if results == nil {
		return err
	}
	return failed(r.present(ctx, study, results, err == nil), err)
}

// present gives the results in every form that is asked for.
func (r *runner) present(ctx context.Context, study *modelfile.Study, results sim.Results, complete bool) (err error) {
	if r.path == sim.Faster && r.results.tabular() { // the same command prints the same table, whichever has won
		for _, result := range results {
			result.Path = ""
		}
	}
	if r.report != "" {
		err = outfile.Write(ctx, r.report, func(w io.Writer) error { return report.Write(w, study, results) })
	}
	if err = failed(err, r.results.write(ctx, r.OutOrStdout(), results)); complete {
		err = failed(err, r.tellPrecision(study.Options, results))
	}
	warnAfter(r.ErrOrStderr(), results, study.Warnings)
	return err
}

func (r *runner) checkFlags(args []string) error {
	if err := r.trace.check(r.Flags()); err != nil {
		return err
	}
	if err := r.results.checkArguments(args); err != nil {
		return err
	}
	if err := r.checkOutputs(args); err != nil {
		return err
	}
	if len(args) > 1 {
		return errors.New("there is more than one model file: " + shellLine(args) + "; run one at a time")
	}
	return nil
}

func (r *runner) checkOutputs(inputs []string) error {
	return r.results.check(inputs, namedFile{"--out", r.saving.out}, namedFile{"--report", r.report})
}

// checkShow rejects, before the run, a pattern of --show that matches no metric of any scenario.
func (r *runner) checkShow(study *modelfile.Study) error {
	if len(r.results.show) == 0 {
		return nil
	}
	names := map[string]bool{}
	for _, s := range study.Scenarios {
		for _, name := range s.Model.Metrics() {
			names[name] = true
		}
	}
	return r.results.checkShow(slices.Collect(maps.Keys(names)))
}

// override puts the flags in place of what the file says.
func (r *runner) override(o *sim.Options) {
	if r.replications > 0 || r.precision.relative > 0 {
		o.Replications = r.replications
	}
	if r.Flags().Changed("seed") {
		o.Seed = r.seed
	}
	o.Workers, o.Path, o.Queue = r.workers, r.path, r.queue
}

// simulate returns results with an error only if memory has run out after some replications.
func (r *runner) simulate(ctx context.Context, study *modelfile.Study) (sim.Results, error) {
	if err := r.saving.check(r.precision, study.Options.Precision); err != nil {
		return nil, err
	}
	warn(r.ErrOrStderr(), r.saving.warnings())
	m := newMeter(r.ErrOrStderr())
	defer m.erase()
	if err := r.precision.apply(ctx, study, m); err != nil {
		return nil, r.explain(ctx, err, m, err)
	}
	o := study.Options
	o.Out, o.Shard, o.Progress = r.saving.out, r.saving.shard, m.follow("replications")
	o.BreakLock, o.Notice = r.saving.breakLock, func(message string) {
		m.erase()
		warn(r.ErrOrStderr(), []string{message})
	}
	results, err := qnet.Compare(ctx, study.Scenarios, o)
	switch {
	case err == nil:
		return results, nil
	case errors.Is(err, sim.ErrStorage):
		return nil, systemFailure(err)
	case results == nil:
		return nil, r.explain(ctx, err, m, refusal(err))
	case errors.Is(err, sim.ErrMemory) && results[0].Replications > 0:
		return results, r.outOfMemory(err, results[0].Replications)
	case errors.Is(err, sim.ErrMemory):
		return nil, r.outOfMemory(err, 0)
	}
	return nil, r.explain(ctx, err, m, failure{err})
}
