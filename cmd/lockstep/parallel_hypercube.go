package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/parallel/hypercube"
)

const hypercubeHelp = `Route one packet from each node of a binary hypercube, on all cores, as Grammatikakis and
Liesche do. A packet corrects the bits of its address from the lowest up. When several want
one link, the longest delayed goes first. A run needs about 40 bytes for each of 2^dim packets.`

const hypercubeExample = `  lockstep parallel hypercube --dim 20
  lockstep parallel hypercube --dim 16 --traffic bit-reversal --workers 1 --json`

// A hypercubeReport is the JSON of "lockstep parallel hypercube".
type hypercubeReport struct {
	Dim     int               `json:"dim"`
	Traffic hypercube.Traffic `json:"traffic"`
	Seed    uint64            `json:"seed"`
	Workers int               `json:"workers"`

	Delivered      int64   `json:"delivered"`
	Moves          int64   `json:"moves"`
	Steps          int     `json:"steps"`
	MeanDelay      float64 `json:"mean_delay"`
	MaxDelay       int     `json:"max_delay"`
	Checksum       string  `json:"checksum"`
	Seconds        float64 `json:"seconds"`
	MovesPerSecond float64 `json:"moves_per_second"`
}

func hypercubeCommand(o *globalOptions) *cobra.Command {
	var network hypercube.Network
	var options hypercube.Options
	command := &cobra.Command{
		Use:     "hypercube",
		Short:   "Route packets through a hypercube, resolving conflicts by sorting",
		Long:    hypercubeHelp,
		Example: hypercubeExample,
		RunE: func(command *cobra.Command, _ []string) error {
			ctx, stop := interruptible(command.Context())
			defer stop()
			show, erase := terminal.ProgressBar(command.ErrOrStderr())
			if show != nil {
				options.Progress = func(done float64) { show("delivered", done) }
			}
			r, err := network.Run(ctx, options)
			erase()
			switch {
			case errors.Is(err, hypercube.ErrTooLarge):
				return badInput{fmt.Errorf("--dim: %w", err)}
			case err != nil:
				return runFailure(ctx, err)
			}
			report := hypercubeReport{
				Dim: network.Dim, Traffic: network.Traffic, Seed: network.Seed, Workers: r.Workers,
				Delivered: r.Delivered, Moves: r.Moves, Steps: r.Steps, MeanDelay: r.MeanDelay, MaxDelay: r.MaxDelay,
				Checksum: checksum.Text(r.Checksum), Seconds: r.Elapsed.Seconds(), MovesPerSecond: r.MovesPerSecond(),
			}
			return printReport(command, o, report, report.table())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(parsed(&network.Dim, "16", parseDim), "dim", "the dimension, a `number` from 1 to 30")
	flags.Var(parsed(&network.Traffic, string(hypercube.Random), oneOf(hypercube.Traffics())), "traffic", "where the packets go, by `name`: "+joinWithOr(hypercube.Traffics()))
	addSeedFlag(flags, &network.Seed)
	flags.Var(parsed(&options.Workers, "", between(1, hypercube.MaxWorkers)), "workers", "the `number` of workers (default: one for each core)")
	completeChoice(command, "traffic", hypercube.Traffics())
	return command
}

func parseDim(text string) (int, error) {
	dim, err := between(1, hypercube.MaxDim)(text)
	if err != nil {
		return 0, fmt.Errorf("%w, as far as memory allows: 2^dim packets need 40 bytes each", err)
	}
	return dim, nil
}

func (r hypercubeReport) table() string {
	return fmt.Sprintf("Hypercube: dimension %d, %s traffic, seed %d, %s\n\n", r.Dim, r.Traffic, r.Seed, plural.Count(r.Workers, "worker")) +
		table([][]string{
			{"delivered", fmt.Sprint(r.Delivered)},
			{"moves", fmt.Sprint(r.Moves)},
			{"steps", fmt.Sprint(r.Steps)},
			{"mean delay", fmt.Sprintf("%.3f", r.MeanDelay)},
			{"longest delay", fmt.Sprint(r.MaxDelay)},
			{"checksum", r.Checksum},
			{"seconds", fmt.Sprintf("%.3f", r.Seconds)},
			{"moves a second", fmt.Sprintf("%.0f", r.MovesPerSecond)},
		})
}
