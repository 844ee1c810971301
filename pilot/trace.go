package pilot

import (
	"context"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// A Trace is the insertions and deletions of one replication in each lane. It does not
// change, so goroutines may share it.
//
// It is laid out in steps, in each of which every lane does its next operation. The
// first steps fill the queue.
type Trace struct {
	fit            Fit
	filling, steps int // the second includes the first

	times            []float64 // by step, and then by lane
	ids              []uint32  // each is its own index: an event's id is its step plus its lane
	inserts, deletes []uint64  // by step, the words of a mask

	// horizon is a time before which no lane has an event that is not recorded, or +Inf.
	horizon float64
}

func newTrace(ctx context.Context, tapes []tape) (*Trace, error) {
	t := &Trace{fit: fit(tapes), horizon: math.Inf(1)}
	for _, lane := range tapes {
		t.filling, t.steps = max(t.filling, len(lane.filling)), max(t.steps, len(lane.operations))
		if lane.cut {
			t.horizon = min(t.horizon, lane.clock)
		}
	}
	t.steps += t.filling
	width, words := len(tapes), bitset.WordsFor(len(tapes))
	if err := mem.Check(uint64(t.steps) * uint64(8*width+16*words+4)); err != nil {
		return nil, tooLarge(err)
	}
	t.times, t.ids = make([]float64, t.steps*width), make([]uint32, t.steps+width)
	t.inserts, t.deletes = make([]uint64, t.steps*words), make([]uint64, t.steps*words)
	for i := range t.ids {
		t.ids[i] = uint32(i)
	}
	for i, lane := range tapes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t.lay(i, 0, lane.filling)
		t.lay(i, t.filling, lane.operations)
	}
	return t, nil
}

// lay gives a lane its operations from a step on.
func (t *Trace) lay(lane, first int, operations []float64) {
	words := bitset.WordsFor(t.fit.Lanes)
	for i, op := range operations {
		step, masks := first+i, t.deletes
		if op != deletion {
			t.times[step*t.fit.Lanes+lane], masks = op, t.inserts
		}
		masks[step*words+lane/layout.Tile] |= 1 << (lane % layout.Tile)
	}
}

// Fit returns the trace's sizes, and the Markov hold model that mimics it.
func (t *Trace) Fit() Fit { return t.fit }
