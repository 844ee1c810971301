package scalarheap

// A Stable is a [Heap] ordered by time alone, in which equal times leave in insertion order. Any
// time but NaN is allowed. The zero Stable is empty.
type Stable[T any] struct {
	heap    Heap[T] // a key's low word is the insertion's sequence number, above the time's sign bit
	lastSeq uint64
}

// Len returns the number of events.
func (h *Stable[T]) Len() int { return h.heap.Len() }

// Insert adds an event.
func (h *Stable[T]) Insert(time float64, value T) {
	encoded, negative := EncodeTime(time)
	h.lastSeq++
	h.heap.Insert(Key{encoded, h.lastSeq<<1 | negative}, value)
}

// DeleteMin removes and returns the earliest event. It panics if the heap is empty.
func (h *Stable[T]) DeleteMin() (time float64, value T) {
	k, value := h.heap.DeleteMin()
	h.heap.nodes[1].value = *new(T) // the deleted root stays in the array, and must not keep the value alive
	return DecodeTime(k.High, k.Low&1), value
}
