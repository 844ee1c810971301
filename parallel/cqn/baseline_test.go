package cqn

import (
	"container/heap"
	"math/rand/v2"
)

// runPlain is the least that container/heap can do for a FIFO network. It counts the jobs in
// each line in place of keeping them, and draws from math/rand/v2. If tuned, it also replaces
// the earliest event where it stands, and never allocates.
func runPlain(n Network, horizon float64, tuned bool) (messages int64) {
	var (
		r       = rand.New(rand.NewPCG(n.Seed, 0))
		present = make([]int, n.Switches*n.Servers)
		events  plainHeap
		vacant  bool // the earliest event has been handled, and is still in the heap
	)
	schedule := func(e plainEvent) {
		switch {
		case !tuned:
			heap.Push(&events, e)
		case vacant:
			events[0], vacant = e, false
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
		if vacant = tuned; !tuned {
			heap.Pop(&events)
		}
		server := int(e.server)
		if e.departure {
			if present[server]--; present[server] > 0 {
				serve(e.time, server)
			}
			if server++; server%n.Servers == 0 {
				route(e.time)
				continue
			}
		}
		if present[server]++; present[server] == 1 {
			serve(e.time, server)
		}
		if vacant {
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
