// Package calendars reruns the experiments of Chung, Sang and Rego, "A Performance
// Comparison of Event Calendar Algorithms: an Empirical Approach", on every queue of
// package calendar.
package calendars

import (
	"context"
	"errors"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
)

// A Design is the sizes of the experiments. Counts of events and operations are for one lane.
type Design struct {
	Lanes int
	// LongLanes is for the stress tests and the sweeps, where most of the time goes
	// into filling long queues.
	LongLanes int

	Size       int   // under the five inputs and the classic increments
	RunLengths []int // operations of each input
	Holds      int   // with each increment

	StressSizes []int
	Seeds       int // of each stress test

	SweepSize, SweepOperations int
	Correlations               int

	RingEvents                        int
	MimicSize, MimicOperations, Burst int
}

// Paper is the design that a study follows. Tests make it smaller.
var Paper = Design{
	Lanes: 16, LongLanes: 8,

	Size: 1000, RunLengths: []int{1000, 3000, 10_000}, Holds: 5000,

	StressSizes: []int{64, 128, 256, 512, 1024, 2048, 4096, 8192}, Seeds: 3,

	SweepSize: 5000, SweepOperations: 5000, Correlations: 5,

	// The mimic's bursts move a lane's size by some 1,400 events in a run. From twice
	// as many, one or two lanes in a hundred run empty.
	RingEvents: 25_000, MimicSize: 3000, MimicOperations: 25_000, Burst: 500,
}

// Run does the experiments, and writes their tables and plots. It fails if two
// queues give different checksums in any of them.
func Run(ctx context.Context, s *study.Study) (Ranking, error) {
	b := &bench{seed: s.Seed}
	ring, err := planRing(ctx, b)
	if err != nil {
		return Ranking{}, err
	}
	inputs, stress, sweeps, increments := planInputs(b), planStress(b), planSweeps(b), planIncrements(b)
	if err := b.run(s); err != nil {
		return Ranking{}, err
	}
	ranking := ring.rank()
	return ranking, errors.Join(inputs.write(s), stress.write(s), sweeps.write(s), increments.write(s), ranking.write(s))
}
