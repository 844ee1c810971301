package calendar

import "github.com/lockstep/lockstep/internal/queue/adapter"

// A pool allocates the nodes of one lane's linked structure, which refers to them by index. L is
// the type of a node's links.
type pool[L any] struct {
	nodes     []node[L]
	ids       []uint32 // the id of each node's event, kept apart because no search reads it; in a free node, the next free one
	free      uint32   // the head of the free list
	highWater uint32   // the highest node that has been allocated
}

type node[L any] struct {
	time  float64
	links L
}

// none is the index that stands for nil. The pool never allocates node 0, so a structure may keep a
// head or a sentinel there.
const none = 0

func (p *pool[L]) growPool(capacity int) {
	p.nodes, p.ids = adapter.Grown(p.nodes, capacity+1), adapter.Grown(p.ids, capacity+1)
}

func (p *pool[L]) resetPool() { p.free, p.highWater = none, none }

// allocate returns a node that holds the given event and has zero links. The pool must not be full.
func (p *pool[L]) allocate(time float64, id uint32) uint32 {
	n := p.free
	if n != none {
		p.free = p.ids[n]
	} else {
		p.highWater++
		n = p.highWater
	}
	p.nodes[n], p.ids[n] = node[L]{time: time}, id
	return n
}

func (p *pool[L]) event(n uint32) (time float64, id uint32) { return p.nodes[n].time, p.ids[n] }

// release frees a node, and returns its event.
func (p *pool[L]) release(n uint32) (time float64, id uint32) {
	time, id = p.event(n)
	p.ids[n], p.free = p.free, n
	return time, id
}

// A sequencedPool is a pool that also gives each event a sequence number. It is for the structures
// whose shape does not keep equal times in insertion order. The numbers have 64 bits, and never run
// out.
type sequencedPool[L any] struct {
	pool[L]
	seqs    []uint64 // each node's sequence number
	nextSeq uint64
}

func (p *sequencedPool[L]) growPool(capacity int) {
	p.pool.growPool(capacity)
	p.seqs = adapter.Grown(p.seqs, capacity+1)
}

func (p *sequencedPool[L]) allocate(time float64, id uint32) uint32 {
	n := p.pool.allocate(time, id)
	p.seqs[n] = p.nextSeq
	p.nextSeq++
	return n
}

// before reports whether the event of node a leaves before that of node b.
func (p *sequencedPool[L]) before(a, b uint32) bool {
	x, y := p.nodes[a].time, p.nodes[b].time
	return x < y || x == y && p.seqs[a] < p.seqs[b]
}

// childSibling is the links of a tree whose nodes have any number of children: the node's first
// child, and its next sibling. A root's sibling is meaningless.
type childSibling struct{ child, sibling uint32 }

// linkRoots makes the later of the roots a and b the first child of the earlier, and returns the
// earlier.
func linkRoots(p *sequencedPool[childSibling], a, b uint32) uint32 {
	if p.before(b, a) {
		a, b = b, a
	}
	parent := &p.nodes[a].links
	p.nodes[b].links.sibling, parent.child = parent.child, b
	return a
}
