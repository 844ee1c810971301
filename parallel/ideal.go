package parallel

import (
	"context"
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
)

var errUnrepeatable = errors.New("the replay differs from the recorded run; build must make the same model anew at each call, and processes must share nothing that changes")

// runIdeal implements [Ideal]. It runs the model under [EventList] to record the order of each
// process's events, and then builds the model again and replays it on the workers.
func runIdeal[M any](ctx context.Context, build func(*Model[M]), o Options) (Result, error) {
	serial := o
	serial.Protocol = EventList
	recorder, err := newRun(ctx, build, serial)
	if err != nil {
		return Result{}, err
	}
	recorder.recording = true
	recorded, err := recorder.execute()
	if err != nil {
		return Result{}, err
	}

	r, err := newRun(ctx, build, o)
	if err != nil {
		return Result{}, err
	}
	if len(r.ports) != len(recorder.ports) {
		return Result{}, errUnrepeatable
	}
	for id, p := range r.ports {
		p.recordedRanks = recorder.ports[id].recordedRanks
	}
	result, err := r.execute()
	if err == nil && result.Checksum != recorded.Checksum {
		return Result{}, errUnrepeatable
	}
	return result, err
}

// record appends the rank of key k, which identifies the event, to p's record. Whenever the number
// of events in all records has doubled, it fails the run unless there is enough memory for that
// number to double again.
func (r *run[M]) record(p *Port[M], k key) {
	p.recordedRanks = bulk.Append(p.recordedRanks, k.Rank())
	if n := uint64(r.serial.handled()); n >= 1<<20 && n&(n-1) == 0 {
		if err := mem.Check(2 * 8 * n); err != nil {
			r.fail(fmt.Errorf("the ideal protocol cannot record more than %d events: %w; use a shorter horizon", n, err))
		}
	}
}

// expects reports whether the event with key k is the next in the process's record.
func (p *Port[M]) expects(k key) bool {
	return len(p.recordedRanks) > 0 && p.recordedRanks[0] == k.Rank()
}
