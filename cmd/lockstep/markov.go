package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/unified"
)

const markovHelp = `Time the Markov hold model of Chung, Sang and Rego on one core. Each lane has a chain
of its own: it deletes again with the probability --alpha, and inserts again with
the probability --beta. A lane that runs empty retires, and is not refilled.

Without --queue the table ranks every queue. If lanes are to pass 1000 events, it leaves
out orderedlist and linkedlist, and with equal times pagoda too. JSON is for one queue,
by default heap.`

const markovExample = `  lockstep markov
  lockstep markov --queue calendarqueue --alpha 0.9 --beta 0.9 --size 5000 --ops 5000 --json
  lockstep markov --type 3 --size 1000 --burst 500`

func markovCommand(o *options) *cobra.Command {
	var (
		plan  measure.MarkovPlan
		queue string
		input hold.Input
		dist  hold.Dist
	)
	command := &cobra.Command{
		Use:     "markov",
		Short:   "Rank the queues on runs of insertions and deletions",
		Long:    markovHelp,
		Example: markovExample,
		RunE: func(command *cobra.Command, _ []string) error {
			if input != 0 {
				if command.Flags().Changed("alpha") || command.Flags().Changed("beta") {
					return errors.New("--type sets alpha and beta; give it, or else --alpha and --beta")
				}
				plan.Chain = input.Chain()
			}
			if dist != 0 {
				plan.AfterDelete, plan.AfterInsert = dist, dist
			}
			plan.Queues = markovSubjects(queue, plan, o.json)
			show, erase := progress(command.ErrOrStderr())
			plan.Progress = show
			results, err := plan.Run()
			erase()
			switch {
			case err != nil:
				return timingError(err)
			case o.json:
				return writeJSON(command.OutOrStdout(), newMarkovReport(o.isa, plan, results[0]))
			}
			return write(command.OutOrStdout(), markovTable(o.isa, plan, results))
		},
	}
	plan.AfterDelete, plan.AfterInsert = hold.Erlang4, hold.H2
	flags := command.Flags()
	flags.SortFlags = false
	addQueueFlag(flags, &queue)
	flags.Var(parsed(&plan.Alpha, "0.5", parseProbability), "alpha", "the `probability` that a deletion follows a deletion")
	flags.Var(parsed(&plan.Beta, "0.5", parseProbability), "beta", "the `probability` that an insertion follows an insertion")
	flags.Var(parsed(&input, "", parseInput), "type", "in place of both, the `number` of one of the paper's inputs: "+inputTypes)
	flags.Var(parsed(&plan.Size, "100", between(1, unified.MaxLen)), "size", "the `number` of events with which each lane starts")
	flags.Var(parsed(&plan.Operations, "2000", between(1, math.MaxInt)), "ops", "the `number` of operations in each lane")
	flags.Var(parsed(&plan.Lanes, "64", between(1, unified.MaxWidth)), "lanes", "the `number` of lanes")
	flags.Var(parsed(&dist, "", hold.ParseDist), "dist", distHelp+" (default: erlang4 after a deletion, h2 after an insertion)")
	flags.Var(parsed(&plan.Burst, "1", between(1, unified.MaxLen)), "burst", "repeat each operation 1 to this `number` of times; such insertions have equal times")
	flags.Var(parsed(&plan.Direct, fills[0], parseFill), "fill", "the `way` to fill a lane: gradual, with deletions in between, or direct")
	addSeedFlag(flags, &plan.Seed)
	flags.BoolVar(&plan.Baselines, "baselines", true, baselinesHelp)
	return command
}

func markovSubjects(queue string, plan measure.MarkovPlan, json bool) []string {
	switch {
	case queue != "":
		return []string{queue}
	case json:
		return []string{"heap"}
	}
	return plan.Practical()
}

func parseProbability(text string) (float64, error) {
	p, err := strconv.ParseFloat(text, 64)
	if err != nil || !(p >= 0 && p <= 1) {
		return 0, errors.New("use a probability from 0 to 1, such as 0.5")
	}
	return math.Abs(p), nil // it may be -0
}

const inputTypes = "1 favours neither, 2 deletion, 3 insertion, 4 is the plain hold, 5 is correlated"

func parseInput(text string) (hold.Input, error) {
	n, err := between(int(hold.FavorNeither), int(hold.PositiveCorrelation))(text)
	if err != nil {
		return 0, fmt.Errorf("%w: %s", err, inputTypes)
	}
	return hold.Input(n), nil
}

var fills = []string{"gradual", "direct"}

func parseFill(text string) (direct bool, _ error) {
	if direct = strings.EqualFold(text, fills[1]); !direct && !strings.EqualFold(text, fills[0]) {
		return false, errors.New("use gradual or direct")
	}
	return direct, nil
}
