package main

import (
	"context"
	"errors"
	"fmt"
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

// A cqnPlan holds the flags of "parallel cqn".
type cqnPlan struct {
	network    cqn.Network
	options    parallel.Options
	efficiency bool
	rounds     int // how many times each candidate is timed
}

func cqnCommand(o *globalOptions) *cobra.Command {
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
			results, err := timeCandidates(command, plan.rounds, plan.protocols(), plan.runOnce)
			if err != nil {
				return err
			}
			return printReport(command, o, plan.report(plan.protocols()[0], results), plan.table(results))
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(parsed(&plan.options.Protocol, "", oneOf(parallel.Protocols())), "protocol", "the protocol, by `name`: "+joinWithOr(parallel.Protocols()))
	flags.Var(parsed(&plan.options.Workers, "", between(1, parallel.MaxWorkers)), "workers", "the `number` of workers (default: one for each core)")
	addNetworkFlags(flags, &plan.network, &plan.options.Horizon, "100000")
	flags.Var(parsed(&plan.network.Work, "0", parseWork), "work", "the `time` of added arithmetic for each message, such as 10us")
	flags.BoolVar(&plan.efficiency, "efficiency", false, "with one protocol, run isp too, to give the efficiency")
	addRoundsFlag(flags, &plan.rounds, "protocols")
	completeChoice(command, "protocol", parallel.Protocols())
	return command
}

// paperUrgentShare is the value of a bare --priority: the share of urgent jobs that Bagrodia, Takai and
// Jha use.
const paperUrgentShare = "0.25"

// addNetworkFlags adds the flags that describe a closed queueing network, for "parallel cqn" and
// "parallel trace cqn".
func addNetworkFlags(flags *pflag.FlagSet, n *cqn.Network, horizon *float64, defaultHorizon string) {
	flags.Var(parsed(&n.Switches, "16", between(1, cqn.MaxSwitches)), "switches", "the `number` of switches, and of tandem queues")
	flags.Var(parsed(&n.Servers, "7", between(1, cqn.MaxProcesses-1)), "servers", "the `number` of servers in a tandem queue")
	flags.Var(parsed(&n.Jobs, "1024", between(1, cqn.MaxJobs)), "jobs", "the `number` of jobs")
	flags.Var(parsed(&n.Service, "10", parsePositiveTime), "service", "the mean service `time`, at least 1")
	flags.Var(parsed(horizon, defaultHorizon, parsePositiveTime), "horizon", "the simulated `time` at which the run ends")
	addSeedFlag(flags, &n.Seed)
	flags.Var(parsed(&n.High, "", parseProbability), "priority", "let this `share` of the jobs preempt the rest; without it, servers are FIFO")
	flags.Lookup("priority").NoOptDefVal = paperUrgentShare
	flags.BoolVar(&n.Precompute, "precompute", true, "draw each service time ahead, for a longer lookahead")
}

// protocols returns the protocols to run. The one that --protocol names comes first.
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

// runOnce runs the network with one protocol, for [timeCandidates].
func (p cqnPlan) runOnce(ctx context.Context, protocol parallel.Protocol, progress func(done float64)) (parallel.Result, time.Duration, error) {
	n, o := p.network, p.options
	o.Protocol = protocol
	if progress != nil {
		n.Progress = func(now float64) { progress(now / o.Horizon) }
	}
	r, err := n.Run(ctx, o)
	return r, r.Elapsed, err
}

func parsePositiveTime(text string) (float64, error) {
	t, err := strconv.ParseFloat(text, 64)
	if err != nil || !(t > 0) || math.IsInf(t, 1) {
		return 0, errors.New("use a positive number, such as 10")
	}
	return t, nil
}

func parseWork(text string) (time.Duration, error) {
	const maxWork = time.Second // a run cannot be interrupted within an event
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 || d > maxWork {
		return 0, fmt.Errorf("use a time from 0 to %v with its unit, such as 500ns or 10us", maxWork)
	}
	return d, nil
}
