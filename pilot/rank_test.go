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
	trace := recorded(t, holds(3), sim.Options{Width: 2}, 1)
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
	if slices.Sort(names); !slices.Equal(names, slices.Sorted(slices.Values(calendar.Names()))) {
		t.Errorf("the ranking has %v", names)
	}
	ranking = slices.DeleteFunc(ranking, func(t Timing) bool { return t.GaveUp }) // as on a machine that has stalled
	if !slices.IsSortedFunc(ranking, func(a, b Timing) int { return cmp.Compare(a.NsPerOp, b.NsPerOp) }) ||
		slices.ContainsFunc(ranking, func(t Timing) bool { return t.Checksum != want || !(t.NsPerOp > 0) }) {
		t.Errorf("got %+v, want rising times and the checksum %d", ranking, want)
	}
}

// A meddler is a queue that does something after each deletion.
type meddler struct {
	unified.Queue
	after func(id []uint32)
}

func (m meddler) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	defer m.after(id)
	return m.Queue.DeleteMin(active, found, time, id)
}

// rankMeddler ranks a meddler between two sound queues.
func rankMeddler(t *testing.T, leastPatience time.Duration, after func(r *ranker, id []uint32)) ([]Timing, error) {
	r := &ranker{Trace: recorded(t, holds(3), sim.Options{Width: 256}, 8), leastPatience: leastPatience}
	r.newQueue = func(name string, width, capacity int) (unified.Queue, error) {
		q, err := calendar.New("heap", width, capacity)
		if name == "meddler" {
			q = meddler{q, func(id []uint32) { after(r, id) }}
		}
		return q, err
	}
	return r.rank(t.Context(), []string{"first", "meddler", "last"}, nil)
}

func TestAWrongChecksumIsAnError(t *testing.T) {
	_, err := rankMeddler(t, forever, func(_ *ranker, id []uint32) { id[1]++ })
	wantError(t, err, "meddler gives the checksum")
}

func TestAHopelessQueueIsGivenUp(t *testing.T) {
	calls := 0
	ranking, err := rankMeddler(t, 0, func(r *ranker, _ []uint32) {
		if calls++; calls == 1 {
			time.Sleep(hopeless*r.quickest + time.Millisecond)
		}
	})
	testkit.Must(t, err)
	slow := ranking[slices.IndexFunc(ranking, func(t Timing) bool { return t.Queue == "meddler" })]
	if !slow.GaveUp || slow.Checksum != 0 || calls >= 8 || ranking[0].GaveUp || !ranking[2].GaveUp {
		t.Errorf("got %+v after %d deletions", ranking, calls)
	}
	if text := (&Report{Ranking: ranking}).String(); !strings.Contains(text, "too slow: stopped") {
		t.Errorf("got\n%s", text)
	}
}
