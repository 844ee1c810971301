package shared

import "math"

// A splayTree is Sleator and Tarjan's tree, splayed from the top down. Its keys all differ.
type splayTree[T any] struct {
	root *treeNode[T]
	free *treeNode[T] // the free list, linked through the left child
}

type treeNode[T any] struct {
	child [2]*treeNode[T]
	entry[T]
}

// The sides of a tree node, and the ends of a queue: the first item is on the left.
const left, right = 0, 1

// extremeKeys lie beyond every real key on the left and on the right, because sequence numbers
// start at 1.
var extremeKeys = [2]key{{math.Inf(-1), 0}, {math.Inf(1), math.MaxUint64}}

// sideOf returns the side of n on which k belongs.
func (n *treeNode[T]) sideOf(k key) int {
	if k.before(n.key) {
		return left
	}
	return right
}

// splay moves the predecessor or the successor of k to the root, and returns it. The tree must not
// be empty.
func (t *splayTree[T]) splay(k key) *treeNode[T] {
	var passed [2]*treeNode[T]                              // the trees of the nodes to the left and right of the search path
	hook := [2]**treeNode[T]{&passed[left], &passed[right]} // the link at which each of those trees gets its next node
	n := t.root
	for {
		side := n.sideOf(k)
		if next := n.child[side]; next != nil && next.sideOf(k) == side {
			n.child[side], next.child[1-side] = next.child[1-side], n
			n = next
		}
		if n.child[side] == nil {
			break
		}
		*hook[1-side] = n
		hook[1-side] = &n.child[side]
		n = n.child[side]
	}
	*hook[left], *hook[right] = n.child[left], n.child[right]
	n.child, t.root = passed, n
	return n
}

func (t *splayTree[T]) insert(e entry[T]) {
	n := t.free
	if n == nil {
		n = new(treeNode[T])
	}
	t.free, *n = n.child[left], treeNode[T]{entry: e}
	if t.root != nil {
		root := t.splay(e.key)
		side := root.sideOf(e.key)
		n.child[side], n.child[1-side], root.child[side] = root.child[side], root, nil
	}
	t.root = n
}

// first returns the first entry. If the tree is empty, it returns one whose key is after all real
// keys.
func (t *splayTree[T]) first() entry[T] {
	if t.root == nil {
		return entry[T]{key: extremeKeys[right]}
	}
	return t.splay(extremeKeys[left]).entry
}

// deleteEnd removes and returns the leftmost or the rightmost entry. The tree must not be empty.
func (t *splayTree[T]) deleteEnd(side int) entry[T] {
	n := t.splay(extremeKeys[side])
	e := n.entry
	t.root = n.child[1-side]
	*n = treeNode[T]{}
	n.child[left], t.free = t.free, n
	return e
}
