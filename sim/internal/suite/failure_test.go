package suite

import (
	"context"
	"errors"
	"io"
	"math"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

func TestAFaultEndsTheRun(t *testing.T) {
	const faulty = 5
	o := sim.Options{Replications: faulty, Horizon: 300, Limit: 256}
	if testing.Short() {
		o.Workers, o.Width = 1, faulty+3
	}
	clean := newRandomActions(3, 2)
	want := sim.Results{simtest.Run(t, clean, o)}
	o.Replications = 1 << 30

	for f, cause := range map[fault]string{
		negativeDelay:   "the delay is -1; use 0 or more",
		nanDelay:        "the delay is NaN",
		badParameter:    "Uniform's interval is 2 to",
		badIndex:        "index out of range [1073741824] with length 2",
		ownPanic:        "out of cheese",
		longLine:        "a line is past its limit of 256",
		longList:        "the event list is past its limit of 256",
		endlessSchedule: "one event schedules or cancels over 1024 others",
		zeroDelayLoop:   "over 1024 events in a row have not advanced the clock",
		emptyLine:       "the line is empty",
		badObservation:  "an observation is NaN",
		infiniteCounter: "a counter's amount is NaN",
		badID:           "id is -1",
		badRank:         "the rank is 32768",
	} {
		t.Run(cause, func(t *testing.T) {
			model := clean
			model.fault, model.faultyReplications, model.faultAt = f, [2]int{faulty + 2, faulty}, 3
			_, replayed := sim.Replay(t.Context(), model, o, faulty, io.Discard)
			wantError(t, replayed, "replication 5 failed at time ", cause, "sim.Replay(ctx, model, options, 5, os.Stdout)")
			check := func(t *testing.T, o sim.Options) {
				r, err := sim.Run(t.Context(), model, o)
				if failure, ok := errors.AsType[*sim.Error](err); !ok || failure.Time < model.faultAt || err.Error() != replayed.Error() {
					t.Fatalf("got the error %v, want %v", err, replayed)
				}
				simtest.Same(t, sim.Results{r}, want) // the fault has not harmed the other lanes
			}
			testkit.EachISA(t, func(t *testing.T) { check(t, withPath(sim.Lanes, o)) })
			check(t, withPath(sim.Scalar, o))
			switchAtRandom(t)
			check(t, o)
		})
	}
}

func TestAnErrorSaysWhereAndWhy(t *testing.T) {
	bad := newQueue(1, 0.5)
	bad.service = random.Weibull(-1, 1)
	_, err := sim.Compare(t.Context(), []sim.Scenario[queue]{{Name: "good", Model: newQueue(1, 0.5)}, {Name: "bad", Model: bad}}, sim.Options{Horizon: 9, Seed: 4})
	wantError(t, err, `replication 0 of scenario "bad" failed at time 0, in model_queue.go:`, "Weibull's shape is -1", "Seed = 4")

	_, err = sim.Run(t.Context(), queue{}, sim.Options{})
	wantError(t, err, "0 servers")
	_, err = sim.Run(t.Context(), ticks(2, func(*sim.Sim) { panic(io.EOF) }), sim.Options{})
	wantError(t, err, "at time 2, in failure_test.go:")
	if !errors.Is(err, io.EOF) {
		t.Errorf("%v does not wrap its cause", err)
	}
	_, err = sim.Run(t.Context(), ticks(2, func(s *sim.Sim) { s.ScheduleAt(1.5, 0, 0) }), sim.Options{})
	wantError(t, err, "at time 2", "the event's time is 1.5")
	_, err = sim.Run(t.Context(), script{start: func(m *script, _ *sim.Sim) { m.tally.Add(-1e200); m.tally.Add(1e200) }}, sim.Options{})
	wantError(t, err, "tally.sd has overflowed")
	_, err = sim.Run(t.Context(), ticks(2, func(*sim.Sim) { runtime.Goexit() }), sim.Options{})
	wantError(t, err, "replication 0 failed at time 2", "ended its goroutine")
}

func TestCancellingReturnsWhatFinished(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan struct{})
	defer close(release)
	var started atomic.Int64
	r, err := sim.Run(ctx, script{start: func(m *script, s *sim.Sim) {
		m.tally.Add(1)
		started.Add(1)
		if s.Replication() == 4 {
			cancel()
		}
		if s.Replication()%3 == 1 {
			<-release // Run must not wait for these
		}
	}}, sim.Options{Workers: 2})
	values := simtest.Metric(t, r, "tally").Values
	if !errors.Is(err, context.Canceled) || r.Replications != 3 || len(values) != 4 || r.Finished[1] || !math.IsNaN(values[1]) || values[3] != 1 {
		t.Errorf("got %v with %v, after %d had started", err, values, started.Load())
	}
	var csv strings.Builder
	testkit.Must(t, r.WriteCSV(&csv, sim.EachReplication))
	if strings.Count(csv.String(), "\n") != 4 {
		t.Errorf("want three rows, got\n%s", &csv)
	}
}

