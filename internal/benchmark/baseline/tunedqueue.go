package baseline

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"
)

// tunedQueue is the tuned heap for any order of operations, and for fewer than 2³²
// insertions. A deletion leaves the root vacant, so that an insertion after it is one pass.
type tunedQueue struct {
	nodes  []node // from 1, and filled up with nodes that never come first
	size   uint64 // a vacant root included
	vacant bool
	stamp  uint64
}

var never = node{math.MaxUint64, math.MaxUint64}

func (h *tunedQueue) Grow(capacity int) {
	nodes := slices.Repeat([]node{never}, 1<<bits.Len(uint(capacity)))
	copy(nodes, h.nodes)
	h.nodes = nodes
}

func (h *tunedQueue) Insert(time float64, id uint32) {
	e := node{math.Float64bits(time), h.stamp<<32 | uint64(id)}
	if h.stamp++; h.vacant {
		h.vacant = false
		h.sink(e)
		return
	}
	h.size++
	nodes, place := h.nodes, h.size
	for ; place > 1 && e.time < nodes[place/2].time; place /= 2 {
		nodes[place] = nodes[place/2]
	}
	nodes[place] = e
}

func (h *tunedQueue) DeleteMin() (time float64, id uint32) {
	if h.vacant {
		last := h.nodes[h.size]
		h.nodes[h.size] = never
		h.size--
		h.sink(last)
	}
	h.vacant = true
	return math.Float64frombits(h.nodes[1].time), uint32(h.nodes[1].tag)
}

// sink fills the root. It follows the earlier children to the bottom, and leaves the
// earlier of each child and the held event on the way.
func (h *tunedQueue) sink(e node) {
	base, held, place := unsafe.Pointer(&h.nodes[0]), e, uint64(1)
	at := func(i uint64) *node { return (*node)(unsafe.Add(base, i*nodeSize)) }
	for range bits.Len64(h.size) - 1 {
		children := (*[2]node)(unsafe.Add(base, place*2*nodeSize))
		child := 2*place + children[1].before(children[0])
		other := *at(child)
		if e.before(other) != 0 {
			held, other = other, held
		}
		*at(place), place = other, child
	}
	*at(place) = held
}

// before returns 1 if n comes before other, and otherwise 0.
func (n node) before(other node) uint64 {
	_, borrow := bits.Sub64(n.tag, other.tag, 0)
	_, borrow = bits.Sub64(n.time, other.time, borrow)
	return borrow
}
