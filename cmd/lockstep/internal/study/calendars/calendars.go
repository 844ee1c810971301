// Package calendars reruns the experiments of Chung, Sang and Rego, "A Performance
// Comparison of Event Calendar Algorithms: an Empirical Approach", on every queue of
// package calendar.
//
// Most experiments run the Markov hold model of package hold. In it, alpha is the probability that a
// deletion follows a deletion, and beta that an insertion follows an insertion. A lane that runs
// empty retires: it does no further operations.
//
// A trial is one workload, which is timed on every queue. Each experiment has a file, with a
// function that plans its trials and a method that writes its tables and plots. trials.go runs
// the trials of all experiments together, in several passes, and keeps each lowest time.
package calendars

import (
	"context"
	"errors"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
)

// A Design holds the sizes of the experiments. Counts of events and operations are for one lane.
type Design struct {
	Lanes int
	// LongLanes is the width for the stress tests and the sweeps, where most of the time goes
	// into filling long queues.
	LongLanes int

	Size       int   // the initial events in the experiments of inputs.go and increments.go
	RunLengths []int // the numbers of operations for which each input type runs
	Holds      int   // with each distribution of increments

	StressSizes []int // the initial events in each stress test
	Seeds       int   // how many seeds each stress test is averaged over

	SweepSize, SweepOperations int // for the sweeps over correlation
	Correlations               int // the number of points in each sweep

	RingEvents int // to record from the token ring
	// The initial events, the operations and the longest burst of the Markov hold model that
	// mimics the token ring.
	MimicSize, MimicOperations, Burst int
}

// Paper is the design that [Run] follows, after the paper's. Tests make it smaller.
var Paper = Design{
	Lanes: 16, LongLanes: 8,

	Size: 1000, RunLengths: []int{1000, 3000, 10_000}, Holds: 5000,

	StressSizes: []int{64, 128, 256, 512, 1024, 2048, 4096, 8192}, Seeds: 3,

	SweepSize: 5000, SweepOperations: 5000, Correlations: 5,

	// In a run of the Markov model, the bursts move a lane's size by about 1,400 events.
	// Starting from twice that many, only one or two lanes in a hundred run empty.
	RingEvents: 25_000, MimicSize: 3000, MimicOperations: 25_000, Burst: 500,
}

// Run does the experiments, and writes their tables and plots. It fails if two
// queues give different checksums in any of them.
func Run(ctx context.Context, s *study.Study) (Ranking, error) {
	set := &trialSet{seed: s.Seed}
	ring, err := planRing(ctx, set)
	if err != nil {
		return Ranking{}, err
	}
	inputs, stress, sweeps, increments := planInputs(set), planStress(set), planSweeps(set), planIncrements(set)
	if err := set.run(s); err != nil {
		return Ranking{}, err
	}
	ranking := ring.rank()
	return ranking, errors.Join(inputs.write(s), stress.write(s), sweeps.write(s), increments.write(s), ranking.write(s))
}
