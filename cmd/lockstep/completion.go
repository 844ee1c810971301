package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/hold"
)

func completeFiles(extension string) cobra.CompletionFunc {
	return cobra.FixedCompletions([]string{extension}, cobra.ShellCompDirectiveFilterFileExt)
}

func completeWords(words ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

// completeChoice gives the values of a flag that only one command has in this sense.
func completeChoice[T ~string](command *cobra.Command, flag string, names []T) {
	if err := command.RegisterFlagCompletionFunc(flag, completeWords(words(names)...)); err != nil {
		panic(err)
	}
}

// completionFiles holds the usual name of the completion script for each shell.
var completionFiles = map[string]string{"bash": "lockstep.bash", "zsh": "_lockstep", "fish": "lockstep.fish", "powershell": "lockstep.ps1"}

// addCompletion adds the command completion, and tells it the values of the flags.
// It goes by the word that a flag's help has for its value, unless it knows the flag.
func addCompletion(root *cobra.Command) {
	var isas []string
	for _, isa := range cpufeat.Available() {
		isas = append(isas, isa.String())
	}
	known := map[string]cobra.CompletionFunc{
		"isa": completeWords(isas...), "queue": completeWords(append(calendar.Names(), calendar.Auto)...),
		"dist": completeWords(hold.DistNames()...), "fill": completeWords(fills...),
		"report": completeFiles("html"), "csv": completeFiles("csv"), "path": completeWords(paths...), "paper": completeWords(papers...),
		"partition": cobra.FixedCompletions([]string{inBlocks, roundRobin, atRandom}, cobra.ShellCompDirectiveDefault),
	}
	byValue := map[string]cobra.CompletionFunc{
		"file":      cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
		"directory": cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		"":          completeWords("true", "false"),
	}
	for _, command := range family(root) {
		command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			value, _ := pflag.UnquoteUsage(flag)
			for _, complete := range []cobra.CompletionFunc{known[flag.Name], byValue[value], cobra.NoFileCompletions} {
				if complete != nil {
					_ = command.RegisterFlagCompletionFunc(flag.Name, complete) // it refuses all but the first
				}
			}
		})
	}

	// By itself, cobra's command succeeds on an unknown shell.
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  lockstep completion bash > lockstep.bash"
		for _, shell := range completion.Commands() {
			shell.Example = fmt.Sprintf("  lockstep completion %s > %s", shell.Name(), completionFiles[shell.Name()])
		}
		completion.Args = cobra.ArbitraryArgs
		completion.RunE = func(_ *cobra.Command, args []string) error {
			const cure = "use bash, zsh, fish or powershell"
			if len(args) == 0 {
				return errors.New("the shell is missing; " + cure)
			}
			return fmt.Errorf("unknown shell %q; %s", strings.Join(args, " "), cure)
		}
	}
}

// family returns a command and all those below it.
func family(parent *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{parent}
	for _, command := range parent.Commands() {
		all = append(all, family(command)...)
	}
	return all
}
