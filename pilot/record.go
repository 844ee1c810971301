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

// maxWarmupFactor limits the events that a recording skips for the warm-up, as a multiple of the
// events to record.
const maxWarmupFactor = 4

// Record runs the model and returns the trace of its event list. Lane i is replication i, run as
// ordinary Go on the caller's goroutine.
//
// A lane's trace begins at the end of the warm-up, or after 4 × [Pilot.Events] events if that
// comes first. The events that are pending then are the lane's filling: a replay inserts them
// first, and they are neither timed nor counted in the [Fit]. A replication that ends within its
// warm-up is recorded from its start.
//
// Record fails with a [*sim.Error] if a replication fails. It also fails if no replication runs
// an event, if the trace does not fit in memory, or with the context's error.
func (p *Pilot) Record(ctx context.Context) (*Trace, error) {
	if p.operations == nil {
		return nil, errors.New("pilot: the Pilot has no model; make it with New or NewNetwork")
	}
	events := p.events()
	if events < 1 || events > MaxEvents {
		return nil, fmt.Errorf("pilot: Events is %d; use 1 to %d, or 0 for %d", events, MaxEvents, DefaultEvents)
	}
	// At least one lane is recorded, so that sim reports an invalid option, even a negative Width.
	width := max(cmp.Or(p.options.Width, layout.Row), 1)
	var recordings []laneRecording
	for lane := range width {
		progressFunc(p.Progress).report("recording", float64(lane)/float64(width))
		operations := p.operations(ctx, p.options, lane)
		recording, err := recordLane(operations, p.options.Warmup, events)
		if err == nil && recording.events == 0 && p.options.Warmup > 0 {
			recording, err = recordLane(operations, 0, events) // runs the replication again
		}
		if err != nil {
			return nil, err
		}
		recordings = append(recordings, recording)
		// Check early that there is room for the remaining lanes, assuming that they are like
		// this one, and for the trace, which is a copy of all lanes.
		if err := mem.Check(8 * uint64(len(recording.filling)+cap(recording.operations)) * uint64(2*width-len(recordings))); err != nil {
			return nil, tooLarge(err)
		}
	}
	if !slices.ContainsFunc(recordings, func(recording laneRecording) bool { return recording.events > 0 }) {
		return nil, errors.New("pilot: no replication runs an event, so there is nothing to time; schedule one before the horizon")
	}
	return newTrace(ctx, recordings)
}
