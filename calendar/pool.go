package calendar

import "github.com/lockstep/lockstep/internal/queue/linked"

// A pool holds one lane's events, which a structure links by index. L is the links
// of a node.
type pool[L any] struct {
	nodes []node[L]
	ids   []uint32 // apart, as no search reads them; a free node has the next free one here
	free  uint32
	last  uint32 // the highest node that has been in use
}

type node[L any] struct {
	time float64
	to   L
}

// none is the index of no node. The pool never hands that node out, so a structure
// may keep a head or a sentinel there.
const none = 0

func (p *pool[L]) grow(capacity int) {
	p.nodes, p.ids = linked.Grown(p.nodes, capacity+1), linked.Grown(p.ids, capacity+1)
}

func (p *pool[L]) reset() { p.free, p.last = none, none }

// take returns the node of a new event, with zero links. There must be room.
func (p *pool[L]) take(time float64, id uint32) uint32 {
	n := p.free
	if n != none {
		p.free = p.ids[n]
	} else {
		p.last++
		n = p.last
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

// A stampedPool serves the structures whose shape does not keep equal times in
// order. Its count of insertions has 64 bits, and never runs out.
type stampedPool[L any] struct {
	pool[L]
	stamps []uint64
	count  uint64
}

func (p *stampedPool[L]) grow(capacity int) {
	p.pool.grow(capacity)
	p.stamps = linked.Grown(p.stamps, capacity+1)
}

func (p *stampedPool[L]) take(time float64, id uint32) uint32 {
	n := p.pool.take(time, id)
	p.stamps[n] = p.count
	p.count++
	return n
}

// before reports whether the event of node a leaves before that of node b.
func (p *stampedPool[L]) before(a, b uint32) bool {
	x, y := p.nodes[a].time, p.nodes[b].time
	return x < y || x == y && p.stamps[a] < p.stamps[b]
}

// family is the links of a tree whose nodes have any number of children: the first
// child, and the parent's next one. A root's sibling means nothing.
type family struct{ child, sibling uint32 }

// link makes the later of two roots the first child of the earlier, which it returns.
func link(p *stampedPool[family], a, b uint32) uint32 {
	if p.before(b, a) {
		a, b = b, a
	}
	parent := &p.nodes[a].to
	p.nodes[b].to.sibling, parent.child = parent.child, b
	return a
}
