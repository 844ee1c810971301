package measure

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/unified"
)

// Neither stopping to report progress nor reusing the queue for several rounds may change the outcome.
func TestResultIsThatOfOnePlainRun(t *testing.T) {
	const lanes, size, holds = 4096, 3, stepsPerChunk/4096 + 7
	q, err := heap.New(lanes, size)
	testkit.Must(t, err)
	want, err := hold.New(q, hold.Config{Size: size, Seed: 5})
	testkit.Must(t, err)
	testkit.Must(t, want.Run(holds))

	var reports []float64
	results, err := Plan{
		Queues: calendar.Names()[:1], Sizes: []int{size}, Lanes: lanes, Holds: holds, Seed: 5,
		Progress: func(_ string, done float64) { reports = append(reports, done) },
	}.Run()
	testkit.Must(t, err)
	if r := results[0]; r.Checksum != want.Checksum() || r.MeanClock != want.MeanClock() {
		t.Errorf("got %+v, want the checksum %d and the mean clock %v", r, want.Checksum(), want.MeanClock())
	}
	if round := reports[:3]; round[0] != 0 || round[2] != 1 || !slices.IsSorted(round) {
		t.Errorf("progress went %v", round)
	}
}

func TestQueuesShareTheirBaselines(t *testing.T) {
	testkit.Replace(t, &Budget, 0)
	results, err := Plan{Queues: calendar.Names(), Sizes: []int{4}, Lanes: 2, Holds: 100, Baselines: true}.Run()
	testkit.Must(t, err)
	for _, r := range results {
		for i, b := range results[0].Baselines[:2] {
			if got := r.Baselines[i]; got.Name != b.Name || got.Ns != b.Ns || got.Ns <= 0 {
				t.Errorf("%s has %s at %v ns, want %s at %v", r.Queue, got.Name, got.Ns, b.Name, b.Ns)
			}
		}
	}
}

func TestTooLargeIsRejectedBeforeAnyTiming(t *testing.T) {
	_, err := Plan{
		Queues: calendar.Names(), Sizes: []int{1, unified.MaxLen}, Lanes: unified.MaxWidth, Holds: 1,
		Progress: func(label string, _ float64) { t.Fatalf("%s has begun", label) },
	}.Run()
	if _, ok := errors.AsType[SizeError](err); !ok {
		t.Errorf("got the error %v", err)
	}
}

func TestRoundsGoOnUntilTheClockAdvances(t *testing.T) {
	testkit.Replace(t, &Budget, 0)
	rounds := []time.Duration{0, 0, 40}
	got, err := (Plan{}).lowestNsPerHold(8, func() (elapsed time.Duration, _ error) {
		elapsed, rounds = rounds[0], rounds[1:]
		return elapsed, nil
	})
	if got != 5 || err != nil {
		t.Errorf("got %v, %v; want 5", got, err)
	}
	broken := errors.New("broken")
	if _, err := (Plan{}).lowestNsPerHold(1, func() (time.Duration, error) { return 0, broken }); !errors.Is(err, broken) {
		t.Errorf("got the error %v", err)
	}
}
