package suite

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestOperationsComeInTheModelsOrder(t *testing.T) {
	model := script{
		start: func(_ *script, s *sim.Sim) {
			s.Schedule(3, 0, 3)
			s.Schedule(1, 0, 1)
			s.Schedule(math.Inf(1), 0, 9)
			s.Schedule(2, 0, 2)
		},
		handle: func(_ *script, s *sim.Sim, e sim.Event) {
			if e.ID == 1 {
				s.ScheduleRanked(1, 7, 4, -1)
				s.Cancel(0, 3)
				s.Cancel(0, 9)
				s.Schedule(5, 0, 5)
				s.Reschedule(7, 0, 5)
			}
		},
	}
	var got []string
	for op, err := range sim.Operations(t.Context(), model, sim.Options{Warmup: 1.5, Horizon: 8}, 0) {
		testkit.Must(t, err)
		got = append(got, fmt.Sprintf("%s %v at %v", op.Action, op.Event, op.Time))
	}
	want := []string{
		"schedule {0 3} at 3", "schedule {0 1} at 1", "schedule {0 2} at 2",
		"run {0 1} at 1", "schedule {7 4} at 2", "cancel {0 3} at 3", "schedule {0 5} at 6", "cancel {0 5} at 6", "schedule {0 5} at 8",
		"run {7 4} at 2", "run {0 2} at 2",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOperationsAreThoseOfTheRun(t *testing.T) {
	o := sim.Options{Replications: 2, Warmup: 1, Horizon: 5, Seed: 3}
	for _, scenario := range listSizeScenarios {
		var ran int64
		for replication := range o.Replications {
			pending := map[sim.Operation]int{}
			for op, err := range sim.Operations(t.Context(), scenario.Model, o, replication) {
				testkit.Must(t, err)
				key, change := sim.Operation{Time: op.Time, Event: op.Event}, -1
				switch op.Action {
				case sim.Scheduled:
					change = 1
				case sim.Ran:
					ran++
				}
				pending[key] += change
				if pending[key] < 0 {
					t.Fatalf("%s: %v is of no pending event", scenario.Name, op)
				}
			}
		}
		if want := simtest.Run(t, scenario.Model, o).Events; ran != want {
			t.Errorf("%s: %d events ran, and %d in the run", scenario.Name, ran, want)
		}
	}
}

func TestOperationsEndOnBreakErrorOrCancellation(t *testing.T) {
	last := func(ctx context.Context, m script, replication int) (count int, err error) {
		for _, err = range sim.Operations(ctx, m, sim.Options{}, replication) {
			count++
			if count == 10 {
				break
			}
		}
		return count, err
	}
	endless := ticks(math.Inf(1), nil)
	if count, err := last(t.Context(), endless, 0); count != 10 || err != nil {
		t.Errorf("a break: got %v after %d pairs", err, count)
	}
	_, err := last(t.Context(), endless, -1)
	wantError(t, err, "use 0 or more")
	_, err = last(t.Context(), ticks(2, func(*sim.Sim) { panic("out of cheese") }), 4)
	wantError(t, err, "replication 4 failed at time 2", "out of cheese")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if count, err := last(ctx, endless, 0); count != 1 || !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context: got %v after %d pairs", err, count)
	}
	testkit.Panics(t, "the loop's own", func() {
		for _, err := range sim.Operations(t.Context(), endless, sim.Options{}, 0) {
			testkit.Must(t, err)
			panic("the loop's own")
		}
	})
}
