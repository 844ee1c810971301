package backlog

import "github.com/lockstep/lockstep/internal/system/bulk"

// A key says when an event runs, and in which slot it is.
type key struct {
	time  float64
	order int64 // the rank above the serial number
	slot  uint32
}

func (k key) before(other key) bool {
	return k.time < other.time || k.time == other.time && k.order < other.order
}

// A heap is a binary heap. That of package container/heap would allocate for each key.
type heap []key

func (h *heap) push(k key) {
	*h = bulk.Append(*h, k)
	h.rise(len(*h)-1, k)
}

func (h heap) rise(i int, k key) {
	for ; i > 0 && k.before(h[(i-1)/2]); i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = k
}

// pop removes the first key, and returns its slot.
func (h *heap) pop() uint32 {
	keys := *h
	slot, n, i := keys[0].slot, len(keys)-1, 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && keys[child+1].before(keys[child]) {
			child++
		}
		keys[i] = keys[child]
	}
	keys.rise(i, keys[n])
	*h = keys[:n]
	return slot
}
