package shared

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/parallel/internal/team"
)

// BenchmarkHold runs the hold model on several goroutines: each deletes the first item, and inserts
// one that is later by an exponential increment. An operation is one hold by any goroutine. The
// parameter "work" is the number of arithmetic steps between the two calls.
func BenchmarkHold(b *testing.B) {
	for _, steps := range []int{0, 1000} {
		for _, size := range []int{100, 10_000, 100_000} {
			for _, workers := range []int{1, 2, 8} {
				if size > 10_000 && (workers != 2 || steps > 0) {
					continue
				}
				for _, k := range []kind[uint32]{
					{"mutex", func() Queue[uint32] { return NewMutex[uint32]() }},
					{"dpq", func() Queue[uint32] { return must(NewDPQ[uint32](workers)) }},
					{"rcpq", func() Queue[uint32] { return NewRCPQ[uint32]() }},
					{"bcpq", func() Queue[uint32] { return must(NewBCPQ[uint32](workers, Automatic)) }},
				} {
					b.Run(fmt.Sprintf("work=%d/size=%d/workers=%d/queue=%s", steps, size, workers, k.name), func(b *testing.B) {
						q := k.make()
						defer q.Close()
						hold(b, q, size, workers, steps)
					})
				}
			}
		}
	}
}

func hold(b *testing.B, q Queue[uint32], size, workers, steps int) {
	// Exponential times are the hold model's steady state. They are drawn in ascending order,
	// because a BCPQ would take long to fill otherwise.
	r, time := rand.New(rand.NewPCG(1, 0)), 0.0
	for i := range size {
		time += r.ExpFloat64() / float64(size-i)
		testkit.Must(b, q.Insert(time, uint32(i)))
	}
	b.ResetTimer()
	team.Run(workers, func(m *team.Member) {
		r := rand.New(rand.NewPCG(2, uint64(m.ID)))
		from, to := m.Partition(b.N)
		for range to - from {
			item := must(q.DeleteMin())
			for range steps {
				item.Value = item.Value*item.Value + 1
			}
			if err := q.Insert(item.Priority+r.ExpFloat64(), item.Value); err != nil {
				panic(err)
			}
		}
	})
	b.StopTimer()
}
