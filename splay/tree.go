package splay

import "github.com/lockstep/lockstep/internal/queue/linked"

// A tree is one lane's splay tree: a binary search tree by time, in which a new
// event goes to the right of all that have its time. It is a linked.Scalar.
type tree struct {
	nodes []node
	root  uint32
	free  uint32 // a list, linked by the left child
	last  uint32 // the highest node that has been in use
}

// none is the index of no node. That node is never used.
const none = 0

type node struct {
	branch
	id uint32
}

// A branch is what a search needs of a node.
type branch struct {
	time float64
	children
}

type children struct{ left, right uint32 }

// facing returns the child on the right or the left, and then the other. It is
// its own inverse, and lets lanes that turn different ways share their code.
func (c children) facing(right bool) children {
	if right {
		return children{c.right, c.left}
	}
	return c
}

func (t *tree) Grow(capacity int) { t.nodes = linked.Grown(t.nodes, capacity+1) }

//lockstep:unify
func (t *tree) Reset() { t.root, t.free, t.last = none, none, none }

// Insert makes the event the root. It splits the old tree along the search path
// into the earlier and the later events, and rotates wherever two steps go the
// same way.
//
//lockstep:unify
//lockstep:profile
func (t *tree) Insert(time float64, id uint32) {
	n := t.free
	if n != none {
		t.free = t.nodes[n].left
	} else {
		t.last++
		n = t.last
	}
	t.nodes[n] = node{branch{time: time}, id}

	// These are where the next pieces of the two halves go.
	earlier, later := &t.nodes[n].left, &t.nodes[n].right
	for at := t.root; at != none; {
		x := t.nodes[at].branch
		right := x.time <= time
		way := x.facing(right)
		next := way.left
		if next != none {
			if y := t.nodes[next].branch; (y.time <= time) == right {
				further := y.facing(right)
				t.nodes[at].children = children{further.right, way.right}.facing(right)
				t.nodes[next].children = children{further.left, at}.facing(right)
				at, next = next, further.left
			}
		}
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
	_, n := t.first()
	return t.nodes[n].time, t.nodes[n].id
}

//lockstep:unify
//lockstep:profile
func (t *tree) DeleteMin() (time float64, id uint32) {
	parent, n := t.first()
	first := t.nodes[n]
	t.setLeft(parent, first.right)
	t.nodes[n].children, t.free = children{left: t.free}, n
	return first.time, first.id
}

// first returns the earliest node and its parent. On the way down it rotates at
// every second node, which halves the path for the next search.
func (t *tree) first() (parent, n uint32) {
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

// setLeft gives a parent its left child. The root is the left child of none.
func (t *tree) setLeft(parent, child uint32) {
	if parent == none {
		t.root = child
	} else {
		t.nodes[parent].left = child
	}
}
