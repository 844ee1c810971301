package backlog

import (
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/unified"
)

// The tests of package sim check the order of events, but cannot see the memory that they take.
func TestCancelledEventsDoNotPileUp(t *testing.T) {
	const live = 100
	s, out := New(1, func(width, capacity int) (unified.Queue, error) { return calendar.New("heap", width, capacity) }), [][]event.Event{make([]event.Event, 0, 1)}
	for i := range int64(10_000) {
		s.AddLast(0, event.Event{Time: 1e9 + float64(i), Tag: i})
		s.Cancel(0, i-live)
		if i%50 == 0 { // Take flushes the events into the queue
			s.AddFirst(0, event.Event{Time: float64(i), Tag: -1})
			testkit.Must(t, s.Take(lanes.All(1), out))
			if out[0][0].Time != float64(i) {
				t.Fatalf("got %v at %d", out[0], i)
			}
			out[0] = out[0][:0]
		}
	}
	if slots := len(s.lanes[0].slots); s.Len(0) != live || slots > 3*live || s.queue.Len(0) > slots {
		t.Errorf("%d events take %d slots, and %d places in the queue", s.Len(0), slots, s.queue.Len(0))
	}
}
