package conformance

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

func eachQueue(t *testing.T, test func(*testing.T, string)) {
	for _, name := range append(calendar.Names(), calendar.Auto) {
		run := func(t *testing.T) { test(t, name) }
		// The only kernels of the others keep their lengths, as they do those of skew.
		if measure.InLanes(name) || name == calendar.Auto {
			t.Run(name, func(t *testing.T) { testkit.EachISA(t, run) })
		} else {
			t.Run(name, run)
		}
	}
}

type event struct {
	time float64
	id   uint32
}

func (e event) same(f event) bool {
	return math.Float64bits(e.time) == math.Float64bits(f.time) && e.id == f.id
}

// A harness does each operation both on a queue and on a sorted slice for each
// lane, and ends the test if they differ.
type harness struct {
	t     testkit.Failer
	rand  *rand.Rand
	queue unified.Queue
	want  [][]event

	// The arguments of every call.
	active, found lanes.Mask
	time          []float64
	id            []uint32
}

func newHarness(t testkit.Failer, guard *testkit.Guard, name string, width, capacity int, seed uint64) *harness {
	t.Helper()
	q, err := calendar.New(name, width, capacity)
	testkit.Must(t, err)
	if q.Lanes() != width {
		t.Fatalf("Lanes() = %d, want %d", q.Lanes(), width)
	}
	h := &harness{
		t: t, rand: rand.New(rand.NewPCG(seed, 0)), queue: q, want: make([][]event, width),
		active: guard.Mask(width), found: guard.Mask(width),
		time: testkit.Guarded[float64](guard, width), id: testkit.Guarded[uint32](guard, width),
	}
	h.active.SetAll()
	return h
}

// arrange gives the active lanes' arguments the events from next, and the
// others rubbish.
func (h *harness) arrange(next func() event) {
	for lane := range h.want {
		e := event{math.NaN(), h.rand.Uint32()}
		if h.active.Has(lane) {
			e = next()
		}
		h.time[lane], h.id[lane] = e.time, e.id
	}
}

func (h *harness) arguments() []event {
	events := make([]event, len(h.want))
	for lane := range events {
		events[lane] = event{h.time[lane], h.id[lane]}
	}
	return events
}

// verify checks the arguments after a call, and every lane's length.
func (h *harness) verify(method string, want []event) {
	for lane, got := range h.arguments() {
		if !got.same(want[lane]) {
			h.t.Fatalf("%s, lane %d: got %v, want %v", method, lane, got, want[lane])
		}
		if got, want := h.queue.Len(lane), len(h.want[lane]); got != want {
			h.t.Fatalf("%s, lane %d: Len is %d, want %d", method, lane, got, want)
		}
	}
}

func (h *harness) insert(next func() event) {
	h.arrange(next)
	events := h.arguments()
	testkit.Must(h.t, h.queue.Insert(h.active, h.time, h.id))
	for lane := range h.active.Active() {
		list, e := h.want[lane], events[lane]
		h.want[lane] = slices.Insert(list, sort.Search(len(list), func(i int) bool { return list[i].time > e.time }), e)
	}
	h.verify("Insert", events)
}

// finding checks a method that sets a mask, given what it must do in one lane.
// Half the time that mask is the active one.
func (h *harness) finding(method string, call func(found lanes.Mask) bool, model func(lane int, argument *event) bool) {
	events, want := h.arguments(), lanes.NewMask(len(h.want))
	for lane := range h.active.Active() {
		if model(lane, &events[lane]) {
			want.Set(lane)
		}
	}
	active, found := lanes.NewMask(len(h.want)), h.active
	active.Copy(h.active)
	if h.rand.IntN(2) == 0 {
		found = h.found
		testkit.FillMask(found, h.rand)
	}

	if got := call(found); got != want.Any() || found.String() != want.String() {
		h.t.Fatalf("%s: found %v and returned %t, want %v", method, found, got, want)
	}
	if found != h.active && h.active.String() != active.String() {
		h.t.Fatalf("%s changed the active mask", method)
	}
	h.active.Copy(active)
	h.verify(method, events)
}

type frontMethod func(active, found lanes.Mask, time []float64, id []uint32) bool

func (h *harness) front(method string, call frontMethod, removed int) {
	h.arrange(func() event { return event{h.rand.Float64(), h.rand.Uint32()} })
	h.finding(method, func(found lanes.Mask) bool { return call(h.active, found, h.time, h.id) },
		func(lane int, argument *event) bool {
			list := h.want[lane]
			if len(list) > 0 {
				*argument, h.want[lane] = list[0], list[removed:]
			}
			return len(list) > 0
		})
}

func (h *harness) min()       { h.front("Min", h.queue.Min, 0) }
func (h *harness) deleteMin() { h.front("DeleteMin", h.queue.DeleteMin, 1) }

func (h *harness) cancel(next func() event) {
	canceler, ok := h.queue.(unified.Canceler)
	if !ok {
		return
	}
	h.arrange(next)
	h.finding("Cancel", func(found lanes.Mask) bool { return canceler.Cancel(h.active, found, h.id) },
		func(lane int, argument *event) bool {
			i := slices.IndexFunc(h.want[lane], func(e event) bool { return e.id == argument.id })
			if i >= 0 {
				h.want[lane] = slices.Delete(h.want[lane], i, i+1)
			}
			return i >= 0
		})
}

func (h *harness) reset() {
	h.queue.Reset(h.active)
	for lane := range h.active.Active() {
		h.want[lane] = nil
	}
	h.verify("Reset", h.arguments())
}

// drain checks all that the queue still holds.
func (h *harness) drain() {
	h.active.SetAll()
	longest := slices.MaxFunc(h.want, func(a, b []event) int { return len(a) - len(b) })
	for range len(longest) + 1 {
		h.deleteMin()
	}
}
