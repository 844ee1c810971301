package scalarheap

import (
	"math"
	"math/bits"
)

// An order compares as one unsigned integer of 128 bits.
type order struct{ key, tag uint64 }

var never = order{math.MaxUint64, math.MaxUint64}

// before returns 1 if n comes before m, and otherwise 0.
func (n order) before(m order) uint64 {
	_, borrow := bits.Sub64(n.tag, m.tag, 0)
	_, borrow = bits.Sub64(n.key, m.key, borrow)
	return borrow
}

type node[T any] struct {
	value T // first, as an empty last field would be padded
	order
}

// A lane is one binary heap.
type lane[T any] struct {
	nodes  []node[T] // the root is node 1, and all behind the last are never
	last   uint64
	vacant bool // the root has been deleted, and waits for an insertion
}

func (l *lane[T]) len() int {
	if l.vacant {
		return int(l.last) - 1
	}
	return int(l.last)
}

func (l *lane[T]) full() bool { return !l.vacant && l.last+2 == uint64(len(l.nodes)) }

// sink puts n in place of the root. It goes all the way down, and writes back what it
// finds once n has come to rest, as a branch on that would be mispredicted.
func (l *lane[T]) sink(n node[T]) {
	nodes, place, resting := l.nodes, uint64(1), n
	for last := l.last; 2*place <= last; {
		children := nodes[2*place : 2*place+2]
		right := children[1].before(children[0].order)
		child := children[right&1]
		if n.before(child.order) != 0 {
			child, resting = resting, child
		}
		nodes[place], place = child, 2*place+right
	}
	nodes[place], l.vacant = resting, false
}

// rise puts n into a new leaf or above it.
func (l *lane[T]) rise(n node[T]) {
	l.last++
	nodes, place := l.nodes, l.last
	for ; place > 1 && n.before(nodes[place/2].order) != 0; place /= 2 {
		nodes[place] = nodes[place/2]
	}
	nodes[place] = n
}

// settle fills the vacant root with the last event.
func (l *lane[T]) settle() {
	n := l.nodes[l.last]
	if l.nodes[l.last], l.last, l.vacant = (node[T]{order: never}), l.last-1, false; l.last > 0 {
		l.sink(n)
	}
}

func wipe[T any](nodes []node[T]) {
	for i := range nodes {
		nodes[i] = node[T]{order: never}
	}
}
