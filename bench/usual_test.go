package bench

import (
	"container/heap"
	"math/rand/v2"
)

type usualEvent struct {
	time    float64
	number  int
	arrival bool
}

type usualEvents []*usualEvent

func (q usualEvents) Len() int      { return len(q) }
func (q usualEvents) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q usualEvents) Less(i, j int) bool {
	return q[i].time < q[j].time || q[i].time == q[j].time && q[i].number < q[j].number
}

func (q *usualEvents) Push(e any) { *q = append(*q, e.(*usualEvent)) }

func (q *usualEvents) Pop() any {
	e := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return e
}

// usual simulates one replication of m as most people would in Go: container/heap,
// math/rand/v2, and a slice for the line.
func usual(m mmc, replication uint64) (sojourn float64, events int) {
	var (
		pending           usualEvents
		waiting           []float64
		now, sum          float64
		scheduled, served int
	)
	r := rand.New(rand.NewPCG(seed, replication))
	schedule := func(delay float64, arrival bool) {
		heap.Push(&pending, &usualEvent{now + delay, scheduled, arrival})
		scheduled++
	}
	for schedule(m.gap*r.ExpFloat64(), true); m.customers > 0; events++ {
		e := heap.Pop(&pending).(*usualEvent)
		if now = e.time; e.arrival {
			waiting = append(waiting, now)
			schedule(m.gap*r.ExpFloat64(), true)
		} else {
			m.servers++
			m.customers--
		}
		if m.servers > 0 && len(waiting) > 0 {
			m.servers--
			service := r.ExpFloat64()
			sum, served, waiting = sum+now-waiting[0]+service, served+1, waiting[1:]
			schedule(service, false)
		}
	}
	return sum / float64(served), events
}
