package calendar

// A pairingHeap is the two-pass structure of Fredman, Sedgewick, Sleator and Tarjan,
// "The Pairing Heap: A New Form of Self-Adjusting Heap": one tree of any shape, with
// no event before its parent, and each node's children from the last linked to the
// first. Insertion is one link. Deletion takes amortized O(log n).
type pairingHeap struct {
	stampedPool[family]
	root uint32
}

func (h *pairingHeap) Grow(capacity int) { h.grow(capacity) }

func (h *pairingHeap) Reset() {
	h.reset()
	h.root = none
}

func (h *pairingHeap) Insert(time float64, id uint32) {
	n := h.take(time, id)
	if h.root != none {
		n = link(&h.stampedPool, h.root, n)
	}
	h.root = n
}

func (h *pairingHeap) Min() (time float64, id uint32) { return h.event(h.root) }

func (h *pairingHeap) DeleteMin() (time float64, id uint32) {
	root := h.root
	h.root = h.gather(h.pair(h.nodes[root].to.child))
	return h.release(root)
}

// pair links a list of siblings two by two, and returns the results in reverse.
func (h *pairingHeap) pair(next uint32) (pairs uint32) {
	for next != none {
		tree := next
		next = h.nodes[tree].to.sibling
		if partner := next; partner != none {
			next = h.nodes[partner].to.sibling
			tree = link(&h.stampedPool, tree, partner)
		}
		h.nodes[tree].to.sibling, pairs = pairs, tree
	}
	return pairs
}

// gather links each of a list of siblings to the result of those before it.
func (h *pairingHeap) gather(root uint32) uint32 {
	if root == none {
		return none
	}
	for next := h.nodes[root].to.sibling; next != none; {
		tree := next
		next = h.nodes[tree].to.sibling
		root = link(&h.stampedPool, root, tree)
	}
	return root
}
