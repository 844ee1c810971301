package pilot

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim"
	"github.com/lockstep/lockstep/unified"
)

func TestEveryQueueIsRanked(t *testing.T) {
	trace := recorded(t, holdModel(3), sim.Options{Width: 2}, 1)
	q, err := calendar.New("skew", 2, 1)
	testkit.Must(t, err)
	want, err := trace.Replay(t.Context(), q)
	testkit.Must(t, err)

	ranking, err := trace.Rank(t.Context(), nil)
	testkit.Must(t, err)
	var names []string
	for _, timing := range ranking {
		names = append(names, timing.Queue)
	}
	slices.Sort(names)
	if !slices.Equal(names, slices.Sorted(slices.Values(calendar.Names()))) {
		t.Errorf("the ranking has %v", names)
	}
	ranking = slices.DeleteFunc(ranking, func(t Timing) bool { return t.GaveUp }) // as on a machine that has stalled
	if !slices.IsSortedFunc(ranking, func(a, b Timing) int { return cmp.Compare(a.NsPerOp, b.NsPerOp) }) ||
		slices.ContainsFunc(ranking, func(t Timing) bool { return t.Checksum != want || !(t.NsPerOp > 0) }) {
		t.Errorf("got %+v, want rising times and the checksum %d", ranking, want)
	}
}

// A hookedQueue wraps a queue, and calls a function after each deletion.
type hookedQueue struct {
	unified.Queue
	after func(id []uint32)
}

func (m hookedQueue) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	defer m.after(id)
	return m.Queue.DeleteMin(active, found, time, id)
}

// rankHookedQueue ranks three queues, of which the second is a hookedQueue that calls after.
func rankHookedQueue(t *testing.T, minTimeLimit time.Duration, after func(r *ranker, id []uint32)) ([]Timing, error) {
	r := &ranker{Trace: recorded(t, holdModel(3), sim.Options{Width: 256}, 8), minTimeLimit: minTimeLimit}
	r.newQueue = func(name string, width, capacity int) (unified.Queue, error) {
		q, err := calendar.New("heap", width, capacity)
		if name == "hooked" {
			q = hookedQueue{q, func(id []uint32) { after(r, id) }}
		}
		return q, err
	}
	return r.rank(t.Context(), []string{"reference", "hooked", "plain"}, nil)
}

func TestAWrongChecksumIsAnError(t *testing.T) {
	_, err := rankHookedQueue(t, noTimeLimit, func(_ *ranker, id []uint32) { id[1]++ })
	wantError(t, err, "hooked gives the checksum")
}

func TestAVerySlowQueueIsGivenUp(t *testing.T) {
	calls := 0
	ranking, err := rankHookedQueue(t, 0, func(r *ranker, _ []uint32) {
		calls++
		if calls == 1 {
			time.Sleep(giveUpFactor*r.shortestReplay + time.Millisecond)
		}
	})
	testkit.Must(t, err)
	slow := ranking[slices.IndexFunc(ranking, func(t Timing) bool { return t.Queue == "hooked" })]
	if !slow.GaveUp || slow.Checksum != 0 || calls >= 8 || ranking[0].GaveUp || !ranking[2].GaveUp { // a queue that has given up sorts to the end
		t.Errorf("got %+v after %d deletions", ranking, calls)
	}
	if text := (&Report{Ranking: ranking}).String(); !strings.Contains(text, "too slow: stopped") {
		t.Errorf("got\n%s", text)
	}
}
