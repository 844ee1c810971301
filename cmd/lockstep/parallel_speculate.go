package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/shell"
	"github.com/lockstep/lockstep/internal/text/csvcolumn"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/parallel/speculate"
)

const speculateHelp = `Predict the run time of a synchronous parallel simulation, with and without speculation,
by the model of Noble and Chamberlain. The trace has a row for each iteration and a column
for each processor's work, and may have a header. lockstep parallel trace writes one.

The three times are in any one unit, such as microseconds, which the results have too.`

const speculateExample = `  lockstep parallel speculate work.csv --success 0.5 --skip 200
  lockstep parallel speculate work.csv --success 0.8 --unit-time 0.1 --overhead 2 --json`

// A speculateCmd holds the flags of "parallel speculate".
type speculateCmd struct {
	success float64
	skip    int
	costs   speculate.Costs
	format  csvcolumn.Format
}

func speculateCommand(o *globalOptions) *cobra.Command {
	var s speculateCmd
	var index bool
	var footer int
	command := &cobra.Command{
		Use:               "speculate TRACE.csv",
		Short:             "Predict from a trace of work whether splitting and speculation would pay",
		Long:              speculateHelp,
		Example:           speculateExample,
		Args:              requireOneTrace,
		ValidArgsFunction: completeFiles("csv"),
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("index") {
				s.format.Index = &index
			}
			if command.Flags().Changed("footer") {
				s.format.Footer = &footer
			}
			report, err := s.analyze(args[0])
			if err != nil {
				return badInput{textfile.In(args[0], err)}
			}
			return printReport(command, o, report, report.text())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(parsed(&s.success, "0.5", parseProbability), "success", "the `share` of the speculated work that turns out right, from 0 to 1")
	flags.Var(parsed(&s.skip, "0", between(0, csvcolumn.MaxRows)), "skip", "the `number` of iterations to leave out at the start, as a warm-up")
	flags.Var(parsed(&s.costs.Unit, "1", parseCost), "unit-time", "the `time` of one unit of work")
	flags.Var(parsed(&s.costs.Serial, "0", parseCost), "serial-time", "the `time` in each iteration that cannot be split")
	flags.Var(parsed(&s.costs.Overhead, "0", parseCost), "overhead", "the `time` that running in parallel adds to each iteration, as for a barrier")
	flags.Var(parsed(&s.format.Decimal, "", parseDecimal), "decimal", "the trace's decimal `mark`, a point or a comma (default: detected)")
	flags.BoolVar(&index, "index", false, "whether the first column only labels the rows; --index=false makes it a processor (default: detected)")
	flags.Var(parsed(&footer, "0", between(0, csvcolumn.MaxRows)), "footer", "the `number` of rows at the end that are not data, such as totals (default: detected)")
	return command
}

// analyze reads the trace at path, and predicts its run times. Its errors do not name the file.
func (s speculateCmd) analyze(path string) (report speculateReport, _ error) {
	work, err := csvcolumn.ReadTableFile(path, s.format)
	if err != nil {
		return report, err
	}
	if s.skip >= len(work.Rows) {
		return report, fmt.Errorf("--skip is %d, which leaves none of the trace's %s; skip fewer", s.skip, plural.Count(len(work.Rows), "iteration"))
	}
	a, err := speculate.Analyze(work.Rows[s.skip:], s.success)
	if rowErr, ok := errors.AsType[*speculate.RowError](err); ok {
		return report, textfile.Errorf(work.Lines[s.skip+rowErr.Row], "%s", rowErr.Reason)
	} else if err != nil {
		return report, err
	}
	return s.newReport(a, work.Notes), nil
}

func requireOneTrace(_ *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return errors.New("the trace is missing; name a CSV file, such as one from lockstep parallel trace")
	case len(args) > 1:
		return errors.New("there is more than one trace: " + shell.Join(args) + "; give one at a time")
	}
	return nil
}

func parseCost(text string) (float64, error) {
	t, err := strconv.ParseFloat(text, 64)
	if err != nil || !(t >= 0 && t <= 1e100) {
		return 0, errors.New("use a number from 0 to 1e100 without a unit, such as 2.5")
	}
	return math.Abs(t), nil // turns -0 into 0
}

func parseDecimal(text string) (byte, error) {
	if text != "." && text != "," {
		return 0, errors.New(`use "." or ","`)
	}
	return text[0], nil
}
