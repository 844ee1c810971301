package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/unified"
)

// This file holds the flags and the printing that the commands hold and markov share.

const baselinesHelp = "time the scalar heaps too; --baselines=false leaves them out"

var distHelp = "the increments' distribution, by `name`: " + strings.Join(hold.DistNames(), ", ")

func addQueueFlag(flags *pflag.FlagSet, queue *string) {
	flags.Var(parsed(queue, "", calendar.Parse), "queue", "the queue, by `name`: auto, which chooses one, or "+strings.Join(calendar.Names(), ", "))
}

func addLanesFlag(flags *pflag.FlagSet, lanes *int) {
	flags.Var(parsed(lanes, "64", between(1, unified.MaxWidth)), "lanes", "the `number` of lanes")
}

// timeQueues calls run with a function that draws a progress bar, which is nil without a terminal. It
// reports queues that are too large for the memory as bad usage, and any other error as a failure.
func timeQueues[R measure.Result | measure.MarkovResult](command *cobra.Command, run func(progress func(string, float64)) ([]R, error)) ([]R, error) {
	show, erase := terminal.ProgressBar(command.ErrOrStderr())
	defer erase()
	results, err := run(show)
	if _, tooLarge := errors.AsType[measure.SizeError](err); tooLarge {
		return nil, fmt.Errorf("--lanes and --size: %w", err)
	}
	return results, failed(err)
}

// baselineCell returns a table cell with the time of the scalar heap b, and the speed-up over b of a
// queue that takes ns nanoseconds.
func baselineCell(b measure.Baseline, ns float64) string {
	format, speedup := "(%.1fx)", b.Ns/ns
	if speedup < 1 {
		format = "(%.2fx)"
	}
	return fmt.Sprintf("%.1f %7s", b.Ns, fmt.Sprintf(format, speedup))
}
