package calendar

import "math/bits"

// A binomialQueue is the structure of Vuillemin, "A Data Structure for Manipulating
// Priority Queues": a forest with no event before its parent. A tree of order k has
// 2^k events, and its root's children have the orders k-1 down to 0. There is one
// such tree for each bit k that is set in the length, so adding a tree is adding
// binary numbers. Insertion takes amortized O(1), and deletion O(log n).
type binomialQueue struct {
	sequencedPool[childSibling]
	length uint32
	roots  [32]uint32 // the root of the tree of each order; valid only where length has that bit set
}

func (q *binomialQueue) Grow(capacity int) { q.growPool(capacity) }

func (q *binomialQueue) Reset() {
	q.resetPool()
	q.length = 0
}

func (q *binomialQueue) Insert(time float64, id uint32) { q.add(q.allocate(time, id), 0) }

func (q *binomialQueue) Min() (time float64, id uint32) { return q.event(q.roots[q.earliestOrder()]) }

// DeleteMin adds the root's children back to the forest one by one. Each carry leaves one tree
// fewer, so there are O(log n) carries in all.
func (q *binomialQueue) DeleteMin() (time float64, id uint32) {
	order := q.earliestOrder()
	root := q.roots[order]
	q.length -= 1 << order
	for child := q.nodes[root].links.child; child != none; {
		next := q.nodes[child].links.sibling
		order--
		q.add(child, order)
		child = next
	}
	return q.release(root)
}

// earliestOrder returns the order of the tree whose root is the earliest event.
func (q *binomialQueue) earliestOrder() int {
	best := bits.TrailingZeros32(q.length)
	for rest := q.length & (q.length - 1); rest != 0; rest &= rest - 1 {
		if order := bits.TrailingZeros32(rest); q.before(q.roots[order], q.roots[best]) {
			best = order
		}
	}
	return best
}

// add puts a tree of the given order into the forest. Two trees of the same order are linked into
// one of the next order, like a carry in binary addition.
func (q *binomialQueue) add(tree uint32, order int) {
	occupied := q.length >> order
	q.length += 1 << order
	for ; occupied&1 != 0; occupied >>= 1 {
		tree = linkRoots(&q.sequencedPool, tree, q.roots[order])
		order++
	}
	q.roots[order] = tree
}
