package shared

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

var histories = flag.Int("histories", 150, "the number of histories to check for each queue, or a tenth of it with -short")

// A call is a recorded call with its results. Each item is two bytes, its priority and its value.
type call struct {
	method string
	items  string
	err    error
}

func encodeItems(items ...Item[byte]) string {
	var text []byte
	for _, item := range items {
		text = append(text, byte(item.Priority), item.Value)
	}
	return string(text)
}

// A state is the state of a serial queue, which is the specification.
type state struct {
	items  string
	closed bool
}

// step reports whether a serial queue in state s could give the results of c, and returns its next
// state.
func (s state) step(c call) (allowed bool, next state) {
	last := len(s.items) - 2
	switch {
	case c.method == "Close":
		return c.items == s.items, state{closed: true}
	case s.closed:
		return errors.Is(c.err, ErrClosed), s
	case c.method == "Insert":
		place := 0
		for place <= last && s.items[place] <= c.items[0] {
			place += 2
		}
		return c.err == nil, state{items: s.items[:place] + c.items + s.items[place:]}
	case s.items == "":
		return errors.Is(c.err, ErrEmpty), s
	case c.method == "DeleteMin":
		return c.err == nil && c.items == s.items[:2], state{items: s.items[2:]}
	}
	return c.err == nil && c.items == s.items[last:], state{items: s.items[:last]}
}

var specification = porcupine.Model{
	Init: func() any { return state{} },
	Step: func(s, c, _ any) (bool, any) { return s.(state).step(c.(call)) },
}

// A recorder makes calls on a queue, and notes when each began and ended.
type recorder struct {
	q          Queue[byte]
	clock      atomic.Int64
	values     atomic.Uint32
	priorities int // the number of distinct priorities to draw from

	mu      sync.Mutex
	history []porcupine.Operation
}

func (h *recorder) do(method string, r *rand.Rand) {
	c, start := call{method: method}, h.clock.Add(1)
	var item Item[byte]
	switch method {
	case "Insert":
		item = Item[byte]{float64(r.IntN(h.priorities)), byte(h.values.Add(1))}
		c.err = h.q.Insert(item.Priority, item.Value)
	case "DeleteMin":
		item, c.err = h.q.DeleteMin()
	case "DeleteMax":
		item, c.err = h.q.(*BCPQ[byte]).DeleteMax()
	case "Balance": // it must have no visible effect, so it is not recorded
		h.q.(*BCPQ[byte]).Balance()
		return
	}
	c.items = encodeItems(item)
	if method == "Close" {
		c.items = encodeItems(h.q.Close()...)
	}
	end := h.clock.Add(1)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.history = append(h.history, porcupine.Operation{Input: c, Call: start, Return: end})
}

// record inserts a random number of items into q, has five goroutines make random calls on it, and
// returns the history. Now and then a goroutine closes the queue early. The seed fixes the calls,
// and the scheduler decides how they overlap.
func record(q Queue[byte], seed uint64) []porcupine.Operation {
	const goroutines, calls = 5, 12
	r := rand.New(rand.NewPCG(seed, 0))
	h := &recorder{q: q, priorities: []int{8, 250}[r.IntN(2)]}
	methods := []string{"Insert", "DeleteMin"}
	if _, ok := q.(*BCPQ[byte]); ok {
		methods = append(methods, "Insert", "DeleteMin", "Insert", "DeleteMax", "Balance")
	}
	for range []int{0, 3, 7, 15, 34}[r.IntN(5)] {
		h.do("Insert", r)
	}
	var group sync.WaitGroup
	for id := range goroutines {
		r := rand.New(rand.NewPCG(seed, 1+uint64(id)))
		group.Go(func() {
			for range calls {
				yieldRandomly()
				h.do(methods[r.IntN(len(methods))], r)
			}
			if r.IntN(8) == 0 {
				h.do("Close", r)
			}
		})
	}
	group.Wait()
	h.do("Close", r)
	return h.history
}

func describe(history []porcupine.Operation) string {
	var text strings.Builder
	for _, o := range history {
		c := o.Input.(call)
		fmt.Fprintf(&text, "%d to %d: %s [% x] %v\n", o.Call, o.Return, c.method, c.items, c.err)
	}
	return text.String()
}

func overlaps(history []porcupine.Operation) bool {
	return slices.ContainsFunc(history, func(o porcupine.Operation) bool { return o.Return > o.Call+1 })
}

func TestHistoriesAreLinearizable(t *testing.T) {
	testkit.Replace(t, &interleave, yieldRandomly)
	n := *histories
	if testing.Short() {
		n /= 10
	}
	eachKind(t, func(t *testing.T, newQueue func() Queue[byte]) {
		overlapped := false
		for seed := range uint64(n) {
			q := newQueue()
			history := record(q, seed)
			if !porcupine.CheckOperations(specification, history) {
				t.Fatalf("seed %d: no serial order explains these calls:\n%s", seed, describe(history))
			}
			_, neverYields := q.(*Mutex[byte])
			overlapped = overlapped || neverYields || overlaps(history)
		}
		if !overlapped {
			t.Error("no two calls overlapped")
		}
	})
}

// A flawedQueue implements DeleteMin by taking out all items and putting back all but the first.
// That is correct for one goroutine, but not linearizable.
type flawedQueue struct{ Queue[byte] }

func (q flawedQueue) DeleteMin() (Item[byte], error) {
	var items []Item[byte]
	for item, err := q.Queue.DeleteMin(); err == nil; item, err = q.Queue.DeleteMin() {
		items = append(items, item)
	}
	yieldRandomly()
	if len(items) == 0 {
		return q.Queue.DeleteMin()
	}
	for _, item := range items[1:] {
		_ = q.Insert(item.Priority, item.Value) // it fails only if the queue has been closed meanwhile
	}
	return items[0], nil
}

func TestAFlawShowsInTheHistories(t *testing.T) {
	for seed := range uint64(100) {
		if !porcupine.CheckOperations(specification, record(flawedQueue{NewMutex[byte]()}, seed)) {
			return
		}
	}
	t.Error("a queue that hides its items for a moment passed as linearizable")
}
