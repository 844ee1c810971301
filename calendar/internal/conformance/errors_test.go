package conformance

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// expectRejection checks that Insert fails with the given cause in the given lane, and changes
// nothing.
func (h *harness) expectRejection(lane int, cause error) {
	events := h.arguments()
	err := h.queue.Insert(h.active, h.time, h.id)
	laneErr, ok := errors.AsType[*unified.LaneError](err)
	if !ok || laneErr.Lane != lane || !errors.Is(err, cause) || !strings.Contains(err.Error(), fmt.Sprint("lane ", lane)) {
		h.t.Fatalf("Insert returned %v, want %v in lane %d", err, cause, lane)
	}
	h.verify("a rejected Insert", events)
}

func (h *harness) insertNaN(next func() event) {
	lane := h.rand.IntN(len(h.want))
	h.active.Set(lane)
	h.setArguments(next)
	h.time[lane] = math.Copysign(math.NaN(), h.rand.NormFloat64())
	h.expectRejection(lane, unified.ErrNaN)
}

func TestGrowthPastTheLimit(t *testing.T) {
	const limit, full = 21, 66 // full is the lane that fills up
	testkit.Replace(t, &queue.LengthLimit, limit)
	eachQueue(t, func(t *testing.T, name string) {
		h := newHarness(t, testkit.NewGuard(t, false), name, 70, 0, 1)
		next := h.events(timeDraws[2])
		h.insert(next)
		h.active.ClearAll()
		h.active.Set(full)
		for range limit - 1 {
			h.insert(next)
		}

		h.active.SetAll()
		h.setArguments(next)
		h.expectRejection(full, unified.ErrFull)

		// The other lanes can still grow, and the full one can still delete and then insert.
		h.active.Clear(full)
		h.insert(next)
		h.active.SetAll()
		h.deleteMin()
		h.insert(next)
		h.drain()
	})
}

func TestBadWidthOrCapacity(t *testing.T) {
	eachQueue(t, func(t *testing.T, name string) {
		for _, c := range []struct {
			width, capacity int
			want            string
		}{
			{0, 1, "width is 0"},
			{-1, 1, "width is -1"},
			{unified.MaxWidth + 1, 1, "width is 65537; use 1 to 65536"},
			{math.MaxInt, 1, "width is"},
			{1, -1, "capacity is -1"},
			{1, unified.MaxLen + 1, "capacity is 16777217; use 0 to 16777216"},
			{1, math.MaxInt, "capacity is"},
			{unified.MaxWidth, unified.MaxLen, "of memory is needed"},
		} {
			if q, err := calendar.New(name, c.width, c.capacity); q != nil || err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("New(%d, %d): got the error %v, want one with %q", c.width, c.capacity, err, c.want)
			}
		}
	})
}

func TestWrongWidths(t *testing.T) {
	const width = 9
	eachQueue(t, func(t *testing.T, name string) {
		h := newHarness(t, testkit.NewGuard(t, false), name, width, 4, 1)
		h.insert(h.events(timeDraws[0]))
		h.insert(h.events(timeDraws[0]))
		h.deleteMin()
		q, events := h.queue, h.arguments()

		for _, wrong := range []int{0, width - 1, width + 1} {
			mask, time, id := lanes.All(wrong), make([]float64, wrong), make([]uint32, wrong)
			calls := map[string][]func(){
				"active": {func() { _ = q.Insert(mask, h.time, h.id) }, func() { q.Reset(mask) }},
				"time":   {func() { _ = q.Insert(h.active, time, h.id) }},
				"id":     {func() { _ = q.Insert(h.active, h.time, id) }},
			}
			add := func(argument string, call func()) { calls[argument] = append(calls[argument], call) }
			for _, method := range []minMethod{q.Min, q.DeleteMin} {
				add("active", func() { method(mask, h.found, h.time, h.id) })
				add("found", func() { method(h.active, mask, h.time, h.id) })
				add("time", func() { method(h.active, h.found, time, h.id) })
				add("id", func() { method(h.active, h.found, h.time, id) })
			}
			if c, ok := q.(unified.Canceler); ok {
				add("active", func() { c.Cancel(mask, h.found, h.id) })
				add("found", func() { c.Cancel(h.active, mask, h.id) })
				add("id", func() { c.Cancel(h.active, h.found, id) })
			}
			for argument, list := range calls {
				for _, call := range list {
					testkit.Panics(t, fmt.Sprintf("%s has width %d; it must have width %d", argument, wrong, width), call)
				}
			}
		}
		testkit.Panics(t, "active has width 0", func() { q.Reset(lanes.Mask{}) })
		testkit.Panics(t, "lane 9 is out of range", func() { q.Len(width) })
		testkit.Panics(t, "lane -1 is out of range", func() { q.Len(-1) })
		h.verify("a call that panicked", events)
		h.drain()
	})
}
