package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/partition"
	"github.com/lockstep/lockstep/internal/system/outfile"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/parallel/circuit"
	"github.com/lockstep/lockstep/parallel/cqn"
)

const workTraceHelp = `

The model runs on one core. The CSV has a row for each iteration that a synchronous run
would make, with the events of each processor. lockstep parallel speculate reads it.`

func workTraceCommand(o *globalOptions) *cobra.Command {
	return o.parentCommand("trace", "Write a model's work in each iteration and processor, from a serial run",
		"  lockstep parallel trace circuit --processors 8 --out work.csv",
		networkTraceCommand(o), circuitTraceCommand(o))
}

func networkTraceCommand(o *globalOptions) *cobra.Command {
	var n cqn.Network
	var horizon float64
	t := newWorkTraceCmd(o, "cqn", "Trace the work of a closed queueing network", partition.Blocks)
	t.Long += "\n\nAll jobs start at once, so give that command a --skip of 200 or so to see the steady state."
	t.Example = "  lockstep parallel trace cqn --switches 256 --jobs 16384 --processors 8 --out work.csv"
	t.RunE = func(*cobra.Command, []string) error {
		if err := n.Err(); err != nil {
			return err
		}
		place, err := t.placement(n.Switches*(n.Servers+1), n.Place)
		if err != nil {
			return err
		}
		return traceWork(t, n.Build, parallel.Options{Horizon: horizon, Workers: t.processors, Place: place})
	}
	addNetworkFlags(t.Flags(), &n, &horizon, "10000")
	return t.Command
}

func circuitTraceCommand(o *globalOptions) *cobra.Command {
	var c circuit.Multiplier
	t := newWorkTraceCmd(o, "circuit", "Trace the work of a clocked logic circuit that multiplies and accumulates", partition.RoundRobin)
	t.Example = "  lockstep parallel trace circuit --processors 8 --out work.csv"
	t.RunE = func(*cobra.Command, []string) error {
		place, err := t.placement(c.Processes(), nil)
		if err != nil {
			return err
		}
		return traceWork(t, c.Build, parallel.Options{Workers: t.processors, Place: place})
	}
	flags := t.Flags()
	flags.Var(parsed(&c.Bits, "8", between(1, circuit.MaxBits)), "bits", "the `number` of bits in each factor")
	flags.Var(parsed(&c.Cycles, "500", between(1, circuit.MaxCycles)), "cycles", "the `number` of clock cycles, each with new random factors")
	addSeedFlag(flags, &c.Seed)
	return t.Command
}

// A workTraceCmd holds the flags that the subcommands of "parallel trace" share.
type workTraceCmd struct {
	*cobra.Command
	*globalOptions
	processors         int
	partitionName, out string
}

func newWorkTraceCmd(o *globalOptions, name, short, defaultPartition string) *workTraceCmd {
	t := &workTraceCmd{Command: &cobra.Command{Use: name, Short: short, Long: short + "." + workTraceHelp}, globalOptions: o}
	flags := t.Flags()
	flags.SortFlags = false
	flags.Var(parsed(&t.processors, "4", between(1, parallel.MaxWorkers)), "processors", "the `number` of processors")
	flags.Var(parsed(&t.partitionName, defaultPartition, parseFileName), "partition", "blocks, round-robin, random, or a `file` with each process's processor on a line")
	flags.Var(parsed(&t.out, "", parseFileName), "out", "write the CSV to a `file`, and print a summary")
	return t
}

// placement returns the assignment of processes to processors that --partition asks for. The argument
// blocks is the model's own assignment for --partition blocks, or nil for the default of package
// parallel.
func (t *workTraceCmd) placement(processes int, blocks partition.Placement) (partition.Placement, error) {
	place, err := partition.New(t.partitionName, processes, t.processors, blocks)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("--partition: there is no file %s; name one, or use %s, %s or %s", t.partitionName, partition.Blocks, partition.RoundRobin, partition.Random)
	case err != nil:
		return nil, badInput{err}
	}
	return place, nil
}

// A workTraceReport is the JSON of "lockstep parallel trace".
type workTraceReport struct {
	File       string `json:"file"`
	Processors int    `json:"processors"`
	Partition  string `json:"partition"`
	Events     int64  `json:"events"`
}

// checkOutput rejects an --out that cannot be written, or is missing when --json takes standard
// output.
func (t *workTraceCmd) checkOutput() error {
	switch {
	case t.out == "" && t.json:
		return errors.New("the CSV and --json would both go to standard output; drop --json, or add --out FILE")
	case t.out == "":
		return nil
	case outfile.Same(t.out, t.partitionName):
		return badInput{fmt.Errorf("--out: %s is also the partition; name another file", t.out)}
	}
	if err := outfile.Check(t.out); err != nil {
		return badInput{fmt.Errorf("--out: %w", err)}
	}
	return nil
}

// traceWork runs the model that build describes, and writes its trace to the file of --out, or else to
// standard output.
func traceWork[M any](t *workTraceCmd, build func(*parallel.Model[M]), o parallel.Options) error {
	if err := t.checkOutput(); err != nil {
		return err
	}
	ctx, stop := interruptible(t.Context())
	defer stop()

	var result parallel.Result
	writeTrace := func(w io.Writer) (err error) {
		result, err = parallel.Trace(ctx, build, o, w)
		return err
	}
	var err error
	if t.out == "" {
		err = outfile.Stream(ctx, t.OutOrStdout(), writeTrace)
	} else {
		err = outfile.Write(ctx, t.out, writeTrace)
	}
	report := workTraceReport{t.out, t.processors, t.partitionName, result.Messages + result.Timers}
	switch {
	case err != nil && ctx.Err() != nil:
		return failure{errors.New("interrupted before the trace was complete")}
	case err != nil || t.out == "":
		return failed(err)
	case t.json:
		return writeJSON(t.OutOrStdout(), report)
	}
	return write(t.OutOrStdout(), fmt.Sprintf("%s has the work of %s on %s, partition %s.\n",
		report.File, plural.Count(report.Events, "event"), plural.Count(report.Processors, "processor"), report.Partition))
}
