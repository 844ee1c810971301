package process

import "github.com/lockstep/lockstep/internal/kernel/intrinsic"

// A waitQueue holds waiting processes by falling priority, and then in order of arrival. In a model in which all
// priorities are equal it is a list. Otherwise it is a pairing heap (Fredman, Sedgewick, Sleator and Tarjan, "The
// Pairing Heap: A New Form of Self-Adjusting Heap") with list.first as its root, so that a long line stays fast.
//
// In the heap, a process's table.next is its next sibling, and its record.previous is its previous sibling or else its parent.
type waitQueue struct{ list waitList }

// first returns the process that is first in line, or 0.
func (q *waitQueue) first() continuation { return q.list.first }

func (q *waitQueue) add(t *table, c continuation, priority float64) {
	if intrinsic.Uses(unequalPriorities) {
		t.arrivals++
		r := t.record(c)
		r.priority, r.arrival, r.firstChild = priority, t.arrivals, 0
		if q.list.first != 0 {
			c = t.meld(q.list.first, c)
		}
		q.list.first = c
	} else {
		q.list.insert(t, q.list.last, c, 0)
	}
}

// remove takes a process out of the queue. Without backwardLinks it must be the first.
func (q *waitQueue) remove(t *table, c continuation) {
	if intrinsic.Uses(unequalPriorities) {
		q.list.first = t.removeFromHeap(q.list.first, c)
	} else {
		q.list.remove(t, c)
	}
}

// meld joins two heaps that are not empty, and returns the root. It leaves that root's links to its siblings as they are.
func (t *table) meld(a, b continuation) continuation {
	if x, y := t.record(a), t.record(b); y.priority > x.priority || y.priority == x.priority && y.arrival < x.arrival {
		a, b = b, a
	}
	sibling := t.record(a).firstChild
	t.record(a).firstChild, t.record(b).previous, t.next[b.slot()] = b, a, sibling
	if sibling != 0 {
		t.record(sibling).previous = b
	}
	return a
}

// removeFromHeap takes c out of the heap with the given root, and returns the new root.
func (t *table) removeFromHeap(root, c continuation) continuation {
	// Meld c's children in pairs from the left. That leaves a stack of heaps, which is then melded from the right.
	var stack continuation
	for child := t.record(c).firstChild; child != 0; {
		pair, second := child, t.next[child.slot()]
		if child = second; second != 0 {
			child = t.next[second.slot()]
			pair = t.meld(pair, second)
		}
		t.next[pair.slot()], stack = stack, pair
	}
	if c == root {
		root = 0
	} else {
		t.cut(c)
	}
	for stack != 0 {
		heap := stack
		stack = t.next[heap.slot()]
		if root != 0 {
			heap = t.meld(root, heap)
		}
		root = heap
	}
	return root
}

// cut takes a process that is not the root out of its parent's children.
func (t *table) cut(c continuation) {
	previous, next := t.record(c).previous, t.next[c.slot()]
	if r := t.record(previous); r.firstChild == c {
		r.firstChild = next
	} else {
		t.next[previous.slot()] = next
	}
	if next != 0 {
		t.record(next).previous = previous
	}
}
