package baseline

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"
)

// A tunedQueue is the heap of [tunedModel] for any order of operations, and for fewer than 2³²
// insertions. A deletion leaves the root vacant, so that a deletion and a following insertion
// together need only one pass down the heap.
type tunedQueue struct {
	nodes      []node // the root is nodes[1]; sentinels fill the unused places
	size       uint64 // the number of events, plus 1 if the root is vacant
	rootVacant bool
	sequence   uint64 // of the next insertion
}

func (h *tunedQueue) Grow(capacity int) {
	nodes := slices.Repeat([]node{sentinel}, 1<<bits.Len(uint(capacity)))
	copy(nodes, h.nodes)
	h.nodes = nodes
}

func (h *tunedQueue) Insert(time float64, id uint32) {
	e := node{math.Float64bits(time), h.sequence<<32 | uint64(id)}
	h.sequence++
	if h.rootVacant {
		h.rootVacant = false
		h.siftDown(e)
		return
	}
	h.size++
	nodes, hole := h.nodes, h.size
	for ; hole > 1 && e.time < nodes[hole/2].time; hole /= 2 { // the new event loses every tie
		nodes[hole] = nodes[hole/2]
	}
	nodes[hole] = e
}

func (h *tunedQueue) DeleteMin() (time float64, id uint32) {
	if h.rootVacant {
		last := h.nodes[h.size]
		h.nodes[h.size] = sentinel
		h.size--
		h.siftDown(last)
	}
	h.rootVacant = true
	return math.Float64frombits(h.nodes[1].time), uint32(h.nodes[1].tag)
}

// siftDown adds e to a heap whose root is vacant; hole is the vacant node's index. It follows the
// earlier child of each node to the bottom. At each level it stores the earlier of that child
// and the event that it carries, and carries the other on.
func (h *tunedQueue) siftDown(e node) {
	base, carried, hole := unsafe.Pointer(&h.nodes[0]), e, uint64(1)
	at := func(i uint64) *node { return (*node)(unsafe.Add(base, i*nodeSize)) }
	for range bits.Len64(h.size) - 1 {
		children := (*[2]node)(unsafe.Add(base, hole*2*nodeSize))
		child := 2*hole + children[1].before(children[0])
		other := *at(child)
		// Comparing e is as good as comparing carried: once e has been placed, both come before other.
		if e.before(other) != 0 {
			carried, other = other, carried
		}
		*at(hole), hole = other, child
	}
	*at(hole) = carried
}

// before returns 1 if n comes before other, and otherwise 0.
func (n node) before(other node) uint64 {
	_, borrow := bits.Sub64(n.tag, other.tag, 0)
	_, borrow = bits.Sub64(n.time, other.time, borrow)
	return borrow
}
