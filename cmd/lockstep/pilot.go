package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/shell"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
	"github.com/lockstep/lockstep/pilot"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

const pilotHelp = `Choose the queue for a model file by a short run, on one core. The pilot records the
model's insertions and deletions, replays them on every queue, and times the model itself
with the best. The choice changes the speed of lockstep run, and never its results.

For a sweep, the pilot uses the first scenario; use --set to choose another.`

// A pilotCmd is the command "pilot", with its flags. The embedded runCmd holds the flags that it shares
// with "run", and writes the message for a failed replication.
type pilotCmd struct {
	runCmd
	*globalOptions
	events, lanes int
}

func pilotCommand(o *globalOptions) *cobra.Command {
	p := &pilotCmd{globalOptions: o}
	p.Command = &cobra.Command{
		Use:               "pilot MODEL.toml",
		Short:             "Rank the queues on a model's own events, and recommend one",
		Long:              pilotHelp,
		Example:           "  lockstep pilot examples/contact-centre.toml\n  lockstep pilot examples/closed.toml --set class.user.population=2000 --json",
		Args:              requireModelFile,
		ValidArgsFunction: completeFiles("toml"),
		RunE:              func(_ *cobra.Command, args []string) error { return p.pilot(args) },
	}
	flags := p.Flags()
	flags.SortFlags = false
	p.model.add(flags)
	addSeedOverrideFlag(flags, &p.seed)
	flags.Var(parsed(&p.events, fmt.Sprint(pilot.DefaultEvents), between(1, pilot.MaxEvents)), "events", "the largest `number` of events to record in each lane")
	flags.Var(parsed(&p.lanes, "16", between(1, 1024)), "lanes", "the `number` of lanes, each with a replication; lockstep run has 16")
	return p.Command
}

func (p *pilotCmd) pilot(args []string) error {
	if len(args) > 1 {
		return errors.New("there is more than one model file: " + shell.Join(args) + "; give one at a time")
	}
	ctx, stop := interruptible(p.Context())
	defer stop()

	p.file = args[0]
	study, err := p.model.load(p.file)
	if err != nil {
		return err
	}
	warn(p.ErrOrStderr(), study.Warnings)
	p.override(&study.Options)
	found, err := p.rankQueues(ctx, study)
	if err != nil {
		return err
	}
	report := p.newReport(study, found)
	report.Warnings = study.Options.Warnings
	return printReport(p.Command, p.globalOptions, report, report.text(found))
}

// rankQueues runs the pilot on the study's first scenario.
func (p *pilotCmd) rankQueues(ctx context.Context, study *modelfile.Study) (*pilot.Report, error) {
	scenario, o := study.Scenarios[0], study.Options
	o.Width = p.lanes
	trial := pilot.NewNetwork(scenario.Model, o)
	show, erase := terminal.ProgressBar(p.ErrOrStderr())
	defer erase()
	trial.Events, trial.Progress = p.events, show

	found, err := trial.Run(ctx)
	switch e, replicationFailed := errors.AsType[*sim.Error](err); {
	case err == nil:
		return found, nil
	case replicationFailed:
		e.Scenario = scenario.Name
		return nil, p.replicationFailure(e)
	case ctx.Err() != nil:
		return nil, failure{errors.New("interrupted before the pilot had its answer")}
	case errors.Is(err, pilot.ErrMismatch):
		return nil, libraryFailure(err)
	}
	return nil, libraryRejection(err)
}
