// Package calendars reruns the experiments of Chung, Sang and Rego, "A Performance
// Comparison of Event Calendar Algorithms: an Empirical Approach", on every queue of
// package calendar.
//
// Each experiment has a file, with a function that plans its trials and a method that writes
// its tables and plots. trials.go runs the trials of all experiments together.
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

	Size       int   // events under the five input types and the classic increments
	RunLengths []int // the numbers of operations for which each input type runs
	Holds      int   // with each distribution of increments

	StressSizes []int
	Seeds       int // how many seeds each stress test is averaged over

	SweepSize, SweepOperations int // for the sweeps over correlation
	Correlations               int // the number of points in each sweep

	RingEvents int // to record from the token ring
	// These describe the Markov hold model that mimics the token ring.
	MimicSize, MimicOperations, Burst int
}

// Paper is the design that a study follows. Tests make it smaller.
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
