package shared

import "math"

// A splayTree is Sleator and Tarjan's tree, splayed from the top down. Its keys all differ.
type splayTree[T any] struct {
	root  *treeNode[T]
	spare *treeNode[T] // deleted nodes, linked to the left
}

type treeNode[T any] struct {
	child [2]*treeNode[T]
	entry[T]
}

const left, right = 0, 1

// ends lie beyond every key on either side, as tickets start at 1.
var ends = [2]key{{math.Inf(-1), 0}, {math.Inf(1), math.MaxUint64}}

func (n *treeNode[T]) sideOf(k key) int {
	if k.before(n.key) {
		return left
	}
	return right
}

// splay makes a neighbour of k the root of a tree that is not empty.
func (t *splayTree[T]) splay(k key) *treeNode[T] {
	var passed [2]*treeNode[T] // the trees of the nodes that lie on either side of the way
	hook := [2]**treeNode[T]{&passed[left], &passed[right]}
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
	n := t.spare
	if n == nil {
		n = new(treeNode[T])
	}
	t.spare, *n = n.child[left], treeNode[T]{entry: e}
	if t.root != nil {
		root := t.splay(e.key)
		side := root.sideOf(e.key)
		n.child[side], n.child[1-side], root.child[side] = root.child[side], root, nil
	}
	t.root = n
}

// first returns the first entry, or one with the last key if there is none.
func (t *splayTree[T]) first() entry[T] {
	if t.root == nil {
		return entry[T]{key: ends[right]}
	}
	return t.splay(ends[left]).entry
}

// deleteEnd removes and returns the entry that is furthest to one side. There must be one.
func (t *splayTree[T]) deleteEnd(side int) entry[T] {
	n := t.splay(ends[side])
	e := n.entry
	t.root = n.child[1-side]
	*n = treeNode[T]{}
	n.child[left], t.spare = t.spare, n
	return e
}
