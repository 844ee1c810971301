package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/unified"
)

const markovHelp = `Time the Markov hold model of Chung, Sang and Rego on one core. Each lane has a chain
of its own: it deletes again with the probability --alpha, and inserts again with
the probability --beta. A lane that runs empty retires, and is not refilled.

Without --queue the table ranks every queue. If a lane is expected to grow past 1000 events,
the table leaves out orderedlist and linkedlist, and also pagoda if times can be equal. JSON is
for one queue, by default heap.`

const markovExample = `  lockstep markov
  lockstep markov --queue calendarqueue --alpha 0.9 --beta 0.9 --size 5000 --ops 5000 --json
  lockstep markov --type 3 --size 1000 --burst 500`

func markovCommand(o *globalOptions) *cobra.Command {
	var (
		plan  measure.MarkovPlan
		queue string
		input hold.Input // 0 without --type
		dist  hold.Dist  // 0 without --dist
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
			plan.Queues = markovQueues(queue, plan, o.json)
			results, err := timeQueues(command, func(progress func(string, float64)) ([]measure.MarkovResult, error) {
				plan.Progress = progress
				return plan.Run()
			})
			if err != nil {
				return err
			}
			return printReport(command, o, newMarkovReport(o.isa, plan, results[0]), markovTable(o.isa, plan, results))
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
	addLanesFlag(flags, &plan.Lanes)
	flags.Var(parsed(&dist, "", hold.ParseDist), "dist", distHelp+" (default: erlang4 after a deletion, h2 after an insertion)")
	flags.Var(parsed(&plan.Burst, "1", between(1, unified.MaxLen)), "burst", "repeat each operation 1 to this `number` of times; such insertions have equal times")
	flags.Var(parsed(&plan.Direct, gradualFill, parseFill), "fill", "the `way` to fill a lane: gradual, with deletions in between, or direct")
	addSeedFlag(flags, &plan.Seed)
	flags.BoolVar(&plan.Baselines, "baselines", true, baselinesHelp)
	return command
}

// markovQueues returns the queues to time. The argument queue is empty if --queue was not given.
func markovQueues(queue string, plan measure.MarkovPlan, json bool) []string {
	switch {
	case queue != "":
		return []string{queue}
	case json:
		return []string{"heap"}
	}
	return plan.Practical()
}

const inputTypes = "1 favours neither, 2 deletion, 3 insertion, 4 is the plain hold, 5 is correlated"

func parseInput(text string) (hold.Input, error) {
	n, err := between(int(hold.FavorNeither), int(hold.PositiveCorrelation))(text)
	if err != nil {
		return 0, fmt.Errorf("%w: %s", err, inputTypes)
	}
	return hold.Input(n), nil
}

// The values of --fill.
const gradualFill, directFill = "gradual", "direct"

var fills = []string{gradualFill, directFill}

func parseFill(text string) (direct bool, _ error) {
	fill, err := oneOf(fills)(text)
	return fill == directFill, err
}
