package parallel

import (
	"context"
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
)

var errUnrepeatable = errors.New("the replay differs from the recorded run; build must make the same model anew at each call, and processes must share nothing that changes")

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
		p.script = recorder.ports[id].script
	}
	result, err := r.execute()
	if err == nil && result.Checksum != recorded.Checksum {
		return Result{}, errUnrepeatable
	}
	return result, err
}

// record adds an event to its process's script. Whenever the record has doubled, it
// makes sure that there is room for that to happen again.
func (r *run[M]) record(p *Port[M], k key) {
	p.script = bulk.Append(p.script, k.Rank())
	if n := uint64(r.serial.handled()); n >= 1<<20 && n&(n-1) == 0 {
		if err := mem.Check(2 * 8 * n); err != nil {
			r.fail(fmt.Errorf("the ideal protocol cannot record more than %d events: %w; use a shorter horizon", n, err))
		}
	}
}

// expects reports whether an event is the process's next in the record.
func (p *Port[M]) expects(k key) bool { return len(p.script) > 0 && p.script[0] == k.Rank() }
