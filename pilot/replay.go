package pilot

import (
	"context"
	"fmt"
	"time"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Replay empties q, fills it, and does the trace's operations on it. It returns a checksum of
// every time and id deleted, which is the same for every queue and machine. It fails if q does
// not have as many lanes as the trace, if q cannot grow, or with the context's error.
func (t *Trace) Replay(ctx context.Context, q unified.Queue) (uint64, error) {
	if q.Lanes() != t.fit.Lanes {
		return 0, fmt.Errorf("pilot: the queue has %d lanes; use one of %d, as the trace has", q.Lanes(), t.fit.Lanes)
	}
	result, err := t.newReplayer(q).replay(ctx, noTimeLimit)
	return result.checksum, err
}

const (
	// slotsPerChunk is about the steps in a chunk times the number of lanes. A chunk is the steps of
	// a [Trace] between two readings of the clock. It is large enough for the readings to cost
	// little, and small enough for the deleted events to stay in the first-level cache.
	slotsPerChunk = 1024

	noTimeLimit time.Duration = 1<<63 - 1
)

// A replayer replays a trace on a queue, one chunk of steps at a time. It buffers the events
// that a chunk deletes, and adds them to the checksums outside the timing.
type replayer struct {
	*Trace
	queue         unified.Queue
	active        lanes.Mask // scratch space, which loadMask overwrites
	stepsPerChunk int

	deletedTimes []float64 // by step of the chunk, and then by lane
	deletedIDs   []uint32
	sums         []uint64 // each lane's checksum
}

func (t *Trace) newReplayer(q unified.Queue) *replayer {
	width := t.fit.Lanes
	chunk := max(slotsPerChunk/width, 4)
	return &replayer{
		Trace: t, queue: q, active: lanes.NewMask(width), stepsPerChunk: chunk,
		deletedTimes: make([]float64, chunk*width), deletedIDs: make([]uint32, chunk*width), sums: make([]uint64, width),
	}
}

// A replayResult describes one replay, or as much of it as was done.
type replayResult struct {
	operations int           // after the filling
	elapsed    time.Duration // in those operations
	complete   bool
	checksum   uint64 // if it is complete
}

// replay empties the queue and replays the trace. It stops early, with an incomplete result, once
// timeLimit has passed. That limit includes the filling, unlike the result's elapsed time.
func (p *replayer) replay(ctx context.Context, timeLimit time.Duration) (result replayResult, _ error) {
	p.active.SetAll()
	p.queue.Reset(p.active)
	clear(p.sums)
	for from, start := 0, clock.Now(); from < p.steps; {
		if err := ctx.Err(); err != nil {
			return result, err
		}
		to, timed := min(from+p.stepsPerChunk, p.steps), from >= p.fillingSteps
		if !timed {
			to = min(to, p.fillingSteps)
		}
		before := clock.Since(start)
		if before > timeLimit {
			return result, nil
		}
		if err := p.runSteps(from, to); err != nil {
			return result, fmt.Errorf("pilot: %w", err)
		}
		if timed {
			result.elapsed += clock.Since(start) - before
			result.operations += p.addToChecksums(from, to)
		}
		from = to
	}
	result.checksum, result.complete = checksum.Lanes(p.sums), true
	return result, nil
}

// runSteps does the steps in the range [from, to). It skips any call of the queue
// in which no lane would be active.
func (p *replayer) runSteps(from, to int) error {
	width := p.fit.Lanes
	for step := from; step < to; step++ {
		if p.loadMask(p.inserts, step) {
			// Unlike times, ids has no row for each step: a lane's id is step+lane.
			if err := p.queue.Insert(p.active, p.times[step*width:][:width], p.ids[step:][:width]); err != nil {
				return err
			}
		}
		if at := (step - from) * width; p.loadMask(p.deletes, step) {
			found := p.active // an output, which is not needed and so may overwrite the input
			p.queue.DeleteMin(p.active, found, p.deletedTimes[at:][:width], p.deletedIDs[at:][:width])
		}
	}
	return nil
}

// loadMask sets p.active to a step's mask, and reports whether any lane is active. masks is the
// trace's inserts or deletes.
func (p *replayer) loadMask(masks []uint64, step int) bool {
	words, union := bitset.Set(p.active).Words(), uint64(0)
	for i, word := range masks[step*len(words):][:len(words)] {
		words[i], union = word, union|word
	}
	return union != 0
}

// addToChecksums adds the events that a chunk of steps has deleted to the lanes' checksums, and
// returns the number of the chunk's insertions and deletions.
func (p *replayer) addToChecksums(from, to int) (operations int) {
	for step := from; step < to; step++ {
		p.loadMask(p.inserts, step)
		operations += p.active.Count()
		p.loadMask(p.deletes, step)
		for lane := range p.active.Active() {
			at := (step-from)*p.fit.Lanes + lane
			p.sums[lane] = checksum.Event(p.sums[lane], p.deletedTimes[at], p.deletedIDs[at])
			operations++
		}
	}
	return operations
}
