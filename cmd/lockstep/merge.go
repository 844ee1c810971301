package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/shell"
	"github.com/lockstep/lockstep/sim"
)

const mergeHelp = `Join the result files of all the shards of a run, in any order, and print what the run
would have printed without shards, bit for bit. Given the one file of a whole run, print its results.

The files come from lockstep run --out, or from a Go model with sim.Options.Out. A pattern
such as shard-*.lsr works also where the shell does not expand it.`

const mergeExample = `  lockstep merge shard-*.lsr
  lockstep merge shard-*.lsr --show 'class.*'
  lockstep merge shard-*.lsr --out whole.lsr --json
  lockstep merge whole.lsr --each --csv=replications.csv`

// A mergeCmd is the command "merge", with its flags.
type mergeCmd struct {
	*cobra.Command
	results resultFlags
	out     string
}

func mergeCommand(o *globalOptions) *cobra.Command {
	m := &mergeCmd{results: resultFlags{globalOptions: o}}
	m.Command = &cobra.Command{
		Use:     "merge FILE...",
		Short:   "Join the result files of a run's shards",
		Long:    mergeHelp,
		Example: mergeExample,
		Args:    requireResultFiles,
		RunE:    func(_ *cobra.Command, files []string) error { return m.merge(files) },
	}
	m.results.add(m.Flags())
	m.Flags().Var(parsed(&m.out, "", parseFileName), "out", "also save the whole run in this result `file`")
	return m.Command
}

func requireResultFiles(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("the result files are missing; name those that lockstep run --out has written")
	}
	return nil
}

func (m *mergeCmd) merge(args []string) error {
	files := shell.ExpandPatterns(args)
	if i := slices.IndexFunc(files, shell.IsPattern); i >= 0 {
		return badInput{fmt.Errorf("no file matches %s; name those that lockstep run --out has written", files[i])}
	}
	if err := cmp.Or(m.results.checkArguments(files), m.results.checkOutputs(files, m.out, "")); err != nil {
		return err
	}
	ctx, stop := interruptible(m.Context())
	defer stop()

	// A mistaken --show must be rejected before --out is written, but the metrics' names are known only
	// after a merge. So with --show, a first merge writes no file.
	var results sim.Results
	if len(m.results.show) > 0 {
		var err error
		if results, err = mergeFiles(ctx, files, ""); err != nil {
			return err
		}
		if err := m.results.checkShow(metricNames(results)); err != nil {
			return err
		}
	}
	if results == nil || m.out != "" {
		var err error
		if results, err = mergeFiles(ctx, files, m.out); err != nil {
			return err
		}
	}
	defer warnAfter(m.ErrOrStderr(), results, nil)
	return m.results.write(ctx, m.OutOrStdout(), results)
}

// mergeFiles is [sim.Merge], with its errors in the command's words. It writes no file if out is empty.
func mergeFiles(ctx context.Context, files []string, out string) (sim.Results, error) {
	results, err := sim.Merge(ctx, files, out)
	switch {
	case err == nil:
		return results, nil
	case errors.Is(err, sim.ErrStorage):
		return nil, libraryFailure(err)
	case errors.Is(err, sim.ErrMemory):
		return nil, libraryFailure(fmt.Errorf("%w; merge with more memory", err))
	case ctx.Err() != nil:
		return nil, failure{errors.New("interrupted")}
	}
	return nil, libraryRejection(err)
}

// metricNames returns the names of the metrics of each scenario in turn.
func metricNames(results sim.Results) (names []string) {
	for _, r := range results {
		for _, m := range r.Metrics {
			names = append(names, m.Name)
		}
	}
	return names
}
