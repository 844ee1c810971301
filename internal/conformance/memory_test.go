package conformance

import (
	"runtime"
	"testing"

	"github.com/lockstep/lockstep/internal/catalog"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

func TestNoAllocationWithinCapacity(t *testing.T) {
	const width, capacity = 70, 100
	testkit.Replace(t, &queue.StampLimit, 150) // renumbering must not allocate either
	eachQueue(t, func(t *testing.T, entry catalog.Entry) {
		var queues []unified.Queue
		for range 2 { // AllocsPerRun warms up once, and must not hide growth
			q, err := entry.New(width, capacity)
			testkit.Must(t, err)
			queues = append(queues, q)
		}
		all, found, time, id := lanes.All(width), lanes.NewMask(width), make([]float64, width), make([]uint32, width)
		allocations := testing.AllocsPerRun(1, func() {
			q := queues[0]
			queues = queues[1:]
			for i := range 3 * capacity {
				if i >= capacity {
					q.DeleteMin(all, found, time, id)
				}
				time[i%width] += float64(i % 7)
				testkit.Must(t, q.Insert(all, time, id))
			}
			q.DeleteMin(all, found, time, id)
			q.Min(all, found, time, id)
			if c, ok := q.(unified.Canceler); ok {
				c.Cancel(all, found, id)
			}
			q.Reset(all)
		})
		if allocations != 0 {
			t.Errorf("%v allocations, want none", allocations)
		}
	})
}

func TestMemoryForEachSlot(t *testing.T) {
	const perSlot, perLane, perQueue = 32, 512, 16 << 10
	for _, entry := range catalog.Queues {
		for _, width := range []int{1, 2, 3, 4, 5, 9, 64, 4096} {
			for _, capacity := range []int{1, 10, 100, 1 << 20 / width} {
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				_, err := entry.New(width, capacity)
				runtime.ReadMemStats(&after)
				testkit.Must(t, err)
				got, most := after.TotalAlloc-before.TotalAlloc, uint64(width*(perSlot*capacity+perLane)+perQueue)
				if got > most {
					t.Errorf("%s, %d lanes of %d: %d bytes, want at most %d", entry.Name, width, capacity, got, most)
				}
			}
		}
	}
}
