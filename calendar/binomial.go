package calendar

import "math/bits"

// A binomialQueue is the structure of Vuillemin, "A Data Structure for Manipulating
// Priority Queues": a forest with no event before its parent. A tree of order k has
// 2^k events, and its root's children have the orders k-1 down to 0. There is one
// such tree for each bit k that is set in the length, so adding a tree is adding
// binary numbers. Insertion takes amortized O(1), and deletion O(log n).
type binomialQueue struct {
	stampedPool[family]
	length uint32
	roots  [32]uint32 // by order; stale where length has no bit
}

func (q *binomialQueue) Grow(capacity int) { q.grow(capacity) }

func (q *binomialQueue) Reset() {
	q.reset()
	q.length = 0
}

func (q *binomialQueue) Insert(time float64, id uint32) { q.add(q.take(time, id), 0) }

func (q *binomialQueue) Min() (time float64, id uint32) { return q.event(q.roots[q.earliest()]) }

// DeleteMin adds the root's children back one by one. Each carry leaves one tree
// fewer, so there are O(log n) of them in all.
func (q *binomialQueue) DeleteMin() (time float64, id uint32) {
	order := q.earliest()
	root := q.roots[order]
	q.length -= 1 << order
	for child := q.nodes[root].to.child; child != none; {
		next := q.nodes[child].to.sibling
		order--
		q.add(child, order)
		child = next
	}
	return q.release(root)
}

// earliest returns the order of the tree that has the first event.
func (q *binomialQueue) earliest() int {
	best := bits.TrailingZeros32(q.length)
	for rest := q.length & (q.length - 1); rest != 0; rest &= rest - 1 {
		if order := bits.TrailingZeros32(rest); q.before(q.roots[order], q.roots[best]) {
			best = order
		}
	}
	return best
}

// add puts a tree into the forest. Two of one order make a carry of the next.
func (q *binomialQueue) add(tree uint32, order int) {
	occupied := q.length >> order
	q.length += 1 << order
	for ; occupied&1 != 0; occupied >>= 1 {
		tree = link(&q.stampedPool, tree, q.roots[order])
		order++
	}
	q.roots[order] = tree
}
