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

// A Timing is how a queue did on a trace.
type Timing struct {
	Queue    string
	NsPerOp  float64 // for an insertion or a deletion in one lane
	Checksum uint64
	// GaveUp says that the queue was hopelessly slow, and was stopped. It has no
	// Checksum. NsPerOp is for the part that it did, or 0 if that was only filling.
	GaveUp bool
}

// Rank replays the trace on each of [calendar.Names], and returns them with the fastest
// first. It gives up on a queue that has taken 20 times as long as the fastest before it,
// and half a second; those come last. It calls progress, which may be nil, as a [Pilot] does.
//
// Rank fails with [ErrMismatch] if two checksums differ, if a queue does not fit in memory,
// or with the context's error.
func (t *Trace) Rank(ctx context.Context, progress func(stage string, done float64)) ([]Timing, error) {
	// The first sets the pace for the others, so it must be quick at any size.
	const pacer = "heap"
	names := slices.DeleteFunc(calendar.Names(), func(name string) bool { return name == pacer })
	r := ranker{Trace: t, newQueue: calendar.New, leastPatience: 500 * time.Millisecond}
	return r.rank(ctx, slices.Insert(names, 0, pacer), progress)
}

// hopeless is how many times as long as the quickest a replay may take.
const hopeless = 20

type ranker struct {
	*Trace
	newQueue      func(name string, width, capacity int) (unified.Queue, error)
	leastPatience time.Duration

	timings  []Timing
	quickest time.Duration // of the replays so far, with their filling
}

func (r *ranker) rank(ctx context.Context, names []string, progress progress) ([]Timing, error) {
	for _, name := range names {
		r.timings = append(r.timings, Timing{Queue: name})
	}
	lowest, err := race{
		stage: "ranking", progress: progress, contenders: len(names), reach: 3,
		turn: func(i, round int) (float64, error) { return r.turn(ctx, &r.timings[i], round) },
	}.run()
	if err != nil {
		return nil, err
	}
	var finished, stopped []Timing
	for i, t := range r.timings {
		if t.GaveUp {
			stopped = append(stopped, t)
		} else {
			t.NsPerOp = lowest[i]
			finished = append(finished, t)
		}
	}
	byTime := func(a, b Timing) int {
		return cmp.Compare(cmp.Or(a.NsPerOp, math.Inf(1)), cmp.Or(b.NsPerOp, math.Inf(1)))
	}
	slices.SortStableFunc(finished, byTime)
	slices.SortStableFunc(stopped, byTime)
	return append(finished, stopped...), nil
}

// turn makes its queue anew, since those of all turns together might not fit in memory.
func (r *ranker) turn(ctx context.Context, t *Timing, round int) (float64, error) {
	q, err := r.newQueue(t.Queue, r.fit.Lanes, r.fit.MaxSize)
	if err != nil {
		return 0, tooLarge(err)
	}
	p := r.newPlayer(q)
	var elapsed time.Duration
	var operations float64
	for start := clock.Now(); elapsed == 0 || clock.Since(start) < leastTurn; {
		first, patience := round == 0 && operations == 0, forever
		if first && t != &r.timings[0] {
			patience = max(hopeless*r.quickest, r.leastPatience)
		}
		result, err := p.play(ctx, patience)
		if err != nil {
			return 0, err
		}
		if !result.complete {
			t.GaveUp, t.NsPerOp = true, float64(result.elapsed)/float64(max(result.operations, 1))
			return math.Inf(1), nil
		}
		if took := clock.Since(start); first {
			t.Checksum, r.quickest = result.checksum, min(cmp.Or(r.quickest, took), took)
		}
		if pacer := r.timings[0]; result.checksum != pacer.Checksum {
			return 0, fmt.Errorf("pilot: %w: %s gives the checksum %016x and %s gives %016x; one of them is faulty, so use neither",
				ErrMismatch, t.Queue, result.checksum, pacer.Queue, pacer.Checksum)
		}
		elapsed, operations = elapsed+result.elapsed, operations+float64(result.operations)
	}
	return float64(elapsed) / operations, nil
}
