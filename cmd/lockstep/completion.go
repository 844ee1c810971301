package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/partition"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/hold"
)

func completeFiles(extension string) cobra.CompletionFunc {
	return cobra.FixedCompletions([]string{extension}, cobra.ShellCompDirectiveFilterFileExt)
}

func completeWords(words ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

// completeChoice registers names as the completions of one flag of one command. They take precedence
// over the completions that addCompletion has for all flags of that name.
func completeChoice[T ~string](command *cobra.Command, flag string, names []T) {
	if err := command.RegisterFlagCompletionFunc(flag, completeWords(asStrings(names)...)); err != nil {
		panic(err)
	}
}

// completionFiles holds the usual name of the completion script for each shell.
var completionFiles = map[string]string{"bash": "lockstep.bash", "zsh": "_lockstep", "fish": "lockstep.fish", "powershell": "lockstep.ps1"}

// addCompletion adds the command "completion", and registers how to complete each flag: by the flag's
// name if that is known here, or else by the word that its help has for its value, such as `file`.
func addCompletion(root *cobra.Command) {
	var isas []string
	for _, isa := range cpufeat.Available() {
		isas = append(isas, isa.String())
	}
	byName := map[string]cobra.CompletionFunc{
		"isa": completeWords(isas...), "queue": completeWords(append(calendar.Names(), calendar.Auto)...),
		"dist": completeWords(hold.DistNames()...), "fill": completeWords(fills...),
		"report": completeFiles("html"), "csv": completeFiles("csv"), "path": completeWords(asStrings(runPaths)...), "paper": completeWords(papers...),
		"partition": cobra.FixedCompletions([]string{partition.Blocks, partition.RoundRobin, partition.Random}, cobra.ShellCompDirectiveDefault),
	}
	byValueWord := map[string]cobra.CompletionFunc{
		"file":      cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
		"directory": cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		"":          completeWords("true", "false"), // the help has no word for the value of a boolean
	}
	for _, command := range allCommands(root) {
		command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			value, _ := pflag.UnquoteUsage(flag)
			for _, complete := range []cobra.CompletionFunc{byName[flag.Name], byValueWord[value], cobra.NoFileCompletions} {
				if complete != nil {
					_ = command.RegisterFlagCompletionFunc(flag.Name, complete) // only the first registration of a flag succeeds
				}
			}
		})
	}

	// Cobra's own command would exit with 0 for an unknown shell, and has no examples.
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  lockstep completion bash > lockstep.bash"
		for _, shell := range completion.Commands() {
			shell.Example = fmt.Sprintf("  lockstep completion %s > %s", shell.Name(), completionFiles[shell.Name()])
		}
		completion.Args = cobra.ArbitraryArgs
		completion.RunE = func(_ *cobra.Command, args []string) error {
			const suggestion = "use bash, zsh, fish or powershell"
			if len(args) == 0 {
				return errors.New("the shell is missing; " + suggestion)
			}
			return fmt.Errorf("unknown shell %q; %s", strings.Join(args, " "), suggestion)
		}
	}
}

// allCommands returns parent and every command below it.
func allCommands(parent *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{parent}
	for _, command := range parent.Commands() {
		all = append(all, allCommands(command)...)
	}
	return all
}
