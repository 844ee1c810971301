package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/calendars"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/unification"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
	"github.com/lockstep/lockstep/internal/text/plural"
)

const studyHelp = `Rerun the experiments of two papers on one core, and write them as CSV and SVG plots.
Files of the same names are replaced.

unification: Chuang, Rego and Mathur (1992), in two or three minutes. Five structures
and three distributions, against queue size (1 to 1000, in 500 lanes) and against
width (1 to 500, at 100 events).

calendars: Chung, Sang and Rego (1993), in two or three minutes. Every queue under the five
inputs, growth and shrinkage, correlation, the classic increments and the token ring.
The design is smaller than the paper's. An input has up to 10,000 operations, not
100,000. In place of 30 runs, each of five correlations has 8 lanes, and a stress test
3 seeds in 8 lanes; in both, orderedlist and linkedlist have one lane.`

const studyExample = `  lockstep study --out results
  lockstep study --out results --paper calendars`

const unificationPaper, calendarsPaper = "unification", "calendars"

var papers = []string{unificationPaper, calendarsPaper}

func parsePaper(text string) ([]string, error) {
	paper, err := oneOf(papers)(text)
	return []string{paper}, err
}

func studyCommand(o *globalOptions) *cobra.Command {
	var s study.Study
	chosen := papers
	command := &cobra.Command{
		Use:     "study --out DIR",
		Short:   "Rerun the papers' experiments, and plot them",
		Long:    studyHelp,
		Example: studyExample,
		RunE: func(command *cobra.Command, _ []string) error {
			if s.Dir == "" {
				return errors.New("--out is missing; name a directory for the results")
			}
			if err := s.Prepare(); err != nil {
				return fmt.Errorf("--out: %w; name a directory that can be written", err)
			}
			show, erase := terminal.ProgressBar(command.ErrOrStderr())
			s.ISA, s.Progress = o.isa.String(), show
			summary, err := rerun(command.Context(), &s, chosen)
			erase()
			if err != nil {
				return failure{err}
			}
			return printReport(command, o, studyReport{s.ISA, s.Seed, chosen, s.Rows, s.Files},
				fmt.Sprintf("%sAll results are in %s in %s.\n", summary, plural.Count(len(s.Files), "file"), s.Dir))
		},
	}
	flags := command.Flags()
	flags.StringVar(&s.Dir, "out", "", "the `directory` for the results; it is made if need be")
	flags.Var(parsed(&chosen, "", parsePaper), "paper", "one paper, by `name`: unification or calendars (default: both)")
	addSeedFlag(flags, &s.Seed)
	return command
}

// rerun runs the experiments of the chosen papers, which write their files in s.Dir. It returns a table
// for each paper, with an empty line after it.
func rerun(ctx context.Context, s *study.Study, chosen []string) (summary string, _ error) {
	if slices.Contains(chosen, unificationPaper) {
		points, err := unification.Run(s)
		if err != nil {
			return "", err
		}
		summary += speedupTable(s.ISA, points) + "\n"
	}
	if slices.Contains(chosen, calendarsPaper) {
		ranking, err := calendars.Run(ctx, s)
		if err != nil {
			return "", err
		}
		summary += rankingTable(s.ISA, ranking) + "\n"
	}
	return summary, nil
}
