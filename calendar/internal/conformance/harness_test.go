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

// eachQueue runs a test for each queue by name, and on each ISA if the queue's code depends on it.
func eachQueue(t *testing.T, test func(*testing.T, string)) {
	for _, name := range append(calendar.Names(), calendar.Auto) {
		run := func(t *testing.T) { test(t, name) }
		// The other queues use kernels only to keep their lengths, and skew tests those on each
		// ISA.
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

// setArguments fills h.time and h.id with events from next in the active lanes, and with NaN and
// random ids in the others.
func (h *harness) setArguments(next func() event) {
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

// verify checks that h.time and h.id hold want after a call, and checks every lane's length.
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
	h.setArguments(next)
	events := h.arguments()
	testkit.Must(h.t, h.queue.Insert(h.active, h.time, h.id))
	for lane := range h.active.Active() {
		list, e := h.want[lane], events[lane]
		h.want[lane] = slices.Insert(list, sort.Search(len(list), func(i int) bool { return list[i].time > e.time }), e)
	}
	h.verify("Insert", events)
}

// checkFound checks a method that sets a found mask. call calls the method. model does to the
// sorted slice what the method must do in one lane, and reports whether it found an event. Half the
// time, found is the active mask itself.
func (h *harness) checkFound(method string, call func(found lanes.Mask) bool, model func(lane int, argument *event) bool) {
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

// A minMethod is a queue's Min or DeleteMin.
type minMethod func(active, found lanes.Mask, time []float64, id []uint32) bool

// checkMin checks a call of Min, for which removed is 0, or of DeleteMin, for which it is 1.
func (h *harness) checkMin(method string, call minMethod, removed int) {
	h.setArguments(func() event { return event{h.rand.Float64(), h.rand.Uint32()} })
	h.checkFound(method, func(found lanes.Mask) bool { return call(h.active, found, h.time, h.id) },
		func(lane int, argument *event) bool {
			list := h.want[lane]
			if len(list) > 0 {
				*argument, h.want[lane] = list[0], list[removed:]
			}
			return len(list) > 0
		})
}

func (h *harness) min()       { h.checkMin("Min", h.queue.Min, 0) }
func (h *harness) deleteMin() { h.checkMin("DeleteMin", h.queue.DeleteMin, 1) }

func (h *harness) cancel(next func() event) {
	canceler, ok := h.queue.(unified.Canceler)
	if !ok {
		return
	}
	h.setArguments(next)
	h.checkFound("Cancel", func(found lanes.Mask) bool { return canceler.Cancel(h.active, found, h.id) },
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

// drain deletes and checks all events that the queue still holds.
func (h *harness) drain() {
	h.active.SetAll()
	longest := slices.MaxFunc(h.want, func(a, b []event) int { return len(a) - len(b) })
	for range len(longest) + 1 {
		h.deleteMin()
	}
}
