// Lockstep runs many replications of a simulation at once, one in each SIMD lane.
//
//	lockstep run      runs a queueing network from a model file
//	lockstep merge    joins the result files of a run's shards
//	lockstep check    validates model files
//	lockstep pilot    ranks the queues on a model's own events, and recommends one
//	lockstep hold     times the vector queues beside scalar Go
//	lockstep markov   ranks the queues on runs of insertions and deletions
//	lockstep study    reruns the papers' experiments, and plots them
//	lockstep parallel splits one large run across cores, or predicts whether that pays
//	lockstep cpu      says which instruction set runs, and why
//
// It exits with 0 on success, 1 after a failed run, and 2 for bad usage or
// input. The flags are described by --help and in docs/reference/command.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/internal/text/nearest"
)

func main() {
	mem.TuneCollector()
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

// A failure is an error of a run, and badInput one in a file, which the help would not
// cure. Any other error is one of usage.
type (
	failure  struct{ error }
	badInput struct{ error }
)

// failed returns a failure made of those errors that are not nil, if there are any.
func failed(errs ...error) error {
	if err := errors.Join(errs...); err != nil {
		return failure{err}
	}
	return nil
}

// run returns the exit status.
func run(args []string, stdout, stderr io.Writer) int {
	root := rootCommand(stdout, stderr)
	root.SetArgs(args)
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	status, message := 1, fmt.Sprintf("lockstep: %v\n", err)
	if _, bad := errors.AsType[badInput](err); bad {
		status = 2
	} else if _, failed := errors.AsType[failure](err); !failed {
		status, message = 2, fmt.Sprintf("%sRun '%s --help' for usage.\n", message, command.CommandPath())
	}
	_ = write(stderr, message) // there is nowhere left to report to
	return status
}

// interruptible returns a context that the first signal cancels. A second one ends the
// program, even in a write that is stuck.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// options are the flags that all commands have.
type options struct {
	isa  cpufeat.ISA
	json bool
}

// chooseISA applies --isa, or else finds which ISA is active.
func (o *options) chooseISA(command *cobra.Command, _ []string) (err error) {
	if command.Flags().Changed("isa") {
		if err := cpufeat.Use(o.isa); err != nil {
			return fmt.Errorf("--isa: %w", err)
		}
	}
	o.isa, err = cpufeat.Active()
	return err
}

// add gives a parent its commands, which take no arguments unless they say so.
func (o *options) add(parent *cobra.Command, commands ...*cobra.Command) {
	for _, command := range commands {
		if command.Args == nil {
			command.Args, command.ValidArgsFunction = noArguments, cobra.NoFileCompletions
		}
		command.PreRunE = o.chooseISA
		parent.AddCommand(command)
	}
}

// group returns a command that only holds others, and by itself prints its help.
func (o *options) group(name, short, example string, commands ...*cobra.Command) *cobra.Command {
	group := &cobra.Command{
		Use:               name,
		Short:             short,
		Example:           example,
		Args:              noUnknownCommand,
		ValidArgsFunction: cobra.NoFileCompletions,
		// Cobra checks the arguments only of a command that runs.
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	o.add(group, commands...)
	return group
}

func noUnknownCommand(parent *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, command := range parent.Commands() {
		names = append(names, command.Name())
	}
	return fmt.Errorf("unknown command %q for %q; %s", args[0], parent.CommandPath(), nearest.Hint(args[0], names))
}

// addSection adds commands to root, and lists them under a title in its help. The title must end
// in "Commands:", by which .ci/compat finds the lists of commands.
func (o *options) addSection(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, command := range commands {
		command.GroupID = title
	}
	o.add(root, commands...)
}

const rootExample = `  lockstep run examples/contact-centre.toml
  lockstep hold --queue heap --size 100
  lockstep help run`

func rootCommand(stdout, stderr io.Writer) *cobra.Command {
	cobra.EnableCommandSorting = false // the help lists the most used commands first
	var o options
	root := &cobra.Command{
		Use:           "lockstep",
		Short:         "Run many replications of a simulation at once, one in each SIMD lane",
		Example:       rootExample,
		SilenceErrors: true,
		SilenceUsage:  true,
		Version:       version(),
	}
	root.SetOut(stdout)
	root.SetErr(stderr)
	flags := root.PersistentFlags()
	flags.Var(parsed(&o.isa, "", cpufeat.Parse), "isa", "the instruction set, by `name`: avx512, avx2, neon or go (default: LOCKSTEP_ISA, or else the fastest)")
	flags.BoolVar(&o.json, "json", false, "print one JSON object")
	o.addSection(root, "Simulation Commands:", runCommand(&o), checkCommand(&o), mergeCommand(&o), pilotCommand(&o))
	o.addSection(root, "Queue Benchmark Commands:", holdCommand(&o), markovCommand(&o))
	o.addSection(root, "Paper Experiment Commands:", studyCommand(&o), parallelCommand(&o))
	o.add(root, cpuCommand(&o))
	addCompletion(root)

	// By itself, cobra's help succeeds on an unknown topic.
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Example = "  lockstep help run\n  lockstep help parallel cqn"
		help.Args = func(_ *cobra.Command, topic []string) error {
			command, rest, err := root.Find(topic)
			if err == nil && command.HasSubCommands() {
				return noUnknownCommand(command, rest)
			}
			return err
		}
	}
	return root
}
