package calendar

// A pairingHeap is the two-pass structure of Fredman, Sedgewick, Sleator and Tarjan,
// "The Pairing Heap: A New Form of Self-Adjusting Heap": one tree of any shape, with
// no event before its parent, and each node's children listed from the newest to
// the oldest. Insertion links two roots. Deletion takes amortized O(log n).
type pairingHeap struct {
	sequencedPool[childSibling]
	root uint32
}

func (h *pairingHeap) Grow(capacity int) { h.growPool(capacity) }

func (h *pairingHeap) Reset() {
	h.resetPool()
	h.root = none
}

func (h *pairingHeap) Insert(time float64, id uint32) {
	n := h.allocate(time, id)
	if h.root != none {
		n = linkRoots(&h.sequencedPool, h.root, n)
	}
	h.root = n
}

func (h *pairingHeap) Min() (time float64, id uint32) { return h.event(h.root) }

func (h *pairingHeap) DeleteMin() (time float64, id uint32) {
	root := h.root
	h.root = h.combine(h.linkPairs(h.nodes[root].links.child))
	return h.release(root)
}

// linkPairs is the first pass. It links the list of siblings that starts at next two by two, and
// returns the list of the resulting trees, in reverse order.
func (h *pairingHeap) linkPairs(next uint32) (pairs uint32) {
	for next != none {
		tree := next
		next = h.nodes[tree].links.sibling
		if partner := next; partner != none {
			next = h.nodes[partner].links.sibling
			tree = linkRoots(&h.sequencedPool, tree, partner)
		}
		h.nodes[tree].links.sibling, pairs = pairs, tree
	}
	return pairs
}

// combine is the second pass. It links the list of siblings that starts at root into one tree, from
// the first to the last, and returns that tree's root.
func (h *pairingHeap) combine(root uint32) uint32 {
	if root == none {
		return none
	}
	for next := h.nodes[root].links.sibling; next != none; {
		tree := next
		next = h.nodes[tree].links.sibling
		root = linkRoots(&h.sequencedPool, root, tree)
	}
	return root
}
