package conformance

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/unified"
)

var edgeTimes = []float64{
	math.Inf(-1), -math.MaxFloat64, -1, -math.SmallestNonzeroFloat64, math.Copysign(0, -1),
	0, math.SmallestNonzeroFloat64, 1, math.Nextafter(1, 2), math.MaxFloat64, math.Inf(1),
}

// timeDraws are the distributions from which tests draw times.
var timeDraws = []func(*rand.Rand) float64{
	(*rand.Rand).NormFloat64,
	func(r *rand.Rand) float64 { return float64(r.IntN(4)) },
	func(r *rand.Rand) float64 { return float64(r.IntN(100)) },
	func(r *rand.Rand) float64 { return edgeTimes[r.IntN(len(edgeTimes))] },
	func(r *rand.Rand) float64 { return math.Copysign(0, r.NormFloat64()) },
	func(*rand.Rand) float64 { return math.Inf(1) },
}

// events returns a source of events whose ids repeat and use all 32 bits.
func (h *harness) events(time func(*rand.Rand) float64) func() event {
	return func() event { return event{time(h.rand), -h.rand.Uint32N(24)} }
}

func randomSequence(t *rapid.T, name string) {
	width := rapid.OneOf(rapid.IntRange(1, 17), rapid.IntRange(1, 140)).Draw(t, "width")
	guard := testkit.NewGuard(t, rapid.Bool().Draw(t, "guard the start"))
	h := newHarness(t, guard, name, width, rapid.IntRange(0, 80).Draw(t, "capacity"), rapid.Uint64().Draw(t, "seed"))
	next := h.events(timeDraws[rapid.IntRange(0, len(timeDraws)-1).Draw(t, "times")])

	// burst returns an action that repeats an operation up to maxRepeats times, either under one
	// random mask or under a new one each time.
	burst := func(maxRepeats int, operation func()) func(*rapid.T) {
		return func(t *rapid.T) {
			vary := rapid.Bool().Draw(t, "vary the mask")
			for i := range rapid.IntRange(1, maxRepeats).Draw(t, "repeats") {
				if vary || i == 0 {
					testkit.FillMask(h.active, h.rand)
				}
				operation()
			}
		}
	}
	t.Repeat(map[string]func(*rapid.T){
		"insert":     burst(3, func() { h.insert(next) }),
		"fill":       burst(60, func() { h.insert(next) }),
		"delete":     burst(12, h.deleteMin),
		"hold":       burst(12, func() { h.deleteMin(); h.insert(next) }),
		"min":        burst(2, h.min),
		"cancel":     burst(4, func() { h.cancel(next) }),
		"reject NaN": burst(1, func() { h.insertNaN(next) }),
		"reset some": func(*rapid.T) {
			testkit.FillMask(h.found, h.rand)
			h.active.AndNot(h.active, h.found)
			h.reset()
		},
	})
	h.drain()
}

func TestRandomSequences(t *testing.T) {
	eachQueue(t, func(t *testing.T, name string) {
		testkit.Check(t, func(t *rapid.T) { randomSequence(t, name) })
	})
}

// randomOperations does random operations under random masks, with more insertions than removals.
func (h *harness) randomOperations(steps int, next func() event) {
	for range steps {
		testkit.FillMask(h.active, h.rand)
		switch n := h.rand.IntN(16); {
		case n < 10:
			h.insert(next)
		case n < 15:
			h.deleteMin()
		default:
			h.cancel(next)
		}
	}
}

func TestTieCounterWraps(t *testing.T) {
	eachQueue(t, func(t *testing.T, name string) {
		for _, time := range timeDraws {
			// The sequence numbers run out many times over.
			testkit.Replace(t, &queue.SequenceLimit, 150)
			h := newHarness(t, testkit.NewGuard(t, false), name, 11, 0, 1)
			h.randomOperations(600, h.events(time))
			for range 400 {
				testkit.FillMask(h.active, h.rand)
				h.deleteMin()
				h.insert(h.events(time))
			}
			h.drain()
		}
	})
}

// If a copy kept its own pointers to the storage, a kernel would run out of bounds after growth.
func TestACopyIsTheSameQueue(t *testing.T) {
	eachQueue(t, func(t *testing.T, name string) {
		h := newHarness(t, testkit.NewGuard(t, false), name, 8, 4, 1)
		original := reflect.ValueOf(h.queue).Elem()
		copied := reflect.New(original.Type())
		copied.Elem().Set(original)
		h.randomOperations(200, h.events(timeDraws[0]))
		h.queue = copied.Interface().(unified.Queue)
		h.randomOperations(200, h.events(timeDraws[0]))
		h.drain()
	})
}

// Deep heaps and long lists also make the kernels yield for preemption.
func TestLongLanes(t *testing.T) {
	size := 5000
	if testing.Short() {
		size = 700
	}
	eachQueue(t, func(t *testing.T, name string) {
		h := newHarness(t, testkit.NewGuard(t, false), name, 9, 0, 2)
		next := h.events(func(r *rand.Rand) float64 { return float64(r.IntN(size)) })
		for range size {
			h.insert(next)
		}
		h.randomOperations(500, next)
		h.drain()
	})
}

func TestWideQueues(t *testing.T) {
	steps := 16
	if testkit.Full() {
		steps = 60
	}
	eachQueue(t, func(t *testing.T, name string) {
		h := newHarness(t, testkit.NewGuard(t, false), name, 4099, 2, 3)
		h.randomOperations(steps, h.events(timeDraws[2]))
		h.drain()
		if !testkit.Full() {
			return
		}
		h = newHarness(t, testkit.NewGuard(t, false), name, unified.MaxWidth, 1, 4)
		for range 3 {
			h.insert(h.events(timeDraws[1]))
		}
		h.drain()
	})
}

// Some queues have fast paths for holds with all lanes active. And the batched list goes through
// all its levels only after as many holds as it has events.
func TestHoldsInStep(t *testing.T) {
	sizes := []int{1, 8, 9, 24, 33, 64, 130, 600}
	if testing.Short() {
		sizes = []int{9, 70}
	}
	eachQueue(t, func(t *testing.T, name string) {
		for i, size := range sizes {
			h := newHarness(t, testkit.NewGuard(t, false), name, []int{16, 2, 8}[i%3], size, 5)
			now := 0.0
			next := h.events(func(r *rand.Rand) float64 { return now + float64(r.IntN(size+1)) })
			for range size {
				h.insert(next)
			}
			for ; now < float64(2*size+20); now++ {
				h.deleteMin()
				h.insert(next)
			}
			h.drain()
		}
	})
}
