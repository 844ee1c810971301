package pilot

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestAQueueMustBeatAutoClearly(t *testing.T) {
	for ns, want := range map[float64]int{120: 0, 100: 0, 95.5: 0, 94.5: 2} {
		if got := chooseTrial([]Trial{{"auto", sim.Lanes, 100}, {"heap", sim.Lanes, 97}, {"splay", sim.Lanes, ns}}); got != want {
			t.Errorf("at %v ns against 100: chose trial %d, want %d", ns, got, want)
		}
	}
}

func TestTheBestQueuesAreTried(t *testing.T) {
	out := filepath.Join(t.TempDir(), "a.lsr")
	p := newTestPilot(holdModel(33), sim.Options{
		Width: 3, Antithetic: true, Warmup: 1e6, Path: sim.Faster, Out: out, Shard: sim.Shard{Index: 1, Count: 2},
		Precision: sim.Precision{Relative: 1e-9}, Progress: func(sim.Progress) { t.Error("the run's progress is reported") },
	}, 20)
	r, err := p.Run(t.Context())
	testkit.Must(t, err)
	if len(r.Trials) != 1+queuesToTry || r.Trials[0].Queue != calendar.Auto || r.Queue != r.Trials[chooseTrial(r.Trials)].Queue {
		t.Fatalf("got %+v", r)
	}
	for i, trial := range r.Trials[1:] {
		if trial.Queue != r.Ranking[i].Queue || trial.Path != sim.Scalar || !(trial.NsPerEvent > 0) {
			t.Errorf("trial %d is %+v, after the ranking %+v", i+1, trial, r.Ranking)
		}
	}
	if _, err := os.Stat(out); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the run's result file: %v", err)
	}
}

func TestATrialIsAboutAsLongAsTheRecording(t *testing.T) {
	steady := scriptedModel{size: 1, handle: func(_ *scriptedModel, s *sim.Sim, _ sim.Event) { s.Schedule(float64(1+s.Replication()), 0, 0) }}
	for _, c := range []struct{ given, want sim.Options }{
		{sim.Options{}, sim.Options{Replications: 2, Horizon: 101}},
		{sim.Options{Warmup: 11}, sim.Options{Replications: 2, Warmup: 11, Horizon: 111}},
		{sim.Options{Warmup: 1e6}, sim.Options{Replications: 2, Horizon: 501}},
		{sim.Options{Horizon: 14}, sim.Options{Replications: 20, Horizon: 14}},
	} {
		c.given.Width = 2
		got := newTestPilot(steady, c.given, 100).trialOptions(recorded(t, steady, c.given, 100))
		if got.Replications != c.want.Replications || got.Warmup != c.want.Warmup || got.Horizon != c.want.Horizon || got.Workers != 1 {
			t.Errorf("%+v: got %+v, want %+v", c.given, got, c.want)
		}
	}
}

func TestDifferentResultsAreAnError(t *testing.T) {
	calls := 0.0
	p := newTestPilot(scriptedModel{size: 40, handle: func(m *scriptedModel, _ *sim.Sim, _ sim.Event) {
		calls++
		m.tally.Add(calls)
	}}, sim.Options{Width: 1}, 40)
	trace, err := p.Record(t.Context())
	testkit.Must(t, err)
	_, err = p.runTrials(t.Context(), trace, []string{"skew"})
	wantError(t, err, "the results differ between a run with auto and one with skew")
}

func TestNoAdviceFromATrialThatMissesTheBurst(t *testing.T) {
	burst := scriptedModel{size: 2, handle: func(_ *scriptedModel, s *sim.Sim, e sim.Event) {
		for i := 0; e.ID == 1 && i < 100; i++ {
			s.Schedule(0, 0, 2)
		}
	}}
	r, err := newTestPilot(burst, sim.Options{Width: 1}, 50).Run(t.Context())
	testkit.Must(t, err)
	if r.Queue != calendar.Auto || r.Trials != nil || !strings.Contains(r.Reason, "record more events") {
		t.Errorf("got %+v", r)
	}
}

// A stuck model never advances the clock.
type stuck struct{}

func (*stuck) Start(s *sim.Sim) {
	for range 40 {
		s.Schedule(0, 0, 0)
	}
}

func (*stuck) Handle(s *sim.Sim, _ sim.Event) { s.Schedule(0, 0, 0) }

func TestAStuckClockLeavesNothingToTry(t *testing.T) {
	p := New(stuck{}, sim.Options{Width: 1})
	p.Events = 50
	trace, err := p.Record(t.Context())
	testkit.Must(t, err)
	r := &Report{Fit: trace.Fit()}
	testkit.Must(t, p.advise(t.Context(), trace, r))
	if r.Queue != calendar.Auto || r.Trials != nil || r.Ties != 1 || !strings.Contains(r.Reason, "too few events to time") {
		t.Errorf("got %+v", r)
	}
}

func TestCancellingStopsEachStage(t *testing.T) {
	stages := []string{"recording", "ranking", "trials"}
	for i, last := range stages {
		ctx, cancel := context.WithCancel(t.Context())
		var seen []string
		p := newTestPilot(holdModel(40), sim.Options{Width: 2}, 10)
		p.Progress = func(stage string, done float64) {
			if ctx.Err() != nil || done < 0 || done > 1 {
				t.Errorf("%s has gone on to %v, and the context has %v", stage, done, ctx.Err())
			}
			seen = append(seen, stage)
			if stage == last {
				cancel()
			}
		}
		if r, err := p.Run(ctx); r != nil || !errors.Is(err, context.Canceled) || !slices.Equal(slices.Compact(seen), stages[:i+1]) {
			t.Errorf("%s: got the error %v after %v", last, err, seen)
		}
		cancel()
	}
}
