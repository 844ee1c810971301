package baseline

import (
	"container/heap"
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// A containerModel is the hold model on the event list that most Go simulators have:
// container/heap over pointers, with a sequence number for ties. It reuses the popped event, so
// it does not allocate.
type containerModel struct {
	events     eventHeap
	increments Increments
	sequence   uint64
	sum        uint64 // the checksum of the deleted events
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

func newContainerModel(size int, increments Increments) Model {
	c := &containerModel{events: make(eventHeap, 0, size), increments: increments}
	for id := range uint32(size) {
		c.schedule(&event{id: id})
	}
	return c
}

// schedule inserts e, one increment later than its present time.
func (c *containerModel) schedule(e *event) {
	e.time += c.increments.next()
	e.sequence = c.sequence
	c.sequence++
	heap.Push(&c.events, e)
}

func (c *containerModel) Run(holds int) uint64 {
	for range holds {
		e := heap.Pop(&c.events).(*event)
		c.sum = checksum.Event(c.sum, e.time, e.id)
		c.schedule(e)
	}
	return c.sum
}

// A containerQueue is the event list of [containerModel] for any order of operations. It keeps
// popped events in a free list for reuse.
type containerQueue struct {
	events   eventHeap
	free     []*event
	sequence uint64
}

func (c *containerQueue) Grow(capacity int) {
	more := make([]event, capacity-len(c.events)-len(c.free))
	for i := range slices.Backward(more) {
		c.free = append(c.free, &more[i])
	}
	c.events = adapter.Grown(c.events, capacity)[:len(c.events)]
}

func (c *containerQueue) Insert(time float64, id uint32) {
	e := c.free[len(c.free)-1]
	*e, c.free = event{time, c.sequence, id}, c.free[:len(c.free)-1]
	c.sequence++
	heap.Push(&c.events, e)
}

func (c *containerQueue) DeleteMin() (time float64, id uint32) {
	e := heap.Pop(&c.events).(*event)
	c.free = append(c.free, e)
	return e.time, e.id
}
