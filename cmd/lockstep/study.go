package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/study"
	"github.com/lockstep/lockstep/internal/study/unification"
)

const studyHelp = `Rerun the experiments of Chuang, Rego and Mathur on one core: five structures and
three distributions, against queue size (1 to 1000, in 500 lanes) and against
width (1 to 500, at 100 events). It takes two or three minutes.

It writes results.csv and twelve SVG plots, and replaces any files of those names.`

func studyCommand(o *options) *cobra.Command {
	var s study.Study
	command := &cobra.Command{
		Use:     "study --out DIR",
		Short:   "Rerun the paper's experiments, and plot them",
		Long:    studyHelp,
		Example: "  lockstep study --out results",
		RunE: func(command *cobra.Command, _ []string) error {
			if s.Dir == "" {
				return errors.New("--out is missing; name a directory for the results")
			}
			if err := s.Prepare(); err != nil {
				return fmt.Errorf("--out: %w; name a directory that can be written", err)
			}
			show, erase := progress(command.ErrOrStderr())
			s.ISA, s.Progress = o.isa.String(), show
			points, err := unification.Run(&s)
			erase()
			switch {
			case err != nil:
				return failure{err}
			case o.json:
				return writeJSON(command.OutOrStdout(), studyReport{s.ISA, s.Seed, s.Rows, s.Files})
			}
			return write(command.OutOrStdout(), studyTable(s, points, len(s.Files)))
		},
	}
	command.Flags().StringVar(&s.Dir, "out", "", "the `directory` for the results; it is made if need be")
	command.Flags().Var(parsed(&s.Seed, "1", between[uint64](0, math.MaxUint64)), "seed", "the `number` that seeds the random streams")
	return command
}

type studyReport struct {
	ISA   string   `json:"isa"`
	Seed  uint64   `json:"seed"`
	Rows  int      `json:"rows"`
	Files []string `json:"files"`
}

// studyTable shows the first sweep's speed-ups.
func studyTable(s study.Study, points []unification.Point, files int) string {
	rows := [][]string{{"size"}}
	for _, p := range points {
		if p.Axis != unification.Size || p.Dist != hold.Exponential {
			continue
		}
		if size := strconv.Itoa(p.Size); rows[len(rows)-1][0] != size {
			rows = append(rows, []string{size})
		}
		if len(rows) == 2 {
			rows[0] = append(rows[0], p.Queue)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], fmt.Sprintf("%.2f", p.OwnSpeedup()))
	}
	return fmt.Sprintf("Speed-up over each structure's scalar form: isa %s, lanes %d, dist exp\n\n%s\nAll results are in %d files in %s.\n",
		s.ISA, unification.Paper.FixedWidth, table(rows), files, s.Dir)
}
