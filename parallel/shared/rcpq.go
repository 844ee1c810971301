package shared

import (
	"cmp"
	"math"
	"math/bits"
	"runtime"
	"slices"
	"sync/atomic"
)

// An RCPQ is a [Queue] that is the concurrent binary heap of Hunt, Michael, Parthasarathy and
// Scott. Each node has a lock, and a tag that says whether it is empty, holds an item that is still
// being inserted, or holds an available item. Insertions sift up from the leaves while deletions
// sift down from the root. The leaves are filled in bit-reversed order, so that the paths of
// consecutive insertions share only the root. A call holds the lock on the heap's size only until
// it has locked its first nodes.
type RCPQ[T any] struct {
	// The invariant: no available item comes before any item above it, except an item that a
	// deletion is sifting down and holds locked. So the root is the first of the available items.
	//
	// An insertion takes effect when its item becomes available or is deleted. There is one
	// exception, because ties go by sequence number. If an item of equal priority and a higher
	// number becomes available first, the insertion counts as taking effect just before that one,
	// as its item will leave first.
	//
	// Locks are taken in one order: sizeLock, and then the nodes by ascending number.
	levels [bits.UintSize]atomic.Pointer[[]heapNode[T]] // a slice for each level, so that growth moves no lock

	sizeLock lock // guards the fields below
	size     uint
	lastSeq  uint64
	closed   bool
}

type heapNode[T any] struct {
	lock
	tag tag
	entry[T]
}

// A tag is the state of a node.
type tag uint8

const (
	tagEmpty     tag = iota // the node has no item
	tagInserting            // the item is being sifted up, by the Insert that has its sequence number
	tagAvailable            // the item's insertion is complete
)

// NewRCPQ returns an empty queue.
func NewRCPQ[T any]() *RCPQ[T] { return new(RCPQ[T]) }

// leaf returns the number of the node that is filled when the heap grows to size items. On the
// fourth level these are 8, 12, 10, 14, 9 and so on.
func leaf(size uint) uint {
	level := bits.Len(size) - 1
	return 1<<level | bits.Reverse(size)>>(bits.UintSize-level)
}

// node returns node i, or nil if the heap has never reached its level. The root is node 1.
func (q *RCPQ[T]) node(i uint) *heapNode[T] {
	level := bits.Len(i) - 1
	if nodes := q.levels[level].Load(); nodes != nil {
		return &(*nodes)[i-1<<level]
	}
	return nil
}

// Insert adds an item.
func (q *RCPQ[T]) Insert(priority float64, value T) error {
	if math.IsNaN(priority) {
		return ErrNaN
	}
	q.sizeLock.Lock()
	if q.closed {
		q.sizeLock.Unlock()
		return ErrClosed
	}
	q.size++
	q.lastSeq++
	i, seq := leaf(q.size), q.lastSeq
	if q.node(i) == nil {
		q.levels[bits.Len(i)-1].Store(new(make([]heapNode[T], i))) // i is the level's first node, and so also its length
	}
	n := q.node(i)
	n.Lock()
	q.sizeLock.Unlock()
	n.tag, n.entry = tagInserting, entry[T]{value, key{priority, seq}}
	n.Unlock()
	q.siftUp(i, seq)
	return nil
}

// siftUp moves the item with sequence number seq up from node i. It returns when the item is
// available or has been deleted. Deletions may move the item meanwhile, but only up, so it is
// always at node i or above.
func (q *RCPQ[T]) siftUp(i uint, seq uint64) {
	for i > 1 {
		parent, n, blocked := q.node(i/2), q.node(i), false
		parent.Lock()
		n.Lock()
		switch {
		case n.tag != tagInserting || n.seq != seq:
			i /= 2
		case parent.tag != tagAvailable:
			blocked = true // the highest item being inserted is never blocked, so this ends
		case n.before(parent.key):
			n.swap(parent)
			i /= 2
		default:
			n.tag, i = tagAvailable, 0 // there is no node 0, so this ends the insertion
		}
		n.Unlock()
		parent.Unlock()
		if blocked {
			runtime.Gosched()
		}
	}
	if i == 1 {
		root := q.node(1)
		root.Lock()
		if root.tag == tagInserting && root.seq == seq {
			root.tag = tagAvailable
		}
		root.Unlock()
	}
}

func (n *heapNode[T]) swap(m *heapNode[T]) {
	n.tag, n.entry, m.tag, m.entry = m.tag, m.entry, n.tag, n.entry
}

// takeEntry empties the node, and returns its entry.
func (n *heapNode[T]) takeEntry() (e entry[T]) {
	e, n.entry, n.tag = n.entry, e, tagEmpty
	return e
}

// DeleteMin removes and returns the first item.
func (q *RCPQ[T]) DeleteMin() (Item[T], error) {
	q.sizeLock.Lock()
	if q.size == 0 {
		defer q.sizeLock.Unlock()
		return Item[T]{}, emptyError(q.closed)
	}
	root, last := q.node(1), q.node(leaf(q.size))
	q.size--
	root.Lock()
	if last == root {
		defer root.Unlock()
		q.sizeLock.Unlock()
		return root.takeEntry().item(), nil
	}
	// The root is locked before the last item is taken. If that item were out of the heap for a
	// moment, later items could be deleted ahead of it.
	last.Lock()
	q.sizeLock.Unlock()
	first := root.item()
	// The last item becomes available even if it was still being inserted, because the sifting
	// below puts it in its place.
	root.tag, root.entry = tagAvailable, last.takeEntry()
	last.Unlock()
	q.siftDown(root).Unlock()
	return first, nil
}

// siftDown moves the root's item down to its place, locking hand over hand. n must be the root, and
// locked. It returns the item's final node, still locked.
func (q *RCPQ[T]) siftDown(n *heapNode[T]) *heapNode[T] {
	for i := uint(2); ; i *= 2 {
		child := q.node(i)
		if child == nil {
			return n
		}
		other := q.node(i + 1) // the right child is filled after the left one, and emptied before it
		child.Lock()
		other.Lock()
		if other.tag != tagEmpty && other.before(child.key) {
			child, other, i = other, child, i+1
		}
		other.Unlock()
		if child.tag == tagEmpty || n.before(child.key) {
			child.Unlock()
			return n
		}
		n.swap(child)
		n.Unlock()
		n = child
	}
}

// Len returns the number of items.
func (q *RCPQ[T]) Len() int {
	q.sizeLock.Lock()
	defer q.sizeLock.Unlock()
	return int(q.size)
}

// Close removes and returns all items, in order.
func (q *RCPQ[T]) Close() []Item[T] {
	q.sizeLock.Lock()
	defer q.sizeLock.Unlock()
	// No call can begin now, but those under way still move items. So all are locked before any is taken.
	nodes := make([]*heapNode[T], 0, q.size)
	for i := uint(1); len(nodes) < cap(nodes); i++ {
		n := q.node(i)
		n.Lock()
		if n.tag == tagEmpty {
			n.Unlock()
			continue
		}
		nodes = append(nodes, n)
	}
	entries := make([]entry[T], len(nodes))
	for i, n := range nodes {
		entries[i] = n.takeEntry()
		n.Unlock()
	}
	q.size, q.closed = 0, true

	slices.SortFunc(entries, func(a, b entry[T]) int {
		return cmp.Or(cmp.Compare(a.priority, b.priority), cmp.Compare(a.seq, b.seq))
	})
	items := makeItems[T](len(entries))
	for i, e := range entries {
		items[i] = e.item()
	}
	return items
}
