package splay

import "github.com/lockstep/lockstep/internal/queue/adapter"

// A tree is one lane's splay tree: a binary search tree by time, in which a new event goes to the
// right of all events with the same time. Its nodes are linked by index. It implements
// [adapter.Scalar].
type tree struct {
	nodes     []node
	root      uint32
	free      uint32 // the head of the free list, which is linked through left
	highWater uint32 // the highest node that has been allocated
}

// none is the index that stands for nil. Node 0 is never used.
const none = 0

type node struct {
	branch
	id uint32
}

// A branch is the part of a node that a search loads at each step.
type branch struct {
	time float64
	children
}

type children struct{ left, right uint32 }

// oriented swaps the children if right is set. In the result, left is the child in the direction of
// the search, and right is the other one. Applying it twice restores the order. It lets lanes that
// turn different ways run the same code.
func (c children) oriented(right bool) children {
	if right {
		return children{c.right, c.left}
	}
	return c
}

func (t *tree) Grow(capacity int) { t.nodes = adapter.Grown(t.nodes, capacity+1) }

//lockstep:unify
func (t *tree) Reset() { t.root, t.free, t.highWater = none, none, none }

// Insert makes the new event the root. It splits the old tree along the search path into a tree of
// the earlier events and one of the later events, and rotates wherever two steps go the same way.
//
//lockstep:unify
//lockstep:profile
func (t *tree) Insert(time float64, id uint32) {
	n := t.free
	if n != none {
		t.free = t.nodes[n].left
	} else {
		t.highWater++
		n = t.highWater
	}
	t.nodes[n] = node{branch{time: time}, id}

	// earlier and later point to the links at which those two trees get their next subtrees.
	earlier, later := &t.nodes[n].left, &t.nodes[n].right
	for at := t.root; at != none; {
		x := t.nodes[at].branch
		right := x.time <= time
		way := x.oriented(right)
		next := way.left
		if next != none {
			if y := t.nodes[next].branch; (y.time <= time) == right {
				further := y.oriented(right)
				t.nodes[at].children = children{further.right, way.right}.oriented(right)
				t.nodes[next].children = children{further.left, at}.oriented(right)
				at, next = next, further.left
			}
		}
		// Node at joins the earlier tree if the search goes right, and otherwise the later one.
		piece, hook := &t.nodes[at], later
		if right {
			hook, earlier = earlier, &piece.right
		} else {
			later = &piece.left
		}
		*hook, at = at, next
	}
	*earlier, *later, t.root = none, none, n
}

//lockstep:unify
func (t *tree) Min() (time float64, id uint32) {
	_, n := t.findMin() // this rotates, so even Min changes the tree
	return t.nodes[n].time, t.nodes[n].id
}

//lockstep:unify
//lockstep:profile
func (t *tree) DeleteMin() (time float64, id uint32) {
	parent, n := t.findMin()
	first := t.nodes[n]
	t.setLeft(parent, first.right)
	t.nodes[n].children, t.free = children{left: t.free}, n
	return first.time, first.id
}

// findMin returns the earliest node, n, and its parent, which is none for the root. On the way down
// it rotates at every second node, which halves the path for the next search.
func (t *tree) findMin() (parent, n uint32) {
	n = t.root
	for x := t.nodes[n].children; x.left != none; x = t.nodes[n].children {
		y := t.nodes[x.left].children
		if y.left == none {
			return n, x.left
		}
		t.nodes[n].children, t.nodes[x.left].children = children{y.right, x.right}, children{y.left, n}
		t.setLeft(parent, x.left)
		parent, n = x.left, y.left
	}
	return parent, n
}

// setLeft makes child the left child of parent, or the root if parent is none.
func (t *tree) setLeft(parent, child uint32) {
	if parent == none {
		t.root = child
	} else {
		t.nodes[parent].left = child
	}
}
