package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/unified"
)

const holdHelp = `Time the hold model on one core: each lane has a queue of events, and a hold
deletes the earliest, draws an increment of mean 1, and inserts it that much later.

Without --queue the table has every queue that works in SIMD lanes, but orderedlist
only up to 1000 events; lockstep markov --type 4 ranks the others too.
Without --size it has 10, 100 and 1000 events. --json and --profile are for one queue at
one size: by default heap at 100, or with --profile binaryheap at 100.`

func holdCommand(o *globalOptions) *cobra.Command {
	var (
		plan  measure.Plan
		queue string
		size  int
	)
	command := &cobra.Command{
		Use:     "hold",
		Short:   "Time the vector queues beside scalar Go",
		Long:    holdHelp,
		Example: "  lockstep hold\n  lockstep hold --queue orderedlist --size 10 --lanes 256 --dist h2 --json",
		RunE: func(command *cobra.Command, _ []string) error {
			if plan.Profile && queue != "" && !measure.InLanes(queue) {
				return fmt.Errorf("--profile counts the lanes of a vector form, and %s has none of its own; use one of %s", queue, strings.Join(vectorQueues(0), ", "))
			}
			plan.Queues, plan.Sizes = holdQueuesAndSizes(queue, size, o.json, plan.Profile)
			results, err := timeQueues(command, func(progress func(string, float64)) ([]measure.Result, error) {
				plan.Progress = progress
				return plan.Run()
			})
			if err != nil {
				return err
			}
			return printReport(command, o, newHoldReport(o.isa, plan, results[0]), holdTable(o.isa, plan, results)+profileText(results[0].Profile))
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	addQueueFlag(flags, &queue)
	flags.Var(parsed(&size, "", between(1, unified.MaxLen)), "size", "the `number` of events in each lane")
	addLanesFlag(flags, &plan.Lanes)
	flags.Var(parsed(&plan.Holds, "20000", between(1, math.MaxInt)), "holds", "the `number` of holds in each lane")
	flags.Var(parsed(&plan.Dist, "exp", hold.ParseDist), "dist", distHelp)
	addSeedFlag(flags, &plan.Seed)
	flags.BoolVar(&plan.Baselines, "baselines", true, baselinesHelp)
	flags.BoolVar(&plan.Profile, "profile", false, "also count the lanes in each block, and predict the speed-up as the paper does")
	return command
}

// holdQueuesAndSizes returns what to time. If --queue or --size was not given, queue or size is zero,
// and the defaults apply: one queue at one size for JSON or a profile, and otherwise several.
func holdQueuesAndSizes(queue string, size int, json, profile bool) ([]string, []int) {
	sizes, single := []int{size}, json || profile
	switch {
	case size == 0 && single:
		sizes = []int{100}
	case size == 0:
		sizes = []int{10, 100, 1000}
	}
	switch {
	case queue != "":
		return []string{queue}, sizes
	case profile:
		return []string{"binaryheap"}, sizes
	case single:
		return []string{"heap"}, sizes
	}
	return vectorQueues(size), sizes
}

// vectorQueues returns the queues that work in SIMD lanes and are practical at the given size. A size of
// 0 excludes none.
func vectorQueues(size int) []string {
	return slices.DeleteFunc(measure.Practical(size), func(queue string) bool { return !measure.InLanes(queue) })
}
