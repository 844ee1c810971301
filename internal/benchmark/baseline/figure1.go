package baseline

import (
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// figure1 is the scalar heap that Chuang, Rego and Mathur vectorize, as shown in their Figure 1: it
// is indexed from 1, branches, swaps, and leaves equal times in any order.
// It is both a [Model] and an [adapter.Scalar], which takes insertions and deletions in any order.
type figure1 struct {
	items      []item // items[0] is unused
	increments Increments
	sum        uint64 // the checksum of the deleted events
}

// An item is an event.
type item struct {
	time float64
	id   uint32
}

func newFigure1(size int, increments Increments) Model {
	h := &figure1{items: make([]item, 1, size+1), increments: increments}
	for id := range uint32(size) {
		h.insert(item{increments.next(), id})
	}
	return h
}

func (h *figure1) insert(it item) {
	h.items = append(h.items, it)
	items := h.items
	for j := len(items) - 1; j > 1 && items[j].time < items[j/2].time; j /= 2 {
		items[j], items[j/2] = items[j/2], items[j]
	}
}

func (h *figure1) deleteMin() item {
	items, size := h.items, len(h.items)-2 // the size after the deletion
	root := items[1]
	items[1] = items[size+1]
	h.items = items[:size+1]
	for j := 1; j <= size/2; {
		child := 2 * j
		if child != size && items[child].time > items[child+1].time {
			child++
		}
		if items[j].time <= items[child].time {
			break
		}
		items[j], items[child] = items[child], items[j]
		j = child
	}
	return root
}

func (h *figure1) Grow(capacity int) {
	h.items = adapter.Grown(h.items, capacity+1)[:max(len(h.items), 1)]
}

func (h *figure1) Insert(time float64, id uint32) { h.insert(item{time, id}) }

func (h *figure1) DeleteMin() (time float64, id uint32) {
	it := h.deleteMin()
	return it.time, it.id
}

func (h *figure1) Run(holds int) uint64 {
	for range holds {
		it := h.deleteMin()
		h.sum = checksum.Event(h.sum, it.time, it.id)
		it.time += h.increments.next()
		h.insert(it)
	}
	return h.sum
}
