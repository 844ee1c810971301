// Package scalarheap is the binary min-heap for all code that needs an ordinary, scalar priority
// queue: the event queues of package parallel, a part of package sim's event list, and each lane of
// the calendar named "scalarheap".
//
// A [Heap] orders events by a [Key] that the caller makes. A [Stable] makes the keys itself, so that
// equal times leave in insertion order.
package scalarheap

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/system/bulk"
)

// A Heap is a binary min-heap of events, each of which is a [Key] and a value of type T. The zero
// Heap is empty.
//
// Deletion is lazy: it leaves a hole at the root. If an insertion comes next, as it usually does in
// a simulation, the new event sifts down from the hole, so the two operations cost one pass. Min
// and DeleteMin first fill the hole with the last node.
type Heap[T any] struct {
	// nodes[1] is the root, and the children of node i are 2i and 2i+1. All nodes after the last are
	// sentinels. There is always at least one, so siftDown can read both children of every parent.
	nodes []node[T]
	last  uint64 // the index of the last node in use, and so the number in use, counting a hole
	hole  bool   // the root's event has been deleted
}

type node[T any] struct {
	value T // first, because Go pads a struct whose last field has size 0
	key   Key
}

// Len returns the number of events.
func (h *Heap[T]) Len() int {
	if h.hole {
		return int(h.last) - 1
	}
	return int(h.last)
}

// Insert adds an event, and grows the heap if it is full.
func (h *Heap[T]) Insert(k Key, value T) {
	n := node[T]{value, k}
	if h.hole {
		h.siftDown(n)
		return
	}
	if length := len(h.nodes); h.last+2 >= uint64(length) {
		h.Grow(max(4, 2*length) - 2)
	}
	h.siftUp(n)
}

// Min returns the earliest event's key, or [Never] if the heap is empty.
func (h *Heap[T]) Min() Key {
	if h.hole {
		h.FillHole()
	}
	if h.last == 0 {
		return Never
	}
	return h.nodes[1].key
}

// DeleteMin removes and returns the earliest event. It panics if the heap is empty.
func (h *Heap[T]) DeleteMin() (Key, T) {
	if h.hole {
		h.FillHole()
	}
	root := &h.nodes[:h.last+1][1] // the slicing makes an empty heap panic
	h.hole = true
	return root.key, root.value
}

// Keys yields the key of each event, in no particular order.
func (h *Heap[T]) Keys() iter.Seq[Key] {
	return func(yield func(Key) bool) {
		for i := range h.Len() {
			if !yield(h.nodes[h.last-uint64(i)].key) { // from the back, so as to stop before a hole
				return
			}
		}
	}
}

// Reset empties the heap, and keeps its memory.
func (h *Heap[T]) Reset() {
	if h.last > 0 {
		setSentinels(h.nodes[1 : h.last+1])
	}
	h.last, h.hole = 0, false
}

// Grow makes room for capacity events in all, which must be more than there is room for now.
func (h *Heap[T]) Grow(capacity int) {
	nodes := make([]node[T], capacity+2) // node 0 is unused, and the last is always a sentinel
	// This writes every node, as mem.Check requires: the system counts only written memory as used.
	setSentinels(nodes[bulk.Copy(nodes, h.nodes):])
	h.nodes = nodes
}

// Rekey replaces the key of each event with newKey(position, key), where position is the event's
// index in key order, from 0. The new keys must have the same order as the old. A hole counts as
// the first event. The heap must have been grown at least once.
func (h *Heap[T]) Rekey(newKey func(position int, k Key) Key) {
	// A sorted array is a heap. A hole still has the key of the deleted event, which is the
	// earliest, so the hole stays at the root.
	nodes := h.nodes[1:][:h.last]
	slices.SortFunc(nodes, func(a, b node[T]) int { return cmp.Compare(b.key.beforeBit(a.key), a.key.beforeBit(b.key)) })
	for i := range nodes {
		nodes[i].key = newKey(i, nodes[i].key)
	}
}

// The methods below are the steps of Insert and DeleteMin, without their checks. They are for a
// caller that checks many heaps before it changes any, or that needs the steps to be inlined.

// HasHole reports whether the root's event has been deleted and not yet replaced.
func (h *Heap[T]) HasHole() bool { return h.hole }

// Nodes returns the number of nodes in use. Unlike [Heap.Len], it counts a hole.
func (h *Heap[T]) Nodes() uint64 { return h.last }

// Full reports whether the heap must grow before the next insertion. It is valid only after a Grow.
func (h *Heap[T]) Full() bool { return !h.hole && h.last+2 == uint64(len(h.nodes)) }

// Root returns the earliest event. The heap must have an event, and no hole.
func (h *Heap[T]) Root() (Key, T) { return h.nodes[1].key, h.nodes[1].value }

// MarkRoot turns the root into a hole if deleted is true, and otherwise does nothing. The parameter
// saves the caller a branch. The heap must have an event, and no hole.
func (h *Heap[T]) MarkRoot(deleted bool) { h.hole = deleted }

// InsertAtHole adds an event to a heap that has a hole.
func (h *Heap[T]) InsertAtHole(k Key, value T) { h.siftDown(node[T]{value, k}) }

// InsertAtLeaf adds an event to a heap that has no hole and is not full.
func (h *Heap[T]) InsertAtLeaf(k Key, value T) { h.siftUp(node[T]{value, k}) }

// FillHole completes a lazy deletion, by moving the last node into the hole. There must be a hole.
func (h *Heap[T]) FillHole() {
	n := h.nodes[h.last]
	h.nodes[h.last], h.last, h.hole = sentinel[T](), h.last-1, false
	if h.last > 0 {
		h.siftDown(n)
	}
}

// siftDown puts n in place of the root, and restores the heap order.
//
// The loop does not stop where n belongs, because the branch would be mispredicted. It always goes
// down to a leaf, along the earlier children. carried is the node that is still to be stored: n
// until the loop has passed the place of n, and from then on the node that was at index i, which is
// written back there unchanged.
func (h *Heap[T]) siftDown(n node[T]) {
	nodes, i, carried := h.nodes, uint64(1), n
	for last := h.last; 2*i <= last; {
		children := nodes[2*i : 2*i+2]
		right := children[1].key.beforeBit(children[0].key)
		child := children[right&1]
		if n.key.beforeBit(child.key) != 0 {
			child, carried = carried, child
		}
		nodes[i], i = child, 2*i+right
	}
	nodes[i], h.hole = carried, false
}

// siftUp adds n as a new leaf, and restores the heap order.
func (h *Heap[T]) siftUp(n node[T]) {
	h.last++
	nodes, i := h.nodes, h.last
	for ; i > 1 && n.key.beforeBit(nodes[i/2].key) != 0; i /= 2 {
		nodes[i] = nodes[i/2]
	}
	nodes[i] = n
}

// sentinel returns an unused node, whose key comes after every event's key.
func sentinel[T any]() node[T] { return node[T]{key: Key{math.MaxUint64, math.MaxUint64}} }

func setSentinels[T any](nodes []node[T]) {
	for i := range nodes {
		nodes[i] = sentinel[T]()
	}
}
