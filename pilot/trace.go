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
// It is laid out in steps, in each of which every lane does its next operation, if it has
// one. The first steps fill the queue, and a lane with a shorter filling waits for the others.
type Trace struct {
	fit          Fit
	fillingSteps int
	steps        int // including fillingSteps

	times            []float64 // by step, and then by lane
	ids              []uint32  // ids[i] is i, so that ids[step:] gives each lane the id step+lane
	inserts, deletes []uint64  // for each step, the words of a bit mask of the lanes that insert, or delete

	// endTime is the time of the earliest event, in any lane, that is not recorded. It is +Inf
	// if every replication is recorded to its end.
	endTime float64
}

// newTrace lays the lanes' recordings out in steps.
func newTrace(ctx context.Context, recordings []laneRecording) (*Trace, error) {
	t := &Trace{fit: fit(recordings), endTime: math.Inf(1)}
	for _, lane := range recordings {
		t.fillingSteps, t.steps = max(t.fillingSteps, len(lane.filling)), max(t.steps, len(lane.operations))
		if lane.truncated {
			t.endTime = min(t.endTime, lane.nextTime)
		}
	}
	t.steps += t.fillingSteps
	width, words := len(recordings), bitset.WordsFor(len(recordings))
	if err := mem.Check(uint64(t.steps) * uint64(8*width+16*words+4)); err != nil {
		return nil, tooLarge(err)
	}
	t.times, t.ids = make([]float64, t.steps*width), make([]uint32, t.steps+width)
	t.inserts, t.deletes = make([]uint64, t.steps*words), make([]uint64, t.steps*words)
	for i := range t.ids {
		t.ids[i] = uint32(i)
	}
	for i, lane := range recordings {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t.setOperations(i, 0, lane.filling)
		t.setOperations(i, t.fillingSteps, lane.operations)
	}
	return t, nil
}

// setOperations stores one lane's operations in consecutive steps, starting at firstStep. Each
// operation is a time to insert, or the constant deletion. A word of a mask covers layout.Tile lanes.
func (t *Trace) setOperations(lane, firstStep int, operations []float64) {
	words := bitset.WordsFor(t.fit.Lanes)
	for i, op := range operations {
		step, masks := firstStep+i, t.deletes
		if op != deletion {
			t.times[step*t.fit.Lanes+lane], masks = op, t.inserts
		}
		masks[step*words+lane/layout.Tile] |= 1 << (lane % layout.Tile)
	}
}

// Fit returns the trace's sizes, and the Markov hold model that mimics it.
func (t *Trace) Fit() Fit { return t.fit }
