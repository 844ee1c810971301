package calendar

// A leftistTree is the structure of Crane, "Linear Lists and Priority Queues as
// Balanced Binary Trees": a binary tree with no event before its parent. A tree's
// rank is the number of nodes on its right path, and no right subtree has a higher
// rank than its sibling. So right paths, which are all that a merge walks, have
// O(log n) nodes.
type leftistTree struct {
	sequencedPool[subtrees]
	tree rankedTree
}

type subtrees struct{ left, right rankedTree }

// A rankedTree has a tree's root in its high bits and its rank in the low ones.
// With ranks in the links, a merge need not visit a left child to learn its rank.
type rankedTree uint32

const (
	rankBits             = 5 // a tree of rank r has at least 2^r - 1 nodes
	emptyTree rankedTree = none
)

func ranked(root, rank uint32) rankedTree { return rankedTree(root<<rankBits | rank) }

func (t rankedTree) root() uint32 { return uint32(t) >> rankBits }
func (t rankedTree) rank() uint32 { return uint32(t) & (1<<rankBits - 1) }

func (l *leftistTree) Grow(capacity int) { l.growPool(capacity) }

func (l *leftistTree) Reset() {
	l.resetPool()
	l.tree = emptyTree
}

func (l *leftistTree) Insert(time float64, id uint32) {
	n := l.allocate(time, id)
	l.tree = l.merge(l.tree, ranked(n, 1))
}

func (l *leftistTree) Min() (time float64, id uint32) { return l.event(l.tree.root()) }

func (l *leftistTree) DeleteMin() (time float64, id uint32) {
	root := l.tree.root()
	l.tree = l.merge(l.nodes[root].links.left, l.nodes[root].links.right)
	return l.release(root)
}

// merge goes down both right paths in order of time, and then back up, putting the subtree of lower
// rank on the right at each node. On the way down it reverses the right links, so that they lead
// back up.
func (l *leftistTree) merge(a, b rankedTree) rankedTree {
	above := emptyTree
	for a != emptyTree && b != emptyTree {
		if l.before(b.root(), a.root()) {
			a, b = b, a
		}
		links := &l.nodes[a.root()].links
		above, a, links.right = a, links.right, above
	}
	merged := a | b // at least one is emptyTree, which is 0
	for above != emptyTree {
		n := above.root()
		links := &l.nodes[n].links
		left, right := links.left, merged
		if left.rank() < right.rank() {
			left, right = right, left
		}
		above, merged = links.right, ranked(n, right.rank()+1)
		*links = subtrees{left, right}
	}
	return merged
}
