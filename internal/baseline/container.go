package baseline

import (
	"container/heap"

	"github.com/lockstep/lockstep/internal/checksum"
)

// container is the event list that most Go simulators have: container/heap over
// pointers, with a sequence number for ties. It reuses the popped event, so it
// does not allocate.
type container struct {
	events     eventHeap
	increments Increments
	sequence   uint64
	sum        uint64
}

type event struct {
	time     float64
	sequence uint64
	id       uint32
}

type eventHeap []*event

func (h eventHeap) Len() int      { return len(h) }
func (h eventHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h eventHeap) Less(i, j int) bool {
	if h[i].time != h[j].time {
		return h[i].time < h[j].time
	}
	return h[i].sequence < h[j].sequence
}

func (h *eventHeap) Push(x any) { *h = append(*h, x.(*event)) }
func (h *eventHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func newContainer(size int, increments Increments) Model {
	c := &container{events: make(eventHeap, 0, size), increments: increments}
	for id := range uint32(size) {
		c.schedule(&event{id: id})
	}
	return c
}

func (c *container) schedule(e *event) {
	e.time += c.increments.next()
	e.sequence = c.sequence
	c.sequence++
	heap.Push(&c.events, e)
}

func (c *container) Run(holds int) uint64 {
	for range holds {
		e := heap.Pop(&c.events).(*event)
		c.sum = checksum.Event(c.sum, e.time, e.id)
		c.schedule(e)
	}
	return c.sum
}
