// Lockstep runs many replications of a simulation at once, one in each SIMD lane.
//
// Simulating:
//
//	lockstep run      runs a queueing network from a model file
//	lockstep check    validates model files
//	lockstep merge    joins the result files of a run's shards
//	lockstep pilot    ranks the queues on a model's own events, and recommends one
//
// Benchmarking the queues:
//
//	lockstep hold     times the vector queues beside scalar Go
//	lockstep markov   ranks the queues on runs of insertions and deletions
//
// The papers' experiments:
//
//	lockstep study    reruns the papers' experiments, and plots them
//	lockstep parallel splits one large run across cores, or predicts whether that pays
//
// In addition, lockstep cpu says which instruction set runs, and why.
//
// It exits with 0 on success, 1 after a failed run, and 2 for bad usage or
// input. The flags are described by --help and in docs/reference/command.md.
//
// # Terms
//
//   - A queue, as in --queue, is a priority queue: the data structure that holds a simulation's pending
//     events. A hold removes the earliest event, and inserts it again with a later time.
//   - A baseline is a scalar Go heap that a queue is timed against.
//   - A model file describes a study: a queueing network, its options, and a scenario for each combination
//     of the values that it sweeps. The command "lockstep study" is unrelated; it reruns the papers.
//   - A result file saves the replications of a run, or of a shard, which is one part of a run.
//
// # Source files
//
// This package holds only flags and printing; other logic is in its internal folder. Start with root.go,
// which lists the commands. The files of a command start with its name: hold.go has its flags and
// hold_report.go its table and JSON, and "parallel cqn" is in parallel_cqn.go. Flags that several commands
// share are in flags*.go, and errors.go maps errors to exit statuses. A type whose name ends in Report is
// what --json prints, or a part of that.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/lockstep/lockstep/internal/system/mem"
)

func main() {
	mem.TuneCollector()
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

// run runs the command line args, and returns the exit status.
func run(args []string, stdout, stderr io.Writer) int {
	root := rootCommand(stdout, stderr)
	root.SetArgs(args)
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	message := fmt.Sprintf("lockstep: %v\n", err)
	status, isUsage := exitStatus(err)
	if isUsage {
		message += fmt.Sprintf("Run '%s --help' for usage.\n", command.CommandPath())
	}
	_ = write(stderr, message) // there is nowhere left to report an error to
	return status
}

// interruptible returns a context that the first SIGINT or SIGTERM cancels. A second signal ends the
// program, even if it is stuck in a write.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
