package pilot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/mem"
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
	if p.operations == nil {
		return nil, errors.New("pilot: the Pilot has no model; make it with New or NewNetwork")
	}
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
