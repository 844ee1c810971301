package baseline

import (
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// figure1 is the scalar heap that Chuang, Rego and Mathur unify, as shown in their Figure 1: it
// counts from 1, branches, swaps, and breaks no ties. It is both a [Model] and a plain queue.
type figure1 struct {
	items      []item // items[0] is unused
	increments Increments
	sum        uint64
}

// An item is an event. The paper calls its time "clock".
type item struct {
	clock float64
	id    uint32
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
	for j := len(items) - 1; j > 1 && items[j].clock < items[j/2].clock; j /= 2 {
		items[j], items[j/2] = items[j/2], items[j]
	}
}

func (h *figure1) deleteMin() item {
	items, size := h.items, len(h.items)-2
	root := items[1]
	items[1] = items[size+1]
	h.items = items[:size+1]
	for j := 1; j <= size/2; {
		child := 2 * j
		if child != size && items[child].clock > items[child+1].clock {
			child++
		}
		if items[j].clock <= items[child].clock {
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
	return it.clock, it.id
}

func (h *figure1) Run(holds int) uint64 {
	for range holds {
		it := h.deleteMin()
		h.sum = checksum.Event(h.sum, it.clock, it.id)
		it.clock += h.increments.next()
		h.insert(it)
	}
	return h.sum
}
