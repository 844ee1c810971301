package calendar

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// timeDraws are the ways to draw an event's time. now is the last time deleted.
var timeDraws = []struct {
	name string
	draw func(r *rand.Rand, now float64, step int) float64
}{
	{"hold", func(r *rand.Rand, now float64, _ int) float64 { return now + r.ExpFloat64() }},
	{"scattered", func(r *rand.Rand, _ float64, _ int) float64 { return r.NormFloat64() }},
	{"ties", func(r *rand.Rand, now float64, _ int) float64 { return now + float64(r.IntN(3)) }},
	{"equal", func(*rand.Rand, float64, int) float64 { return 1 }},
	{"rising", func(_ *rand.Rand, _ float64, step int) float64 { return float64(step) }},
	{"falling", func(_ *rand.Rand, _ float64, step int) float64 { return -float64(step) }},
	{"extremes", func(r *rand.Rand, _ float64, _ int) float64 {
		sizes := [...]float64{0, math.SmallestNonzeroFloat64, r.Float64(), 1, 1e18, math.MaxFloat64, math.Inf(1)}
		return math.Copysign(sizes[r.IntN(len(sizes))], r.NormFloat64())
	}},
}

// checkInvariant runs seeded random operations on a scalar queue. After each it
// calls check with the number of events that the queue must hold. It also compares
// every result with that of a sorted slice.
func checkInvariant[T any, P adapter.Pointer[T]](t *testing.T, check func(q P, length int) error) {
	// The queue's length does a random walk toward each of these lengths in turn. The value reset
	// stands for a call of Reset.
	const reset = -1
	lengths := []int{3, 0, 40, 0, 150, 60, 90, reset, 20, 0}
	if testing.Short() {
		lengths = []int{3, 0, 70, 20, reset, 10, 0}
	}
	type event struct {
		time float64
		id   uint32
	}
	for seed, times := range timeDraws {
		t.Run(times.name, func(t *testing.T) {
			var (
				r              = rand.New(rand.NewPCG(uint64(seed), 0))
				q              = P(new(T))
				want           []event
				capacity, step int
				now            float64
			)
			expect := func(method string, time float64, id uint32) {
				if math.Float64bits(time) != math.Float64bits(want[0].time) || id != want[0].id {
					t.Fatalf("step %d: %s returned %v, want %v", step, method, event{time, id}, want[0])
				}
			}
			after := func(method string) {
				if err := check(q, len(want)); err != nil {
					t.Fatalf("step %d: after %s, with %d events: %v", step, method, len(want), err)
				}
				step++
			}
			insert := func() {
				if len(want) == capacity {
					capacity += 1 + capacity/2
					q.Grow(capacity)
					after("Grow")
				}
				e := event{times.draw(r, now, step), r.Uint32()}
				q.Insert(e.time, e.id)
				want = slices.Insert(want, sort.Search(len(want), func(i int) bool { return want[i].time > e.time }), e)
				after("Insert")
			}
			for _, length := range lengths {
				if length == reset {
					q.Reset()
					want = nil
					after("Reset")
					continue
				}
				for len(want) != length {
					if toward := r.IntN(8) < 5; len(want) == 0 || toward == (len(want) < length) {
						insert()
						continue
					}
					if r.IntN(4) == 0 {
						time, id := q.Min()
						expect("Min", time, id)
						after("Min")
					}
					time, id := q.DeleteMin()
					expect("DeleteMin", time, id)
					now, want = time, want[1:]
					after("DeleteMin")
				}
			}
		})
	}
}

// A nodeTracker checks that a walk over a structure reaches each event of its pool exactly once.
type nodeTracker struct {
	unvisited []bool // for each node, whether it holds an event and has not been visited
}

// newNodeTracker returns a tracker for the events of p. It fails unless p holds length events.
func newNodeTracker[L any](p *pool[L], length int) (nodeTracker, error) {
	c := nodeTracker{make([]bool, p.highWater+1)}
	for n := range c.unvisited {
		c.unvisited[n] = n != none
	}
	events := int(p.highWater)
	for n := p.free; n != none; n = p.ids[n] {
		if err := c.visit(n); err != nil {
			return c, fmt.Errorf("among the free nodes: %w", err)
		}
		events--
	}
	if events != length {
		return c, fmt.Errorf("the pool has %d events", events)
	}
	return c, nil
}

// visit marks node n as visited. It fails on a second visit, so a walk that calls it cannot loop
// forever.
func (c nodeTracker) visit(n uint32) error {
	if int(n) >= len(c.unvisited) || !c.unvisited[n] {
		return fmt.Errorf("node %d has no event, or is reached twice", n)
	}
	c.unvisited[n] = false
	return nil
}

// complete fails if an event has not been visited.
func (c nodeTracker) complete() error {
	if n := slices.Index(c.unvisited, true); n >= 0 {
		return fmt.Errorf("node %d is not reached", n)
	}
	return nil
}
