// User is a program of the kind that Lockstep's users write. .ci/compat generates
// its code with each release, so it may use only what the oldest has.
//
//	user run MODEL [--replications N] [--shard I/N] [--out FILE] [--path P]
//	user merge [--out FILE] FILE...
//	user call
//
// The first two print what lockstep does with --json --each. The last calls the
// marked functions, and prints their results as JSON.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"

	"user/models"
)

func main() {
	var err error
	switch args := os.Args[1:]; {
	case len(args) > 1 && args[0] == "run":
		err = write(run(args[1], args[2:]))
	case len(args) > 1 && args[0] == "merge":
		err = write(merge(args[1:]))
	case len(args) == 1 && args[0] == "call":
		err = call()
	default:
		err = fmt.Errorf("unknown command %q; use run MODEL, merge FILE or call", args)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func write(results sim.Results, err error) error {
	if err != nil {
		return err
	}
	return results.WriteJSON(os.Stdout, sim.EachReplication)
}

func run(model string, args []string) (sim.Results, error) {
	ctx, o := context.Background(), sim.Options{Seed: 7}
	flags := flag.NewFlagSet("run", flag.ContinueOnError)
	flags.IntVar(&o.Replications, "replications", 0, "of each scenario")
	flags.Var(&o.Shard, "shard", "the part to run")
	flags.StringVar(&o.Out, "out", "", "the result file")
	flags.StringVar((*string)(&o.Path), "path", "", "lanes or scalar")
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	switch model {
	case "timers":
		o.Horizon = 200
		counts := sim.Vary("count", func(m *models.Timers, n int) { m.Count = n }, 5, 31, 100, 1000)
		return sim.Compare(ctx, sim.Sweep(models.Timers{}, counts), o)
	case "desk":
		o.Horizon, o.Warmup, o.Antithetic = 500, 50, true
		clerks := sim.Vary("clerks", func(m *models.Desk, n int) { m.Clerks.Servers = n }, 2, 4)
		return sim.Compare(ctx, sim.Sweep(models.Desk{Service: random.Gamma(2, 1.5)}, clerks), o)
	case "workshop":
		result, err := sim.Run(ctx, models.Workshop{Batches: []int{3, 40, 1, 100}}, o)
		return sim.Results{result}, err
	}
	return nil, fmt.Errorf("unknown model %q; use timers, desk or workshop", model)
}

func merge(args []string) (sim.Results, error) {
	flags := flag.NewFlagSet("merge", flag.ContinueOnError)
	out := flags.String("out", "", "the file for the whole run")
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	return sim.Merge(context.Background(), flags.Args(), *out)
}
