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

// A Trial is the measured speed of the model itself with one queue.
type Trial struct {
	Queue      string
	Path       sim.Path // the path that ran; if the options ask for [sim.Faster], the faster of Lanes and Scalar
	NsPerEvent float64
}

// maxReplicationsPerLane limits how many short replications a lane runs in a trial.
const maxReplicationsPerLane = 64

// trialOptions returns the options of a run that is about as long as the recording t.
func (p *Pilot) trialOptions(t *Trace) sim.Options {
	o := p.options
	o.Replications = t.fit.Lanes
	if math.IsInf(t.endTime, 1) {
		// The replications were recorded to their ends, so they are short. Run several in each lane,
		// or setting up would take most of the time.
		o.Replications *= min(max(p.events()/max(t.fit.Events/t.fit.Lanes, 1), 1), maxReplicationsPerLane)
	} else {
		o.Horizon = t.endTime
		if o.Warmup >= o.Horizon {
			o.Warmup = 0
		}
	}
	if o.Antithetic {
		o.Replications += o.Replications % 2
	}
	return o
}

// canRunTrial reports whether a trial would run at least a quarter as many events as were
// recorded. It would not if the recording ended within a long burst of events at one time, since
// a run with that time as its horizon stops before the burst.
func (p *Pilot) canRunTrial(ctx context.Context, t *Trace) (bool, error) {
	if t.endTime == 0 { // a run would take a Horizon of 0 to mean none
		return false, nil
	}
	o := p.trialOptions(t)
	o.Path = sim.Scalar
	result, err := p.run(ctx, o)
	return err == nil && 4*result.Events >= int64(t.fit.Events), err
}

// A trialRunner times a model with several queues, and checks that all give the same results.
type trialRunner struct {
	*Pilot
	runOptions sim.Options
	// firstResult holds the result that later runs must match. There is one for each path,
	// because the paths' results differ where Go compiles a model's own arithmetic to fused multiply-adds.
	firstResult map[sim.Path]*sim.Result
}

// runTrials returns a trial of auto, and then one of each of the queues. If a queue would be
// recommended, it times that queue and auto a second time.
func (p *Pilot) runTrials(ctx context.Context, t *Trace, queues []string) (trials []Trial, _ error) {
	runner := trialRunner{p, p.trialOptions(t), map[sim.Path]*sim.Result{}}
	paths := []sim.Path{runner.runOptions.Path}
	// Faster switches between vectors and the pure-Go form as it runs, which would distort the timing.
	// No Path selects the pure-Go form, so Scalar, which runs the model's source, stands in for it.
	if paths[0] == sim.Faster {
		paths = []sim.Path{sim.Lanes, sim.Scalar}
	}
	var all []*Trial
	for _, queue := range slices.Concat([]string{calendar.Auto}, queues) {
		for _, path := range paths {
			all = append(all, &Trial{queue, path, math.Inf(1)})
		}
	}
	if err := runner.timeTrials(ctx, "trials", all...); err != nil {
		return nil, err
	}
	for ofQueue := range slices.Chunk(all, len(paths)) {
		trials = append(trials, *slices.MinFunc(ofQueue, func(a, b *Trial) int { return byNsPerEvent(*a, *b) }))
	}
	if best := chooseTrial(trials); best > 0 { // auto may only have been unlucky, so both get more turns
		return trials, runner.timeTrials(ctx, "final trial", &trials[0], &trials[best])
	}
	return trials, nil
}

// timeTrials times the trials with a [roundRobin]. It sets each one's NsPerEvent to the lowest of
// its new times and its previous value.
func (r trialRunner) timeTrials(ctx context.Context, stage string, trials ...*Trial) error {
	lowest := make([]clock.Lowest, len(trials))
	for i, t := range trials {
		lowest[i].Record(t.NsPerEvent)
	}
	err := roundRobin{
		stage: stage, progress: r.Progress, dropFactor: 1.25,
		turn: func(i, _ int) (float64, error) { return r.timeTrial(ctx, trials[i]) },
	}.run(lowest)
	for i, t := range trials {
		t.NsPerEvent = lowest[i].Value()
	}
	return err
}

// timeTrial times t once. It returns the nanoseconds for an event, and sets t.Path to
// the path that the run has really taken.
func (r trialRunner) timeTrial(ctx context.Context, t *Trial) (float64, error) {
	o := r.runOptions
	o.Queue, o.Path = t.Queue, t.Path
	result, ns, err := r.timeModel(ctx, o)
	if err != nil {
		return 0, err
	}
	t.Path = result.Path
	if r.firstResult[t.Path] == nil {
		r.firstResult[t.Path] = result
	}
	if !sameBits(result, r.firstResult[t.Path]) {
		return 0, fmt.Errorf("pilot: %w between a run with auto and one with %s; "+
			"make sure that the model depends on nothing but its fields and streams", ErrMismatch, t.Queue)
	}
	return ns, nil
}

func byNsPerEvent(a, b Trial) int { return cmp.Compare(a.NsPerEvent, b.NsPerEvent) }

// timeModel runs the model repeatedly for at least minTurnTime. It returns the last run's
// result, and the nanoseconds for an event.
func (p *Pilot) timeModel(ctx context.Context, o sim.Options) (result *sim.Result, ns float64, err error) {
	start, events := clock.Now(), int64(0)
	for result == nil || clock.Since(start) < minTurnTime {
		if result, err = p.run(ctx, o); err != nil {
			return nil, 0, err
		}
		events += result.Events
	}
	return result, float64(clock.Since(start)) / float64(max(events, 1)), nil
}

// sameBits reports whether two results have the same number of events and bit-identical metrics.
// All NaNs count as equal.
func sameBits(a, b *sim.Result) bool {
	same := func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	}
	return a.Events == b.Events && slices.EqualFunc(a.Metrics, b.Metrics, func(x, y sim.Metric) bool {
		return slices.EqualFunc(x.Values, y.Values, same)
	})
}
