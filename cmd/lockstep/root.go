package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/text/nearest"
)

const rootExample = `  lockstep run examples/contact-centre.toml
  lockstep hold --queue heap --size 100
  lockstep help run`

func rootCommand(stdout, stderr io.Writer) *cobra.Command {
	cobra.EnableCommandSorting = false // the help lists the most used commands first
	var o globalOptions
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

	// Cobra's own help command would exit with 0 for an unknown topic, and has no examples.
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

// globalOptions are the flags that all commands have.
type globalOptions struct {
	isa  cpufeat.ISA
	json bool
}

// chooseISA applies --isa if it was given, and sets o.isa to the ISA that is then active.
func (o *globalOptions) chooseISA(command *cobra.Command, _ []string) (err error) {
	if command.Flags().Changed("isa") {
		if err := cpufeat.Use(o.isa); err != nil {
			return fmt.Errorf("--isa: %w", err)
		}
	}
	o.isa, err = cpufeat.Active()
	return err
}

// add adds commands to parent. Each applies --isa before it runs, and rejects arguments unless it has
// its own Args.
func (o *globalOptions) add(parent *cobra.Command, commands ...*cobra.Command) {
	for _, command := range commands {
		if command.Args == nil {
			command.Args, command.ValidArgsFunction = noArguments, cobra.NoFileCompletions
		}
		command.PreRunE = o.chooseISA
		parent.AddCommand(command)
	}
}

// parentCommand returns a command that only holds subcommands. Run by itself, it prints its help.
func (o *globalOptions) parentCommand(name, short, example string, commands ...*cobra.Command) *cobra.Command {
	parent := &cobra.Command{
		Use:               name,
		Short:             short,
		Example:           example,
		Args:              noUnknownCommand,
		ValidArgsFunction: cobra.NoFileCompletions,
		// Cobra checks the arguments only of a command that runs.
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	o.add(parent, commands...)
	return parent
}

// noUnknownCommand rejects any argument of parent as an unknown subcommand, and suggests the nearest
// one.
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
func (o *globalOptions) addSection(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, command := range commands {
		command.GroupID = title
	}
	o.add(root, commands...)
}
