package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/parallel/cqn"
)

const cqnHelp = `Run one closed queueing network across cores, as Bagrodia, Takai and Jha do. Each switch
sends jobs at random to the tandem queues, and each of those returns them to its own switch.

The protocols are gel (one global event list, on one worker), null (null messages), cond
(conditional events), anm (accelerated null messages) and isp (the ideal protocol, which
replays a record with no synchronization). All give the same checksum. Without --protocol
the table compares all five. JSON is for one protocol, by default anm.`

const cqnExample = `  lockstep parallel cqn
  lockstep parallel cqn --switches 64 --servers 1 --priority --precompute=false
  lockstep parallel cqn --protocol null --work 10us --horizon 5000 --workers 2 --efficiency --json`

// A cqnPlan is the command parallel cqn.
type cqnPlan struct {
	network    cqn.Network
	options    parallel.Options
	efficiency bool
	rounds     int
}

func cqnCommand(o *options) *cobra.Command {
	var plan cqnPlan
	command := &cobra.Command{
		Use:     "cqn",
		Short:   "Compare the synchronization protocols on a closed queueing network",
		Long:    cqnHelp,
		Example: cqnExample,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := plan.network.Err(); err != nil {
				return err
			}
			if plan.options.Protocol == "" && o.json {
				plan.options.Protocol = parallel.AcceleratedNull
			}
			ctx, stop := interruptible(command.Context())
			defer stop()
			results, err := plan.run(ctx, command.ErrOrStderr())
			switch {
			case err != nil:
				return runFailure(ctx, err)
			case o.json:
				return writeJSON(command.OutOrStdout(), plan.report(plan.options.Protocol, results))
			}
			return write(command.OutOrStdout(), plan.table(results))
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(parsed(&plan.options.Protocol, "", oneOf(parallel.Protocols())), "protocol", "the protocol, by `name`: "+either(parallel.Protocols()))
	flags.Var(parsed(&plan.options.Workers, "", between(1, parallel.MaxWorkers)), "workers", "the `number` of workers (default: one for each core)")
	addNetworkFlags(flags, &plan.network, &plan.options.Horizon, "100000")
	flags.Var(parsed(&plan.network.Work, "0", parseWork), "work", "the `time` of added arithmetic for each message, such as 10us")
	flags.BoolVar(&plan.efficiency, "efficiency", false, "with one protocol, run isp too, to give the efficiency")
	flags.Var(parsed(&plan.rounds, "1", between(1, 1000)), "rounds", "run the protocols in turn this `number` of times, and keep each one's fastest")
	completeChoice(command, "protocol", parallel.Protocols())
	return command
}

// paperHigh is the share of urgent jobs in the paper's networks with priorities.
const paperHigh = "0.25"

func addNetworkFlags(flags *pflag.FlagSet, n *cqn.Network, horizon *float64, defaultHorizon string) {
	flags.Var(parsed(&n.Switches, "16", between(1, cqn.MaxSwitches)), "switches", "the `number` of switches, and of tandem queues")
	flags.Var(parsed(&n.Servers, "7", between(1, cqn.MaxProcesses-1)), "servers", "the `number` of servers in a tandem queue")
	flags.Var(parsed(&n.Jobs, "1024", between(1, cqn.MaxJobs)), "jobs", "the `number` of jobs")
	flags.Var(parsed(&n.Service, "10", parseSpan), "service", "the mean service `time`, at least 1")
	flags.Var(parsed(horizon, defaultHorizon, parseSpan), "horizon", "the simulated `time` at which the run ends")
	addSeedFlag(flags, &n.Seed)
	flags.Var(parsed(&n.High, "", parseProbability), "priority", "let this `share` of the jobs preempt the rest; without it, servers are FIFO")
	flags.Lookup("priority").NoOptDefVal = paperHigh
	flags.BoolVar(&n.Precompute, "precompute", true, "draw each service time ahead, for a longer lookahead")
}

func (p cqnPlan) protocols() []parallel.Protocol {
	switch chosen := p.options.Protocol; {
	case chosen == "":
		return parallel.Protocols()
	case p.efficiency && chosen != parallel.Ideal:
		return []parallel.Protocol{chosen, parallel.Ideal}
	default:
		return []parallel.Protocol{chosen}
	}
}

type cqnResults map[parallel.Protocol]parallel.Result

func (p cqnPlan) run(ctx context.Context, stderr io.Writer) (cqnResults, error) {
	show, erase := progress(stderr)
	defer erase()
	n, o := p.network, p.options
	if show != nil {
		n.Progress = func(now float64) { show(string(o.Protocol), now/o.Horizon) }
	}
	return fastest(p.rounds, p.protocols(), func(protocol parallel.Protocol) (parallel.Result, time.Duration, error) {
		o.Protocol = protocol
		r, err := n.Run(ctx, o)
		return r, r.Elapsed, err
	})
}

func parseSpan(text string) (float64, error) {
	t, err := strconv.ParseFloat(text, 64)
	if err != nil || !(t > 0) || math.IsInf(t, 1) {
		return 0, errors.New("use a positive number, such as 10")
	}
	return t, nil
}

func parseWork(text string) (time.Duration, error) {
	const most = time.Second // a run cannot be interrupted within an event
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 || d > most {
		return 0, fmt.Errorf("use a time from 0 to %v with its unit, such as 500ns or 10us", most)
	}
	return d, nil
}
