package calendar

// A pagoda is the structure of Françon, Viennot and Vuillemin, "Description and
// Analysis of an Efficient Priority Queue Representation": a binary tree with no
// event before its parent, and with the events from left to right in the order in
// which they came. That order settles ties, so there are no stamps.
//
// Links lead upward. A branch is a longest chain of left children, or of right
// children, with the node from which it hangs. It is a ring: each node links to its
// parent, and the top one to the bottom one. Every node is in one ring of each side.
//
// Nothing balances the tree. Insertion takes amortized O(1), and deletion O(log n)
// if times come in random order, but O(n) if they only rise or only fall.
type pagoda struct {
	pool[branches]
	root uint32
}

// branches has the next node in each of a node's rings.
type branches struct{ left, right uint32 }

func (p *pagoda) Grow(capacity int) { p.grow(capacity) }

func (p *pagoda) Reset() {
	p.reset()
	p.root = none
}

func (p *pagoda) Insert(time float64, id uint32) {
	n := p.take(time, id)
	p.nodes[n].to = branches{n, n}
	p.root = p.merge(p.root, n)
}

func (p *pagoda) Min() (time float64, id uint32) { return p.event(p.root) }

// DeleteMin climbs both of the root's rings to find its children, and closes the
// rings there.
func (p *pagoda) DeleteMin() (time float64, id uint32) {
	nodes, root := p.nodes, p.root
	bottom := nodes[root].to
	var left, right uint32
	for n := bottom.left; n != root; n = nodes[n].to.left {
		left = n
	}
	for n := bottom.right; n != root; n = nodes[n].to.right {
		right = n
	}
	// A missing child is node none, whose links nothing reads.
	nodes[left].to.left, nodes[right].to.right = bottom.left, bottom.right
	p.root = p.merge(left, right)
	return p.release(root)
}

// merge joins two pagodas, and returns the root. All of a's events must have come
// before all of b's. It zips a's right branch with b's left one from the bottom up,
// and stops at the top of either.
func (p *pagoda) merge(a, b uint32) uint32 {
	if a == none || b == none {
		return a | b
	}
	nodes := p.nodes
	x, y := nodes[a].to.right, nodes[b].to.left
	merged := uint32(none) // a pagoda of what was below x and y
	for {
		if nodes[x].time > nodes[y].time {
			parent := nodes[x].to.right
			p.hangRight(x, x, merged)
			if x == a {
				p.hangLeft(b, y, a)
				return b
			}
			merged, x = x, parent
		} else {
			parent := nodes[y].to.left
			p.hangLeft(y, y, merged)
			if y == b {
				p.hangRight(a, x, b)
				return a
			}
			merged, y = y, parent
		}
	}
}

// hangLeft makes a pagoda, which may be empty, the left subtree of parent, and
// closes that ring at top.
func (p *pagoda) hangLeft(top, parent, child uint32) {
	bottom := parent
	if child != none {
		bottom, p.nodes[child].to.left = p.nodes[child].to.left, parent
	}
	p.nodes[top].to.left = bottom
}

// hangRight is the mirror image of hangLeft.
func (p *pagoda) hangRight(top, parent, child uint32) {
	bottom := parent
	if child != none {
		bottom, p.nodes[child].to.right = p.nodes[child].to.right, parent
	}
	p.nodes[top].to.right = bottom
}
