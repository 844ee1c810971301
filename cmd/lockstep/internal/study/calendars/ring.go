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

// A ringTest holds the two trials behind the [Ranking]: the replay of the token ring's trace,
// and the Markov hold model that mimics that trace.
type ringTest struct{ trace, markov *trial }

// planRing records the token ring's trace, and adds the two trials to set.
func planRing(ctx context.Context, set *trialSet) (ringTest, error) {
	// The token never stops moving, so the recording is complete long before the horizon.
	const warmup, horizon = 20_000, 1e9
	p := pilot.New(ring.New(), sim.Options{Warmup: warmup, Horizon: horizon, Seed: set.seed, Width: Paper.Lanes, Replications: Paper.Lanes})
	p.Events = Paper.RingEvents
	trace, err := p.Record(ctx)
	if err != nil {
		return ringTest{}, fmt.Errorf("token ring: %w", err)
	}
	// In the ring a burst of deletions follows each burst of insertions, so the mimic uses the
	// chain of the standard hold, which alternates. The bursts' lengths give the operations
	// the paper's positive correlation.
	mimic := hold.MarkovConfig{Chain: hold.StandardHold.Chain(), Size: Paper.MimicSize, Burst: Paper.Burst, Seed: set.seed}
	return ringTest{set.add(replayTrial(ctx, trace)), set.add(markovTrial("bursts", mimic, Paper.MimicOperations))}, nil
}

// replayTrial returns a trial that times whole replays of the trace. Unlike the times in the pilot's
// ranking, these include computing the checksum and inserting the initial events. Those are only a few hundred, against tens
// of thousands of operations after it.
func replayTrial(ctx context.Context, trace *pilot.Trace) trial {
	const repeats = 3
	fit := trace.Fit()
	return trial{label: "token ring", run: func(r *queueResult) error {
		q, err := calendar.New(r.queue, r.lanes, fit.MaxSize)
		if err != nil {
			return err
		}
		for range repeats {
			start := clock.Now()
			if r.checksum, err = trace.Replay(ctx, q); err != nil {
				return err
			}
			r.nsPerOp[0].Record(clock.NsPerOperation(start, int64(fit.Operations)))
		}
		return nil
	}}
}