func TestCancellingEndsEndlessLanes(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, err := sim.Run(ctx, newQueue(1, 0.5), sim.Options{Progress: func(sim.Progress) { cancel() }})
	if !errors.Is(err, context.Canceled) || r.Replications != 0 || !r.Metrics[0].Missing() {
		t.Errorf("got %v with\n%v", err, r)
	}
	if _, err := sim.Replay(ctx, newQueue(1, 0.5), sim.Options{}, 0, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("Replay returned %v", err)
	}
}

func TestCancellingStopsAtTheNextEvent(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var events atomic.Int64
	returned := make(chan struct{})
	_, err := sim.Run(ctx, script{start: ticks(0, nil).start, handle: func(_ *script, s *sim.Sim, _ sim.Event) {
		s.Schedule(1, 0, 0)
		events.Add(1)
		cancel()
		<-returned
	}}, sim.Options{Workers: 1})
	close(returned)
	time.Sleep(20 * time.Millisecond)
	if !errors.Is(err, context.Canceled) || events.Load() != 1 {
		t.Errorf("got %v after %d events", err, events.Load())
	}
}

func TestRunawayListsDoNotAllGrowToTheLimit(t *testing.T) {
	skipIfShort(t)
	for _, f := range []fault{longList, endlessSchedule} {
		model := newRandomActions(3, 1)
		model.fault, model.faultyReplications = f, [2]int{everyReplication}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := sim.Run(t.Context(), model, sim.Options{Workers: 1, Width: 64, Replications: 64, Limit: 1 << 17, Path: sim.Lanes})
		runtime.ReadMemStats(&after)
		// All lanes at their limits would take over 600 MB.
		wantError(t, err, "replication 0 failed at time", "Options.Limit")
		if after.HeapSys > before.HeapSys+400<<20 {
			t.Errorf("the heap has grown by %d MB", (after.HeapSys-before.HeapSys)>>20)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]sim.Options{
		"Replications is -1":               {Replications: -1},
		"an even number":                   {Replications: 3, Antithetic: true},
		"Horizon is NaN":                   {Horizon: math.NaN()},
		"Horizon is -1":                    {Horizon: -1},
		"Warmup is 5":                      {Warmup: 5, Horizon: 5},
		"Confidence is 95":                 {Confidence: 95},
		"Relative is 5":                    {Precision: sim.Precision{Relative: 5}},
		"Absolute is NaN":                  {Precision: sim.Precision{Absolute: math.NaN()}},
		"AtLeast is 1":                     {Precision: sim.Precision{Absolute: 1, AtLeast: 1}},
		"with a Relative or an Absolute":   {Precision: sim.Precision{Metrics: []string{"desk.wait"}}},
		`no metric "wait"`:                 {Precision: sim.Precision{Absolute: 1, Metrics: []string{"wait"}}},
		"Limit is 1073741824":              {Limit: 1 << 30},
		"Workers is -2":                    {Workers: -2},
		"Width is 5000":                    {Width: 5000},
		"Queue is pile; use auto, ordered": {Queue: "pile"},
	} {
		_, err := sim.Run(t.Context(), newQueue(1, 0.5), o)
		wantError(t, err, want)
	}
	_, err := sim.Compare(t.Context(), []sim.Scenario[queue]{}, sim.Options{})
	wantError(t, err, "no scenario")
	_, err = sim.Compare(t.Context(), []sim.Scenario[queue]{{Name: "a"}, {Name: "a"}}, sim.Options{})
	wantError(t, err, `named "a"`)
	_, err = sim.Replay(t.Context(), queue{}, sim.Options{}, -1, nil)
	wantError(t, err, "use 0 or more")
}
