package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/parallel/crossbar"
)

const switchHelp = `Simulate a 64x64 output-buffered multicast switch, as Grammatikakis and Liesche do. Each
output's buffer is a priority queue that all the workers share. In a cycle a packet arrives
at each input and is copied to some outputs, or dropped where the buffer is full; then one
packet leaves each output. With --single-buffer all 64 ports insert into and delete from one queue.

The queues are serial (a heap, on one worker), mutex (that heap behind a lock), dpq (splay
trees and messages), rcpq (a heap with a lock for each node) and bcpq (balanced sorted lists).
All give the same checksum. Without --queue the table compares all five. JSON is for one
queue, by default mutex.`

const switchExample = `  lockstep parallel switch
  lockstep parallel switch --queue bcpq --fanout 4 --load 0.24 --buffer 16 --workers 2 --json
  lockstep parallel switch --single-buffer --inserts 2`

// A switchPlan holds the flags of "parallel switch".
type switchPlan struct {
	crossbar.Switch // its Buffer is also the size of the single buffer
	single          bool
	inserts         int
	options         crossbar.Options
	rounds          int // how many times each candidate is timed
}

func switchCommand(o *globalOptions) *cobra.Command {
	var plan switchPlan
	command := &cobra.Command{
		Use:     "switch",
		Short:   "Compare the shared priority queues on a multicast packet switch",
		Long:    switchHelp,
		Example: switchExample,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := plan.applyDefaults(command.Flags().Changed, o.json); err != nil {
				return err
			}
			results, err := timeCandidates(command, plan.rounds, plan.queues(), plan.runOnce)
			if err != nil {
				return err
			}
			return printReport(command, o, plan.report(plan.queues()[0], results), plan.table(results))
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(parsed(&plan.options.Queue, "", oneOf(crossbar.Queues())), "queue", "the queue, by `name`: "+joinWithOr(crossbar.Queues()))
	flags.Var(parsed(&plan.options.Workers, "", between(1, crossbar.Ports)), "workers", "the `number` of workers (default: one for each core, up to 64)")
	flags.Var(parsed(&plan.Fanout, "1", between(1, crossbar.Ports)), "fanout", "the `number` of outputs that each packet is copied to")
	flags.Var(parsed(&plan.Load, "1", parseLoad), "load", "the `probability` of a packet, at an input in a cycle")
	flags.Var(parsed(&plan.Buffer, "", between(1, crossbar.MaxBuffer)), "buffer", "the `number` of packets that a buffer holds (default 256, or 65536 for the single one)")
	flags.Var(parsed(&plan.options.Cycles, "1000", between(1, crossbar.MaxCycles)), "cycles", "the `number` of cycles")
	addSeedFlag(flags, &plan.options.Seed)
	flags.BoolVar(&plan.single, "single-buffer", false, "simulate one buffer for all ports, in place of the switch")
	flags.Var(parsed(&plan.inserts, "2", between(1, 2)), "inserts", "the `number` of packets that a port puts in the single buffer in a cycle")
	addRoundsFlag(flags, &plan.rounds, "queues")
	completeChoice(command, "queue", crossbar.Queues())
	return command
}

func parseLoad(text string) (float64, error) {
	p, err := parseProbability(text)
	if err != nil || p == 0 {
		return 0, errors.New("use a probability above 0 and at most 1, such as 0.5")
	}
	return p, nil
}

// applyDefaults fills in the defaults that depend on other flags. It rejects a flag of the switch with
// --single-buffer, and a flag of the single buffer without it. The function given reports whether a flag
// is on the command line.
func (p *switchPlan) applyDefaults(given func(flag string) bool, json bool) error {
	switch {
	case p.single && (given("fanout") || given("load")):
		return errors.New("--fanout and --load are for the switch; leave them out with --single-buffer")
	case !p.single && given("inserts"):
		return errors.New("--inserts is for the single buffer; add --single-buffer")
	}
	if !given("buffer") {
		p.Buffer = 256
		if p.single {
			p.Buffer = crossbar.MaxBuffer
		}
	}
	if json && !given("queue") {
		p.options.Queue = crossbar.Mutex
	}
	return nil
}

func (p switchPlan) queues() []crossbar.Queue {
	if p.options.Queue == "" {
		return crossbar.Queues()
	}
	return []crossbar.Queue{p.options.Queue}
}

type switchResults map[crossbar.Queue]crossbar.Result

// runOnce runs the switch, or the single buffer, with one queue, for [timeCandidates].
func (p switchPlan) runOnce(ctx context.Context, queue crossbar.Queue, progress func(done float64)) (crossbar.Result, time.Duration, error) {
	o, run := p.options, p.Run // the Run of the embedded Switch
	o.Queue, o.Progress = queue, progress
	if p.single {
		run = crossbar.SingleBuffer{Inserts: p.inserts, Buffer: p.Buffer}.Run
	}
	r, err := run(ctx, o)
	return r, r.Elapsed, err
}
