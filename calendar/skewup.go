package calendar

// A bottomUpSkewHeap is the second structure of Sleator and Tarjan, "Self-Adjusting
// Heaps": a binary tree with no event before its parent, whose right paths are
// merged from the bottom up. Each merged node but the lowest swaps its children,
// which keeps right paths short over time. Insertion stops as soon as the new event
// is in place, and takes amortized O(1). Deletion takes amortized O(log n).
//
// Each right path is a ring, entered at its bottom: see [skewRings].
type bottomUpSkewHeap struct {
	stampedPool[skewRings]
	root uint32
}

type skewRings struct {
	up   uint32 // the parent; for the root, the bottom of its right path
	down uint32 // the bottom of the left child's right path; with no such child, the node itself
}

func (h *bottomUpSkewHeap) Grow(capacity int) { h.grow(capacity) }

func (h *bottomUpSkewHeap) Reset() {
	h.reset()
	h.root = none
}

// Insert merges the right path with a heap of one event. That loses every tie, so
// times alone decide.
func (h *bottomUpSkewHeap) Insert(time float64, id uint32) {
	n := h.take(time, id)
	nodes := h.nodes
	nodes[n].to = skewRings{n, n}
	if h.root == none {
		h.root = n
		return
	}
	x, merged := nodes[h.root].to.up, uint32(none)
	for time < nodes[x].time {
		parent := h.crown(merged, x)
		if x == h.root {
			// The old heap is used up, and becomes the new event's right subtree.
			nodes[n].to.up, nodes[x].to.up = nodes[x].to.up, n
			h.root = n
			return
		}
		merged, x = x, parent
	}
	h.crown(merged, n)
	nodes[n].to.up, nodes[h.root].to.up = x, n
}

func (h *bottomUpSkewHeap) Min() (time float64, id uint32) { return h.event(h.root) }

// DeleteMin merges the right paths of the root's two subtrees. Both end at the root,
// which is before all else, so the path that gets there first waits for the other.
func (h *bottomUpSkewHeap) DeleteMin() (time float64, id uint32) {
	root, merged := h.root, uint32(none)
	for x, y := h.nodes[root].to.up, h.nodes[root].to.down; x != y; {
		if h.before(x, y) {
			x, y = y, x
		}
		merged, x = x, h.crown(merged, x)
	}
	h.root = merged
	return h.release(root)
}

// crown makes n, which is the bottom of a right path, the root over a merged heap,
// and returns n's former parent. Unless that heap is empty, it becomes n's left
// subtree, and the one that was there moves to the right.
func (h *bottomUpSkewHeap) crown(merged, n uint32) (parent uint32) {
	to := &h.nodes[n].to
	parent = to.up
	if merged == none {
		to.up = n
		return parent
	}
	below := &h.nodes[merged].to
	to.up, to.down, below.up = to.down, below.up, n
	return parent
}
