package conformance

import (
	"math"
	"runtime"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// allocated returns the number of bytes that the work returned by prepare allocates.
//
// Go counts allocations for the whole process, and the runtime makes a few of its own at random
// moments. Those can only add to the count, so allocated returns the minimum of several tries, and
// stops at the first within the allowance. Each try calls prepare again, because a queue that has
// already grown would hide its growth.
func allocated(allowance uint64, prepare func() (work func())) uint64 {
	const tries = 5
	lowest := uint64(math.MaxUint64)
	for range tries {
		var before, after runtime.MemStats
		work := prepare()
		runtime.ReadMemStats(&before)
		work()
		runtime.ReadMemStats(&after)
		lowest = min(lowest, after.TotalAlloc-before.TotalAlloc)
		if lowest <= allowance {
			break
		}
	}
	return lowest
}

// exercise makes a queue, and returns work that calls each of its methods with
// up to size events in a lane.
func exercise(t *testing.T, name string, capacity, size int) (work func()) {
	const width = 70
	q, err := calendar.New(name, width, capacity)
	testkit.Must(t, err)
	canceler, cancels := q.(unified.Canceler) // outside the work: asserting an interface can allocate
	all, found, time, id := lanes.All(width), lanes.NewMask(width), make([]float64, width), make([]uint32, width)
	return func() {
		for i := range 3 * size {
			if i >= size {
				q.DeleteMin(all, found, time, id)
			}
			time[i%width] += float64(i % 7)
			if err := q.Insert(all, time, id); err != nil {
				t.Fatal(err)
			}
		}
		q.DeleteMin(all, found, time, id)
		q.Min(all, found, time, id)
		if cancels {
			canceler.Cancel(all, found, id)
		}
		q.Reset(all)
	}
}

func TestNoAllocationWithinCapacity(t *testing.T) {
	const size = 100
	testkit.Replace(t, &queue.SequenceLimit, 150) // renumbering must not allocate either
	eachQueue(t, func(t *testing.T, name string) {
		if n := allocated(0, func() func() { return exercise(t, name, size, size) }); n != 0 {
			t.Errorf("%d bytes allocated, want none", n)
		}
		if allocated(0, func() func() { return exercise(t, name, size/4, size) }) == 0 {
			t.Error("the measurement misses a queue that grows")
		}
	})
}

func TestMemoryForEachSlot(t *testing.T) {
	const perSlot, perLane, perQueue = 32, 512, 16 << 10
	widest, slots := 4096, 1<<20
	if testing.Short() {
		widest, slots = 128, 1<<14
	}
	for _, name := range calendar.Names() {
		for _, width := range []int{1, 2, 3, 4, 5, 9, 64, widest} {
			for _, capacity := range []int{1, 10, 100, slots / width} {
				create := func() {
					_, err := calendar.New(name, width, capacity)
					testkit.Must(t, err)
				}
				limit := uint64(width*(perSlot*capacity+perLane) + perQueue)
				if n := allocated(limit, func() func() { return create }); n > limit {
					t.Errorf("%s, %d lanes of %d: %d bytes, want at most %d", name, width, capacity, n, limit)
				}
			}
		}
	}
}
