package calendar

// A pagoda is the structure of Françon, Viennot and Vuillemin, "Description and
// Analysis of an Efficient Priority Queue Representation": a binary tree with no
// event before its parent, and with the events from left to right in the order of
// their insertion. That order breaks ties, so it needs no sequence numbers.
//
// Links lead upward. A branch is a longest chain of left children, or of right children, with the
// node from which it hangs. A branch is stored as a ring: each node links to its parent, and the
// top one to the bottom one. Every node is in one ring of each side.
//
// Nothing balances the tree. Insertion takes amortized O(1), and deletion O(log n)
// if times come in random order, but O(n) if they only rise or only fall.
type pagoda struct {
	pool[branches]
	root uint32
}

// branches holds a node's successors in its left ring and in its right ring.
type branches struct{ left, right uint32 }

func (p *pagoda) Grow(capacity int) { p.growPool(capacity) }

func (p *pagoda) Reset() {
	p.resetPool()
	p.root = none
}

func (p *pagoda) Insert(time float64, id uint32) {
	n := p.allocate(time, id)
	p.nodes[n].links = branches{n, n}
	p.root = p.merge(p.root, n)
}

func (p *pagoda) Min() (time float64, id uint32) { return p.event(p.root) }

// DeleteMin climbs both of the root's rings to find its children, and closes the
// rings there.
func (p *pagoda) DeleteMin() (time float64, id uint32) {
	nodes, root := p.nodes, p.root
	bottom := nodes[root].links
	var left, right uint32
	for n := bottom.left; n != root; n = nodes[n].links.left {
		left = n
	}
	for n := bottom.right; n != root; n = nodes[n].links.right {
		right = n
	}
	// A missing child is node none, whose links nothing reads.
	nodes[left].links.left, nodes[right].links.right = bottom.left, bottom.right
	p.root = p.merge(left, right)
	return p.release(root)
}

// merge joins the pagodas with the roots a and b, and returns the new root. All of a's events must
// have been inserted before all of b's. It merges a's right branch with b's left branch from the
// bottom up, and stops at the top of either.
func (p *pagoda) merge(a, b uint32) uint32 {
	if a == none || b == none {
		return a | b // none is 0
	}
	nodes := p.nodes
	x, y := nodes[a].links.right, nodes[b].links.left // the bottoms of the two branches
	merged := uint32(none)                            // the root of the nodes merged so far, which were below x and y
	for {
		if nodes[x].time > nodes[y].time { // in a tie y, which was inserted later, goes below x
			parent := nodes[x].links.right
			p.hangRight(x, x, merged)
			if x == a {
				p.hangLeft(b, y, a)
				return b
			}
			merged, x = x, parent
		} else {
			parent := nodes[y].links.left
			p.hangLeft(y, y, merged)
			if y == b {
				p.hangRight(a, x, b)
				return a
			}
			merged, y = y, parent
		}
	}
}

// hangLeft makes the pagoda at child, which may be none, the left subtree of parent. It closes the
// left ring at top, which is the highest node of parent's left branch. That is parent itself when
// merge takes parent off its old branch.
func (p *pagoda) hangLeft(top, parent, child uint32) {
	bottom := parent
	if child != none {
		bottom, p.nodes[child].links.left = p.nodes[child].links.left, parent
	}
	p.nodes[top].links.left = bottom
}

// hangRight is the mirror image of hangLeft.
func (p *pagoda) hangRight(top, parent, child uint32) {
	bottom := parent
	if child != none {
		bottom, p.nodes[child].links.right = p.nodes[child].links.right, parent
	}
	p.nodes[top].links.right = bottom
}
