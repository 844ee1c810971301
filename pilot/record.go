package pilot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/internal/layout"
	"github.com/lockstep/lockstep/internal/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim"
)

// longestWarmup bounds the events of a warm-up, in multiples of those to record.
const longestWarmup = 4

// Record runs replication i for lane i, as ordinary Go on the caller's goroutine.
//
// A lane's trace begins at the end of the warm-up, or after four times Events if that
// comes first. The events that are pending then are its filling, which is neither timed
// nor fitted. A replication that ends within its warm-up is recorded from its start.
//
// Record fails if a replication does, with a [*sim.Error], if none runs an event, if the
// trace does not fit in memory, or with the context's error.
func (p *Pilot) Record(ctx context.Context) (*Trace, error) {
	events := p.events()
	if events < 1 || events > MaxEvents {
		return nil, fmt.Errorf("pilot: Events is %d; use 1 to %d, or 0 for %d", events, MaxEvents, DefaultEvents)
	}
	// The first lane brings up whatever is wrong with the options, such as their Width.
	width := max(cmp.Or(p.options.Width, layout.Row), 1)
	var tapes []tape
	for lane := range width {
		progress(p.Progress).tell("recording", float64(lane)/float64(width))
		operations := p.operations(ctx, p.options, lane)
		t, err := record(operations, p.options.Warmup, events)
		if err == nil && t.events == 0 && p.options.Warmup > 0 {
			t, err = record(operations, 0, events)
		}
		if err != nil {
			return nil, err
		}
		tapes = append(tapes, t)
		// The lanes to come will be much like this one, and the trace is a copy of all.
		if err := mem.Check(8 * uint64(len(t.filling)+cap(t.operations)) * uint64(2*width-len(tapes))); err != nil {
			return nil, tooLarge(err)
		}
	}
	if !slices.ContainsFunc(tapes, func(t tape) bool { return t.events > 0 }) {
		return nil, errors.New("pilot: no replication runs an event, so there is nothing to time; schedule one before the horizon")
	}
	return newTrace(ctx, tapes)
}

// deletion stands in a tape for a delete-min. No event has a negative time.
const deletion = -1

// A tape is the recording of one lane.
type tape struct {
	filling    []float64 // the times that are in the queue when it begins, oldest first
	operations []float64 // each is the time to insert, or deletion
	events     int       // that have run in it

	mostLive int     // pending events that were not cancelled, from time 0 on
	cut      bool    // the replication had not ended
	clock    float64 // if it is cut, the time of the event that was next
}

func record(operations iter.Seq2[sim.Operation, error], warmup float64, events int) (tape, error) {
	r, err := newRecorder()
	if err != nil {
		return tape{}, err
	}
	skipped := 0
	for op, err := range operations {
		if err != nil {
			return tape{}, err
		}
		switch {
		case op.Action != sim.Ran:
		case r.events == events:
			r.cut, r.clock = true, op.Time
			return r.tape, nil
		case r.events > 0:
			r.events++
		case op.Time < warmup && skipped < longestWarmup*events:
			skipped++
		default:
			r.begin()
			r.events++
		}
		if err := r.note(op); err != nil {
			return tape{}, err
		}
	}
	if r.events == 0 {
		r.begin()
	}
	return r.tape, nil
}

// A recorder turns a model's operations into those of a queue that cannot cancel. A
// cancelled event stays in that queue, and is deleted when its time comes.
type recorder struct {
	tape
	live       int
	now        float64 // the time of the last deletion
	deletedNow int     // how many have had that time

	cancelled *heap.Heap // of one lane, which the rest are for
	all       lanes.Mask
	time      []float64
	id        []uint32
}

func newRecorder() (r *recorder, err error) {
	r = &recorder{all: lanes.All(1), time: make([]float64, 1), id: make([]uint32, 1)}
	r.cancelled, err = heap.New(1, 1)
	return r, err
}

func (r *recorder) note(op sim.Operation) error {
	switch op.Action {
	case sim.Scheduled:
		r.live++
		r.mostLive = max(r.mostLive, r.live)
		return r.add(op.Time)
	case sim.Cancelled:
		r.live--
		r.time[0] = op.Time
		if err := r.cancelled.Insert(r.all, r.time, r.id); err != nil {
			return tooLarge(err)
		}
		return nil
	}
	r.live--
	for r.cancelled.Len(0) > 0 && r.cancelled.Min(r.all, r.all, r.time, r.id) && r.time[0] <= op.Time {
		r.cancelled.DeleteMin(r.all, r.all, r.time, r.id)
		if err := r.delete(r.time[0]); err != nil {
			return err
		}
	}
	return r.delete(op.Time)
}

func (r *recorder) delete(time float64) error {
	if time > r.now {
		r.now, r.deletedNow = time, 0
	}
	r.deletedNow++
	return r.add(deletion)
}

func (r *recorder) add(operation float64) error {
	if n := len(r.operations); n == cap(r.operations) {
		if err := mem.Check(2 * 8 * uint64(n)); err != nil {
			return tooLarge(err)
		}
	}
	r.operations = append(r.operations, operation)
	return nil
}

func tooLarge(cause error) error {
	return fmt.Errorf("pilot: the trace does not fit: %w; record fewer events, or fewer lanes", cause)
}

// begin replaces the operations so far by the filling that they leave. The deletions
// have taken all events before the clock, and the oldest of those at it.
func (r *recorder) begin() {
	times := slices.DeleteFunc(r.operations, func(op float64) bool { return op == deletion || op < r.now })
	gone := r.deletedNow
	for _, time := range times {
		if time == r.now && gone > 0 {
			gone--
		} else {
			r.filling = append(r.filling, time)
		}
	}
	r.operations = nil
}
