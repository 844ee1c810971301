package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/shell"
)

const checkHelp = `Validate model files without running them, and print each station's load.

The load is the work that the open classes bring, divided by what the servers can do, assuming
that nobody is turned away, baulks or gives up. At 100% or more a station is overloaded. A model
with a [day] also gets the load of each period.

The exit status is 0 if all files are valid, even with warnings, and otherwise 2.`

func checkCommand(o *globalOptions) *cobra.Command {
	var model modelFlags
	command := &cobra.Command{
		Use:               "check MODEL.toml...",
		Short:             "Validate model files, and warn of overloaded stations",
		Long:              checkHelp,
		Example:           "  lockstep check examples/*.toml\n  lockstep check examples/contact-centre.toml --set station.desk.servers=4,5,6",
		Args:              requireModelFile,
		ValidArgsFunction: completeFiles("toml"),
		RunE: func(command *cobra.Command, paths []string) error {
			var (
				report checkReport
				errs   []error
			)
			for _, path := range shell.ExpandPatterns(paths) {
				study, err := model.load(path)
				report.Files = append(report.Files, newFileReport(path, study, err))
				errs = append(errs, err)
			}
			err := printReport(command, o, report, report.text())
			return errors.Join(append(errs, err)...)
		},
	}
	model.add(command.Flags())
	return command
}
