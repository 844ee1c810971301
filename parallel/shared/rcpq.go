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
// Scott. Each node has a lock and a tag. Insertions climb from leaves that are taken in
// bit-reversed order, so that successive ones share only the root, while deletions go down.
// A call holds the lock of the item counter only until it has locked its first nodes.
type RCPQ[T any] struct {
	// No settled item comes before any item above it, apart from one that a deletion is
	// taking down under its lock. So the root is first among the settled items, and an
	// insertion takes effect when its item settles or is deleted. Ties go by ticket, so it
	// counts as earlier if a tie with a later ticket, which it will leave before, has settled first.
	//
	// Locks are taken in one order: the counter, and then the nodes by number.
	levels [bits.UintSize]atomic.Pointer[[]heapNode[T]] // so that growth moves no lock

	counter lock
	size    uint
	tickets uint64
	closed  bool
}

type heapNode[T any] struct {
	lock
	tag tag
	entry[T]
}

// A tag is the state of a node. The ticket of a climbing item says whose it is.
type tag uint8

const (
	vacant tag = iota
	climbing
	settled
)

// NewRCPQ returns an empty queue.
func NewRCPQ[T any]() *RCPQ[T] { return new(RCPQ[T]) }

// leaf returns the node that is filled when the heap grows to a size: on the
// fourth level 8, 12, 10, 14, 9 and so on.
func leaf(size uint) uint {
	level := bits.Len(size) - 1
	return 1<<level | bits.Reverse(size)>>(bits.UintSize-level)
}

// node returns nil if the heap has never reached the level. The root is node 1.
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
	q.counter.Lock()
	if q.closed {
		q.counter.Unlock()
		return ErrClosed
	}
	q.size++
	q.tickets++
	i, ticket := leaf(q.size), q.tickets
	if q.node(i) == nil {
		q.levels[bits.Len(i)-1].Store(new(make([]heapNode[T], i)))
	}
	n := q.node(i)
	n.Lock()
	q.counter.Unlock()
	n.tag, n.entry = climbing, entry[T]{value, key{priority, ticket}}
	n.Unlock()
	q.climb(i, ticket)
	return nil
}

// climb returns when the item with a ticket has settled or left. Deletions may move it
// meanwhile, but only up, so it is always at node i or above.
func (q *RCPQ[T]) climb(i uint, ticket uint64) {
	for i > 1 {
		parent, n, blocked := q.node(i/2), q.node(i), false
		parent.Lock()
		n.Lock()
		switch {
		case n.tag != climbing || n.ticket != ticket:
			i /= 2
		case parent.tag != settled:
			blocked = true // the highest climber never is, so this ends
		case n.before(parent.key):
			n.swap(parent)
			i /= 2
		default:
			n.tag, i = settled, 0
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
		if root.tag == climbing && root.ticket == ticket {
			root.tag = settled
		}
		root.Unlock()
	}
}

func (n *heapNode[T]) swap(m *heapNode[T]) {
	n.tag, n.entry, m.tag, m.entry = m.tag, m.entry, n.tag, n.entry
}

func (n *heapNode[T]) vacate() (e entry[T]) {
	e, n.entry, n.tag = n.entry, e, vacant
	return e
}

// DeleteMin removes and returns the first item.
func (q *RCPQ[T]) DeleteMin() (Item[T], error) {
	q.counter.Lock()
	if q.size == 0 {
		defer q.counter.Unlock()
		return Item[T]{}, whyNone(q.closed)
	}
	root, last := q.node(1), q.node(leaf(q.size))
	q.size--
	root.Lock()
	if last == root {
		defer root.Unlock()
		q.counter.Unlock()
		return root.vacate().item(), nil
	}
	// If the last item were out of the heap for a moment, later ones could overtake it.
	last.Lock()
	q.counter.Unlock()
	first := root.item()
	root.tag, root.entry = settled, last.vacate()
	last.Unlock()
	q.sink(root).Unlock()
	return first, nil
}

// sink takes the item of the root down, hand over hand. It gets the root locked, and
// returns the item's node so.
func (q *RCPQ[T]) sink(n *heapNode[T]) *heapNode[T] {
	for i := uint(2); ; i *= 2 {
		child := q.node(i)
		if child == nil {
			return n
		}
		other := q.node(i + 1) // which is filled later than its sibling, and vacated sooner
		child.Lock()
		other.Lock()
		if other.tag != vacant && other.before(child.key) {
			child, other, i = other, child, i+1
		}
		other.Unlock()
		if child.tag == vacant || n.before(child.key) {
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
	q.counter.Lock()
	defer q.counter.Unlock()
	return int(q.size)
}

// Close removes and returns all items, in order.
func (q *RCPQ[T]) Close() []Item[T] {
	q.counter.Lock()
	defer q.counter.Unlock()
	// No call can begin now, but those under way still move items. So all are locked before any is taken.
	nodes := make([]*heapNode[T], 0, q.size)
	for i := uint(1); len(nodes) < cap(nodes); i++ {
		n := q.node(i)
		if n.Lock(); n.tag == vacant {
			n.Unlock()
			continue
		}
		nodes = append(nodes, n)
	}
	entries := make([]entry[T], len(nodes))
	for i, n := range nodes {
		entries[i] = n.vacate()
		n.Unlock()
	}
	q.size, q.closed = 0, true

	slices.SortFunc(entries, func(a, b entry[T]) int {
		return cmp.Or(cmp.Compare(a.priority, b.priority), cmp.Compare(a.ticket, b.ticket))
	})
	items := makeItems[T](len(entries))
	for i, e := range entries {
		items[i] = e.item()
	}
	return items
}
