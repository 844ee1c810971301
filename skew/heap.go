package skew

import (
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// A heap is one lane's skew heap: a binary tree in which no event comes before its parent. Its
// nodes are linked by index. It implements [adapter.Scalar].
type heap struct {
	nodes     []node
	root      uint32
	free      uint32 // the head of the free list, which is linked through left
	highWater uint32 // the highest node that has been allocated

	nextSeq, seqLimit uint32 // the next insertion's sequence number, and the one at which to renumber
}

// none is the index that stands for nil. Node 0 is never used.
const none = 0

type node struct {
	branch
	seq, id uint32 // the sequence number orders equal times
}

// A branch is the part of a node that meld loads at each step.
type branch struct {
	time float64
	children
}

type children struct{ left, right uint32 }

func (h *heap) Grow(capacity int) {
	h.nodes, h.seqLimit = adapter.Grown(h.nodes, capacity+1), uint32(queue.SequenceLimit)
}

//lockstep:unify
func (h *heap) Reset() { h.root, h.free, h.highWater, h.nextSeq = none, none, none, 0 }

//lockstep:unify
//lockstep:profile
func (h *heap) Insert(time float64, id uint32) {
	if h.nextSeq >= h.seqLimit {
		h.renumber()
	}
	n := h.free
	if n != none {
		h.free = h.nodes[n].left
	} else {
		h.highWater++
		n = h.highWater
	}
	h.nodes[n] = node{branch{time: time}, h.nextSeq, id}
	h.nextSeq++
	h.root = h.meld(h.root, n)
}

//lockstep:unify
func (h *heap) Min() (time float64, id uint32) { return h.nodes[h.root].time, h.nodes[h.root].id }

//lockstep:unify
//lockstep:profile
func (h *heap) DeleteMin() (time float64, id uint32) {
	first := h.nodes[h.root]
	h.nodes[h.root].children, h.free = children{left: h.free}, h.root
	h.root = h.meld(first.left, first.right)
	return first.time, first.id
}

// meld merges the right paths of two heaps, and returns the root. Each node on
// the merged path swaps its children, which keeps right paths short over time.
func (h *heap) meld(a, b uint32) (root uint32) {
	if a == none || b == none {
		return a | b // none is 0
	}
	x, y := h.nodes[a].branch, h.nodes[b].branch
	if h.before(b, a, y.time, x.time) {
		a, b, x, y = b, a, y, x
	}
	// From here on, x and y are copies of the branches of a and b, and a comes before b.
	root = a
	for x.right != none {
		parent, moved := a, x.left
		a, x = x.right, h.nodes[x.right].branch
		if h.before(b, a, y.time, x.time) {
			a, b, x, y = b, a, y, x
		}
		h.nodes[parent].children = children{a, moved}
	}
	h.nodes[a].children = children{b, x.left}
	return root
}

// before reports whether node a comes before node b, given their times.
func (h *heap) before(a, b uint32, timeA, timeB float64) bool {
	return timeA < timeB || timeA == timeB && h.nodes[a].seq < h.nodes[b].seq
}

// renumber replaces each event's sequence number with its rank, which frees all higher numbers. It
// leaves the events in a sorted chain of left children, which is a valid heap.
func (h *heap) renumber() {
	h.nextSeq = 0
	for n := h.root; n != none; n = h.nodes[n].left {
		rest := h.meld(h.nodes[n].left, h.nodes[n].right)
		h.nodes[n].children, h.nodes[n].seq = children{left: rest}, h.nextSeq
		h.nextSeq++
	}
}
