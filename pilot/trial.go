package pilot

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/sim"
)

// A Trial is the time of the model itself with one queue.
type Trial struct {
	Queue      string
	Path       sim.Path // with [sim.Faster], the better of the two
	NsPerEvent float64
}

// mostBatches bounds how many short replications a lane runs in a trial.
const mostBatches = 64

// trialOptions returns those of a run that is about as long as the recording.
func (p *Pilot) trialOptions(t *Trace) sim.Options {
	o := p.options
	o.Replications = t.fit.Lanes
	if math.IsInf(t.horizon, 1) { // with so few events, setting up would take most of the time
		o.Replications *= min(max(p.events()/max(t.fit.Events/t.fit.Lanes, 1), 1), mostBatches)
	} else if o.Horizon = t.horizon; o.Warmup >= o.Horizon {
		o.Warmup = 0
	}
	if o.Antithetic {
		o.Replications += o.Replications % 2
	}
	return o
}

// hasTrial reports whether a trial would run a fair part of what was recorded. It does not
// if the recording has ended within a long burst, since a run stops before that instant.
func (p *Pilot) hasTrial(ctx context.Context, t *Trace) (bool, error) {
	if t.horizon == 0 { // to a run, that means no horizon
		return false, nil
	}
	o := p.trialOptions(t)
	o.Path = sim.Scalar
	result, err := p.run(ctx, o)
	return err == nil && 4*result.Events >= int64(t.fit.Events), err
}

// A track times a model with several queues, and checks that all give the same results.
type track struct {
	*Pilot
	short sim.Options
	first map[sim.Path]*sim.Result // the paths differ where Go fuses a model's own arithmetic
}

// try returns a trial of auto, and then one of each queue.
func (p *Pilot) try(ctx context.Context, t *Trace, queues []string) (trials []Trial, _ error) {
	k := track{p, p.trialOptions(t), map[sim.Path]*sim.Result{}}
	paths := []sim.Path{k.short.Path}
	if paths[0] == sim.Faster { // whose own trials would be timed too
		paths = []sim.Path{sim.Lanes, sim.Scalar}
	}
	var all []*Trial
	for _, queue := range slices.Concat([]string{calendar.Auto}, queues) {
		for _, path := range paths {
			all = append(all, &Trial{queue, path, math.Inf(1)})
		}
	}
	if err := k.race(ctx, "trials", all...); err != nil {
		return nil, err
	}
	for ofQueue := range slices.Chunk(all, len(paths)) {
		trials = append(trials, *slices.MinFunc(ofQueue, func(a, b *Trial) int { return byNsPerEvent(*a, *b) }))
	}
	if best := choose(trials); best > 0 { // the best of several may only have been lucky
		return trials, k.race(ctx, "final trial", &trials[0], &trials[best])
	}
	return trials, nil
}

// race lowers the times of some trials.
func (k track) race(ctx context.Context, stage string, trials ...*Trial) error {
	_, err := race{stage: stage, progress: k.Progress, contenders: len(trials), reach: 1.25, turn: func(i, _ int) (float64, error) {
		t, o := trials[i], k.short
		o.Queue, o.Path = t.Queue, t.Path
		result, ns, err := k.time(ctx, o)
		if err != nil {
			return 0, err
		}
		if t.Path, t.NsPerEvent = result.Path, min(t.NsPerEvent, ns); k.first[t.Path] == nil {
			k.first[t.Path] = result
		}
		if !sameBits(result, k.first[t.Path]) {
			return 0, fmt.Errorf("pilot: %w between a run with auto and one with %s; "+
				"see that the model depends on nothing but its fields and streams", ErrMismatch, t.Queue)
		}
		return t.NsPerEvent, nil
	}}.run()
	return err
}

func byNsPerEvent(a, b Trial) int { return cmp.Compare(a.NsPerEvent, b.NsPerEvent) }

// time runs the model, and returns the nanoseconds for an event.
func (p *Pilot) time(ctx context.Context, o sim.Options) (result *sim.Result, ns float64, err error) {
	start, events := clock.Now(), int64(0)
	for result == nil || clock.Since(start) < leastTurn {
		if result, err = p.run(ctx, o); err != nil {
			return nil, 0, err
		}
		events += result.Events
	}
	return result, float64(clock.Since(start)) / float64(max(events, 1)), nil
}

func sameBits(a, b *sim.Result) bool {
	same := func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	}
	return a.Events == b.Events && slices.EqualFunc(a.Metrics, b.Metrics, func(x, y sim.Metric) bool {
		return slices.EqualFunc(x.Values, y.Values, same)
	})
}
