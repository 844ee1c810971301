package pilot

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/unified"
)

// A Timing is one queue's result on a trace.
type Timing struct {
	Queue    string
	NsPerOp  float64 // for an insertion or a deletion in one lane
	Checksum uint64
	// GaveUp says that the queue was so slow that its replay was stopped. Checksum is then 0,
	// and NsPerOp is for the operations that were done, or 0 if the queue was still being
	// filled.
	GaveUp bool
}

// Rank replays the trace on each of [calendar.Names], and returns their timings with the fastest
// first. It gives up on a queue once the replay has taken both half a second and 20 times as
// long as the fastest replay before it; such queues come last. progress has the same meaning as
// [Pilot.Progress], and may be nil.
//
// Rank fails with [ErrMismatch] if two checksums differ. It also fails if a queue does not fit
// in memory, or with the context's error.
func (t *Trace) Rank(ctx context.Context, progress func(stage string, done float64)) ([]Timing, error) {
	// The first queue gives the checksum and the time limit for the others, so it must be
	// fast at any size.
	const reference = "heap"
	names := slices.DeleteFunc(calendar.Names(), func(name string) bool { return name == reference })
	r := ranker{Trace: t, newQueue: calendar.New, minTimeLimit: 500 * time.Millisecond}
	return r.rank(ctx, slices.Insert(names, 0, reference), progress)
}

// giveUpFactor is how many times as long as the shortest replay another replay may take.
const giveUpFactor = 20

// A ranker holds the state of one call of [Trace.Rank]. Tests replace newQueue and minTimeLimit.
type ranker struct {
	*Trace
	newQueue     func(name string, width, capacity int) (unified.Queue, error)
	minTimeLimit time.Duration // no replay is stopped sooner

	timings        []Timing      // the first is the reference queue's
	shortestReplay time.Duration // among the queues' first replays so far, including the filling
}

// rank times the named queues, of which the first is the reference, and sorts their timings.
func (r *ranker) rank(ctx context.Context, names []string, progress progressFunc) ([]Timing, error) {
	for _, name := range names {
		r.timings = append(r.timings, Timing{Queue: name})
	}
	lowest := make([]clock.Lowest, len(names))
	err := roundRobin{
		stage: "ranking", progress: progress, dropFactor: 3,
		turn: func(i, round int) (float64, error) { return r.timeQueue(ctx, &r.timings[i], round) },
	}.run(lowest)
	if err != nil {
		return nil, err
	}
	var finished, stopped []Timing
	for i, t := range r.timings {
		if t.GaveUp {
			stopped = append(stopped, t)
		} else {
			t.NsPerOp = lowest[i].Value()
			finished = append(finished, t)
		}
	}
	// A queue that was stopped while filling has no time, and comes last.
	byTime := func(a, b Timing) int {
		return cmp.Compare(cmp.Or(a.NsPerOp, math.Inf(1)), cmp.Or(b.NsPerOp, math.Inf(1)))
	}
	slices.SortStableFunc(finished, byTime)
	slices.SortStableFunc(stopped, byTime)
	return append(finished, stopped...), nil
}

// timeQueue is one turn of t's queue in a [roundRobin], whose rounds count from 0. It replays the
// trace for at least minTurnTime, and returns the nanoseconds for an operation, or +Inf if it gives
// up. It sets t.Checksum, or t.GaveUp and t.NsPerOp.
//
// Only a queue's very first replay has a time limit, and the reference queue has none. Each turn
// allocates the queue anew, since all the queues together might not fit in memory.
func (r *ranker) timeQueue(ctx context.Context, t *Timing, round int) (float64, error) {
	q, err := r.newQueue(t.Queue, r.fit.Lanes, r.fit.MaxSize)
	if err != nil {
		return 0, tooLarge(err)
	}
	p := r.newReplayer(q)
	var elapsed time.Duration
	var operations float64
	for start := clock.Now(); elapsed == 0 || clock.Since(start) < minTurnTime; { // a coarse clock may read 0
		first, timeLimit := round == 0 && operations == 0, noTimeLimit
		if first && t != &r.timings[0] {
			timeLimit = max(giveUpFactor*r.shortestReplay, r.minTimeLimit)
		}
		result, err := p.replay(ctx, timeLimit)
		if err != nil {
			return 0, err
		}
		if !result.complete {
			t.GaveUp, t.NsPerOp = true, float64(result.elapsed)/float64(max(result.operations, 1))
			return math.Inf(1), nil
		}
		if first {
			took := clock.Since(start)
			t.Checksum, r.shortestReplay = result.checksum, min(cmp.Or(r.shortestReplay, took), took)
		}
		if reference := r.timings[0]; result.checksum != reference.Checksum {
			return 0, fmt.Errorf("pilot: %w: %s gives the checksum %016x and %s gives %016x; one of them is faulty, so use neither",
				ErrMismatch, t.Queue, result.checksum, reference.Queue, reference.Checksum)
		}
		elapsed, operations = elapsed+result.elapsed, operations+float64(result.operations)
	}
	return float64(elapsed) / operations, nil
}
