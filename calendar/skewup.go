package calendar

// A bottomUpSkewHeap is the second structure of Sleator and Tarjan, "Self-Adjusting
// Heaps": a binary tree with no event before its parent, whose right paths are
// merged from the bottom up. Each merged node but the lowest swaps its children,
// which keeps right paths short over time. Insertion stops as soon as the new event
// is in place, and takes amortized O(1). Deletion takes amortized O(log n).
//
// Each right path is a ring, entered at its bottom: see [skewRings].
type bottomUpSkewHeap struct {
	sequencedPool[skewRings]
	root uint32
}

// skewRings are the links of a node. They lead upward along a right path, and close it into a ring.
type skewRings struct {
	up   uint32 // the parent; for the root, the bottom of its right path
	down uint32 // the bottom of the left child's right path; with no such child, the node itself
}

func (h *bottomUpSkewHeap) Grow(capacity int) { h.growPool(capacity) }

func (h *bottomUpSkewHeap) Reset() {
	h.resetPool()
	h.root = none
}

// Insert merges the right path with a heap of one event. The new event loses every tie, so
// comparing times is enough.
func (h *bottomUpSkewHeap) Insert(time float64, id uint32) {
	n := h.allocate(time, id)
	nodes := h.nodes
	nodes[n].links = skewRings{n, n}
	if h.root == none {
		h.root = n
		return
	}
	x, merged := nodes[h.root].links.up, uint32(none) // x starts at the bottom of the right path
	for time < nodes[x].time {
		parent := h.makeRoot(merged, x)
		if x == h.root {
			// The old heap is used up, and becomes the new event's right subtree.
			nodes[n].links.up, nodes[x].links.up = nodes[x].links.up, n
			h.root = n
			return
		}
		merged, x = x, parent
	}
	h.makeRoot(merged, n)
	nodes[n].links.up, nodes[h.root].links.up = x, n
}

func (h *bottomUpSkewHeap) Min() (time float64, id uint32) { return h.event(h.root) }

// DeleteMin merges the right paths of the root's two subtrees, from the bottom up. Both paths end
// at the root, which comes before every other event, so the path that gets there first stays there
// until the other does.
func (h *bottomUpSkewHeap) DeleteMin() (time float64, id uint32) {
	root, merged := h.root, uint32(none)
	for x, y := h.nodes[root].links.up, h.nodes[root].links.down; x != y; {
		if h.before(x, y) {
			x, y = y, x
		}
		merged, x = x, h.makeRoot(merged, x)
	}
	h.root = merged
	return h.release(root)
}

// makeRoot takes node n from the bottom of a right path, and makes it the root above the heap that
// has been merged so far, whose root is merged. It returns n's former parent. Unless merged is
// none, that heap becomes n's left subtree, and the former left subtree moves to the right.
func (h *bottomUpSkewHeap) makeRoot(merged, n uint32) (parent uint32) {
	links := &h.nodes[n].links
	parent = links.up
	if merged == none {
		links.up = n
		return parent
	}
	below := &h.nodes[merged].links
	links.up, links.down, below.up = links.down, below.up, n
	return parent
}
