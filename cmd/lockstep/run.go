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
	"github.com/lockstep/lockstep/cmd/lockstep/internal/shell"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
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

// A runCmd is the command "run", with its flags.
type runCmd struct {
	*cobra.Command
	file      string // the model file
	model     modelFlags
	precision precisionFlags
	results   resultFlags
	saving    savingFlags
	trace     traceFlags
	report    string // the file of --report

	replications, workers int
	seed                  uint64
	path                  sim.Path
	queue                 string
}

func runCommand(o *globalOptions) *cobra.Command {
	r := &runCmd{results: resultFlags{globalOptions: o}}
	r.Command = &cobra.Command{
		Use:               "run MODEL.toml",
		Short:             "Run a queueing network from a model file",
		Long:              runHelp,
		Example:           runExample,
		Args:              requireModelFile,
		ValidArgsFunction: completeFiles("toml"),
		RunE:              func(_ *cobra.Command, args []string) error { return r.run(args) },
	}
	flags := r.Flags()
	flags.SortFlags = false
	r.model.add(flags)
	flags.Var(parsed(&r.replications, "", between(1, math.MaxInt32)), "replications", "the `number` of replications of each scenario, or with --precision the maximum (default: the file's)")
	r.precision.add(flags)
	addSeedOverrideFlag(flags, &r.seed)
	r.results.add(flags)
	flags.Var(parsed(&r.report, "", parseFileName), "report", "also write an HTML page with the network and plots to this `file`")
	r.saving.add(flags)
	r.trace.add(flags)
	flags.Var(parsed(&r.workers, "", between(1, 1<<16)), "workers", "the `number` of threads (default: one for each core)")
	flags.Var(parsed(&r.path, string(sim.Faster), oneOf(runPaths)), "path", "the `way` to run: lanes (the vector kernels), faster (those or their pure-Go form, whichever is quicker) or scalar (the ungenerated source)")
	flags.Var(parsed(&r.queue, calendar.Auto, calendar.Parse), "queue", "the queue for all but the earliest 32 events, by `name`: auto, "+strings.Join(calendar.Names(), ", "))
	return r.Command
}

// runPaths are the values of --path: the forms of the model's code that can run.
var runPaths = []sim.Path{sim.Faster, sim.Lanes, sim.Scalar}

func (r *runCmd) run(args []string) error {
	args = shell.ExpandPatterns(args)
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

// present writes the results in every form that the flags ask for. If the run is complete, it also
// says whether the precision was reached.
func (r *runCmd) present(ctx context.Context, study *modelfile.Study, results sim.Results, complete bool) (err error) {
	// With --path faster, timing decides which form of the code runs. The table leaves that out, so that
	// the same command always prints the same table.
	if r.path == sim.Faster && r.results.tabular() {
		for _, result := range results {
			result.Path = ""
		}
	}
	if r.report != "" {
		err = outfile.Write(ctx, r.report, func(w io.Writer) error { return report.Write(w, study, results) })
	}
	err = failed(err, r.results.write(ctx, r.OutOrStdout(), results))
	if complete {
		err = failed(err, r.printPrecision(study.Options, results))
	}
	warnAfter(r.ErrOrStderr(), results, study.Warnings)
	return err
}

// checkFlags makes the checks that need no model file.
func (r *runCmd) checkFlags(args []string) error {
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
		advice := "run one at a time"
		if len(r.results.show) > 0 {
			advice += ", or if these are patterns, put each in quotes after its own --show"
		}
		return errors.New("there is more than one model file: " + shell.Join(args) + "; " + advice)
	}
	return nil
}

func (r *runCmd) checkOutputs(inputs []string) error {
	return r.results.checkOutputs(inputs, r.saving.out, r.report)
}

// checkShow rejects, before the run, a pattern of --show that matches no metric of any scenario.
func (r *runCmd) checkShow(study *modelfile.Study) error {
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

// override replaces the model file's options in o by those that flags give. The precision is left to
// [precisionFlags.apply].
func (r *runCmd) override(o *sim.Options) {
	if r.replications > 0 || r.precision.relative > 0 {
		o.Replications = r.replications // 0 with --precision alone, so that the file's number is no cap
	}
	if r.Flags().Changed("seed") {
		o.Seed = r.seed
	}
	o.Workers, o.Path, o.Queue = r.workers, r.path, r.queue
}

// simulate settles the precision in study.Options, which may take a trial run, and then runs the study. It
// returns both results and an error only if memory ran out after some replications.
func (r *runCmd) simulate(ctx context.Context, study *modelfile.Study) (sim.Results, error) {
	if err := r.saving.check(r.precision, study.Options.Precision); err != nil {
		return nil, err
	}
	warn(r.ErrOrStderr(), r.saving.warnings())
	m := terminal.NewMeter(r.ErrOrStderr())
	defer m.Erase()
	if err := r.precision.apply(ctx, study, m); err != nil {
		return r.explainError(ctx, m, nil, err, err)
	}
	o := study.Options
	o.Out, o.Shard, o.Progress = r.saving.out, r.saving.shard, m.Follow("replication")
	o.BreakLock, o.Notice = r.saving.breakLock, func(message string) {
		m.Erase()
		warn(r.ErrOrStderr(), []string{message})
	}
	results, err := qnet.Compare(ctx, study.Scenarios, o)
	switch {
	case err == nil:
		return results, nil
	case errors.Is(err, sim.ErrStorage):
		return nil, libraryFailure(err)
	case results == nil:
		return r.explainError(ctx, m, nil, err, libraryRejection(err))
	}
	return r.explainError(ctx, m, results, err, failure{err})
}
