package scalarheap

// A Stable is one heap for any times but NaN, in which equal times leave in the order
// they came. The zero Stable is empty.
type Stable[T any] struct {
	heap   Ranked[T]
	stamps uint64
}

// Len returns the number of events.
func (h *Stable[T]) Len() int { return h.heap.Len() }

// Insert adds an event.
func (h *Stable[T]) Insert(time float64, value T) {
	key, negative := split(time)
	h.stamps++
	h.heap.Insert(Key{key, h.stamps<<1 | negative}, value)
}

// DeleteMin removes and returns the earliest event. It panics if there is none.
func (h *Stable[T]) DeleteMin() (time float64, value T) {
	k, value := h.heap.DeleteMin()
	h.heap.lane.nodes[1].value = *new(T) // the vacant root would keep it from the collector
	return join(k.key, k.tag&1), value
}
