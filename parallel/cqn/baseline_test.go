package cqn

import (
	"container/heap"
	"math/rand/v2"
)

// runPlain is a minimal simulator of a FIFO network on container/heap, as a baseline. It counts the
// jobs in each line instead of storing them, and draws from math/rand/v2. If tuned is set, it also
// replaces the earliest event in place, and never allocates.
func runPlain(n Network, horizon float64, tuned bool) (messages int64) {
	var (
		r       = rand.New(rand.NewPCG(n.Seed, 0))
		present = make([]int, n.Switches*n.Servers)
		events  plainHeap
		hole    bool // the earliest event has been handled, and is still in the heap
	)
	schedule := func(e plainEvent) {
		switch {
		case !tuned:
			heap.Push(&events, e)
		case hole:
			events[0], hole = e, false
			heap.Fix(&events, 0)
		default:
			events = append(events, e)
			heap.Fix(&events, len(events)-1)
		}
	}
	serve := func(now float64, server int) {
		schedule(plainEvent{now + 1 + r.ExpFloat64()*(n.Service-1), int32(server), true})
	}
	route := func(now float64) { schedule(plainEvent{now + 1, int32(r.IntN(n.Switches) * n.Servers), false}) }

	for range n.Jobs {
		route(0)
	}
	for ; events[0].time < horizon; messages++ {
		e := events[0]
		hole = tuned
		if !tuned {
			heap.Pop(&events)
		}
		server := int(e.server)
		if e.departure {
			present[server]--
			if present[server] > 0 {
				serve(e.time, server)
			}
			server++
			if server%n.Servers == 0 {
				route(e.time)
				continue
			}
		}
		present[server]++
		if present[server] == 1 {
			serve(e.time, server)
		}
		if hole {
			last := events[len(events)-1]
			events = events[:len(events)-1]
			schedule(last)
		}
	}
	return messages
}

type plainEvent struct {
	time      float64
	server    int32
	departure bool
}

type plainHeap []plainEvent

func (h plainHeap) Len() int           { return len(h) }
func (h plainHeap) Less(i, j int) bool { return h[i].time < h[j].time }
func (h plainHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *plainHeap) Push(e any)        { *h = append(*h, e.(plainEvent)) }

func (h *plainHeap) Pop() any {
	e := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return e
}
