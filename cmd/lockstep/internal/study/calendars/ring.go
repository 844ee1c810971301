package calendars

import (
	"context"
	"fmt"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/examples/tokenring/ring"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/pilot"
	"github.com/lockstep/lockstep/sim"
)

// ringTest is the counterpart of Table V: the token ring's trace, and the Markov hold
// model that mimics it.
type ringTest struct{ trace, mimic *trial }

func planRing(ctx context.Context, b *bench) (ringTest, error) {
	// The token never rests, so the trace has its events long before the horizon.
	const warmup, horizon = 20_000, 1e9
	p := pilot.New(ring.New(), sim.Options{Warmup: warmup, Horizon: horizon, Seed: b.seed, Width: Paper.Lanes, Replications: Paper.Lanes})
	p.Events = Paper.RingEvents
	trace, err := p.Record(ctx)
	if err != nil {
		return ringTest{}, fmt.Errorf("token ring: %w", err)
	}
	// In the ring a burst of deletions follows each burst of insertions, so the chain of
	// bursts alternates. Their lengths give the operations the paper's positive correlation.
	mimic := hold.MarkovConfig{Chain: hold.StandardHold.Chain(), Size: Paper.MimicSize, Burst: Paper.Burst}
	return ringTest{b.add(replayTrial(ctx, trace)), b.addMarkov("bursts", mimic, Paper.MimicOperations)}, nil
}

// replayTrial times whole replays. Their filling is some hundred events, against the
// tens of thousands of operations after it.
func replayTrial(ctx context.Context, trace *pilot.Trace) trial {
	const rounds = 3
	fit := trace.Fit()
	return trial{subject: "token ring", time: func(queue string, lanes int) (timing, error) {
		q, err := calendar.New(queue, lanes, fit.MaxSize)
		if err != nil {
			return timing{}, err
		}
		return fastest(rounds, func() (timing, error) {
			start := clock.Now()
			sum, err := trace.Replay(ctx, q)
			return timing{ns: nsSince(start, int64(fit.Operations)), checksum: sum}, err
		})
	}}
}
