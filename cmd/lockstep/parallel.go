package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/rounds"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
)

func parallelCommand(o *globalOptions) *cobra.Command {
	return o.parentCommand("parallel", "Split one large run across cores, or predict whether that pays",
		"  lockstep parallel cqn --workers 2\n  lockstep parallel trace circuit --out work.csv\n  lockstep parallel speculate work.csv",
		cqnCommand(o),
		workTraceCommand(o),
		speculateCommand(o),
		switchCommand(o),
		hypercubeCommand(o),
	)
}

// runFailure returns the error of a run that has failed, or that a signal has interrupted through ctx.
func runFailure(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		err = errors.New("interrupted before the run was complete")
	}
	return failure{err}
}

// timeCandidates times the candidates, which are protocols or queues, and returns each one's fastest
// result. It makes n rounds, and a round runs each candidate once. It shows their progress on a
// terminal, and stops at a signal. The function run does one run; its progress argument takes the
// fraction that is done, and is nil if no bar is drawn.
func timeCandidates[C ~string, R any](command *cobra.Command, n int, candidates []C,
	run func(ctx context.Context, candidate C, progress func(done float64)) (R, time.Duration, error),
) (map[C]R, error) {
	ctx, stop := interruptible(command.Context())
	defer stop()
	show, erase := terminal.ProgressBar(command.ErrOrStderr())
	defer erase()
	results, err := rounds.Fastest(n, candidates, func(candidate C) (R, time.Duration, error) {
		if show == nil {
			return run(ctx, candidate, nil)
		}
		return run(ctx, candidate, func(done float64) { show(string(candidate), done) })
	})
	if err != nil {
		return nil, runFailure(ctx, err)
	}
	return results, nil
}

// addRoundsFlag adds the flag for the number of rounds of [timeCandidates]. The argument candidates is a
// plural noun for the help, such as "queues".
func addRoundsFlag(flags *pflag.FlagSet, n *int, candidates string) {
	flags.Var(parsed(n, "1", between(1, 1000)), "rounds", "run the "+candidates+" in turn this `number` of times, and keep each one's fastest")
}

// speedupCell formats how many times as fast a run was as the serial one, whose time is 0 if it has not run.
func speedupCell(serial, elapsed time.Duration) string {
	if serial == 0 {
		return "-"
	}
	return orDash("%.2fx", ifFinite(serial.Seconds()/elapsed.Seconds()))
}
