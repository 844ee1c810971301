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

// Replay empties q, fills it, and does the trace's operations on it. It returns a
// checksum of every time and id deleted, which is the same for every queue and machine.
// It fails unless q has the trace's lanes, if q cannot grow, or with the context's error.
func (t *Trace) Replay(ctx context.Context, q unified.Queue) (uint64, error) {
	if q.Lanes() != t.fit.Lanes {
		return 0, fmt.Errorf("pilot: the queue has %d lanes; use one of %d, as the trace has", q.Lanes(), t.fit.Lanes)
	}
	result, err := t.newPlayer(q).play(ctx, forever)
	return result.checksum, err
}

const (
	// stretchSlots is the steps times the lanes between two readings of the clock. Those
	// then cost little, and what a stretch deletes stays in the first-level cache.
	stretchSlots = 1024

	forever time.Duration = 1<<63 - 1
)

// A player replays a trace on a queue. It keeps what a stretch of steps deletes, and
// folds that into the checksum while the clock is stopped.
type player struct {
	*Trace
	queue   unified.Queue
	active  lanes.Mask
	stretch int // steps

	deletedTimes []float64 // by step of the stretch, and then by lane
	deletedIDs   []uint32
	sums         []uint64
}

func (t *Trace) newPlayer(q unified.Queue) *player {
	width := t.fit.Lanes
	stretch := max(stretchSlots/width, 4)
	return &player{
		Trace: t, queue: q, active: lanes.NewMask(width), stretch: stretch,
		deletedTimes: make([]float64, stretch*width), deletedIDs: make([]uint32, stretch*width), sums: make([]uint64, width),
	}
}

// A pass is one replay, or as much as was done of it.
type pass struct {
	operations int           // after the filling
	elapsed    time.Duration // in those
	complete   bool
	checksum   uint64 // if it is complete
}

// play replays the trace, unless that takes longer than its patience.
func (p *player) play(ctx context.Context, patience time.Duration) (result pass, _ error) {
	p.active.SetAll()
	p.queue.Reset(p.active)
	clear(p.sums)
	for from, start := 0, clock.Now(); from < p.steps; {
		if err := ctx.Err(); err != nil {
			return result, err
		}
		to, timed := min(from+p.stretch, p.steps), from >= p.filling
		if !timed {
			to = min(to, p.filling)
		}
		before := clock.Since(start)
		if before > patience {
			return result, nil
		}
		if err := p.run(from, to); err != nil {
			return result, fmt.Errorf("pilot: %w", err)
		}
		if timed {
			result.elapsed += clock.Since(start) - before
			result.operations += p.fold(from, to)
		}
		from = to
	}
	result.checksum, result.complete = checksum.Lanes(p.sums), true
	return result, nil
}

// run does a stretch. It makes no call for which no lane is active.
func (p *player) run(from, to int) error {
	width := p.fit.Lanes
	for step := from; step < to; step++ {
		if p.activate(p.inserts, step) {
			if err := p.queue.Insert(p.active, p.times[step*width:][:width], p.ids[step:][:width]); err != nil {
				return err
			}
		}
		if at := (step - from) * width; p.activate(p.deletes, step) {
			p.queue.DeleteMin(p.active, p.active, p.deletedTimes[at:][:width], p.deletedIDs[at:][:width])
		}
	}
	return nil
}

// activate loads the mask of a step, and reports whether it has any lane.
func (p *player) activate(masks []uint64, step int) bool {
	words, some := bitset.Set(p.active).Words(), uint64(0)
	for i, word := range masks[step*len(words):][:len(words)] {
		words[i], some = word, some|word
	}
	return some != 0
}

// fold adds a stretch's deletions to the lanes' sums, and counts all its operations.
func (p *player) fold(from, to int) (operations int) {
	for step := from; step < to; step++ {
		p.activate(p.inserts, step)
		operations += p.active.Count()
		p.activate(p.deletes, step)
		for lane := range p.active.Active() {
			at := (step-from)*p.fit.Lanes + lane
			p.sums[lane] = checksum.Event(p.sums[lane], p.deletedTimes[at], p.deletedIDs[at])
			operations++
		}
	}
	return operations
}
