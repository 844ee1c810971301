package heap

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// An event is what a node holds. Its tag is a stamp above the id, so tags order
// the events of one lane by arrival.
type event struct {
	time float64
	tag  uint64
}

var empty = event{math.Inf(1), layout.EmptyTag}

func (e event) before(f event) bool { return e.time < f.time || e.time == f.time && e.tag < f.tag }

// A shape tells the two kinds of heap apart.
//
// A binary lane is an array of nodes, each a time and a tag. Its first element
// is unused, so that siblings share a cache line.
//
// An octal lane is an array of blocks. Block j has the times of node j's
// children in one line, and their tags in the next. The kernels read whole
// lines, so every unused node is empty. The roots are in blocks of their own
// before all lanes, side by side, where a vector can reach them.
type shape struct {
	logArity  uint
	tagOffset int // words from a time to its tag
}

var (
	binary = shape{1, 1}
	octal  = shape{3, layout.Line}
)

const blockWords = 2 * layout.Line

// A tree is the storage of all lanes' heaps. Node 0 is the root, and node j has
// the children from j*arity+1 on.
type tree struct {
	queue.Core
	shape
	nodes  []uint64
	start  []uint64 // where each lane starts; padded like Used
	stride int      // words in a lane
	stamps uint64   // how many have been given out
}

// inBlocks returns where the i-th node of an array of blocks is.
func inBlocks(i int) int { return i>>3*blockWords + i&(layout.Line-1) }

func (t *tree) index(lane, node int) int {
	switch {
	case t.logArity == binary.logArity:
		return int(t.start[lane]) + 2*(node+1)
	case node == 0:
		return inBlocks(lane)
	}
	return int(t.start[lane]) + inBlocks(node-1)
}

func (t *tree) get(lane, node int) event {
	i := t.index(lane, node)
	return event{math.Float64frombits(t.nodes[i]), t.nodes[i+t.tagOffset]}
}

func (t *tree) set(lane, node int, e event) {
	i := t.index(lane, node)
	t.nodes[i], t.nodes[i+t.tagOffset] = math.Float64bits(e.time), e.tag
}

// wipe empties a lane's first nodes.
func (t *tree) wipe(lane, used int) {
	for node := range used {
		t.set(lane, node, empty)
	}
}

// grow gives each lane room for capacity nodes. A lane takes an odd number of
// lines or blocks, which spreads the lanes' top levels over the cache's sets.
func (t *tree) grow(capacity int) error {
	first, stride := 0, (layout.Pad(2*(capacity+1), layout.Line)/layout.Line|1)*layout.Line
	if t.shape == octal {
		first = inBlocks(layout.Pad(t.Width, layout.Line))
		stride = (layout.Pad(capacity-1, layout.Line)/layout.Line | 1) * blockWords
	}
	nodes, err := queue.Allocate(t.nodes, first, t.Width, stride)
	if err != nil {
		return err
	}
	// A binary heap needs no empty nodes, but the system counts memory as used
	// only once it is written, and the next queue's check goes by that count.
	for i := range nodes {
		if nodes[i] = empty.tag; i&t.tagOffset == 0 {
			nodes[i] = math.Float64bits(empty.time)
		}
	}
	if t.nodes == nil {
		t.start = mem.Words(len(t.Used))
	} else {
		copy(nodes, t.nodes[:first])
	}
	for lane := range t.Width {
		start := first + lane*stride
		bulk.Copy(nodes[start:], t.nodes[t.start[lane]:][:t.stride])
		t.start[lane] = uint64(start)
	}
	t.nodes, t.stride = nodes, stride
	return nil
}

// rise puts e into a node whose event is gone, or as far above it as e belongs.
func (t *tree) rise(lane, node int, e event) {
	for node > 0 {
		above := (node - 1) >> t.logArity
		parent := t.get(lane, above)
		if !e.before(parent) {
			break
		}
		t.set(lane, node, parent)
		node = above
	}
	t.set(lane, node, e)
}

// remove takes a node's event out of a heap of the given size, whose last node
// it leaves empty. The gap goes down to a leaf, and the last event rises from there.
func (t *tree) remove(lane, node, size int) {
	size--
	last := t.get(lane, size)
	t.set(lane, size, empty)
	if node == size {
		return
	}
	for {
		child := node<<t.logArity + 1
		if child >= size {
			break
		}
		earliest := t.get(lane, child)
		for sibling, end := child+1, min(child+1<<t.logArity, size); sibling < end; sibling++ {
			if e := t.get(lane, sibling); e.before(earliest) {
				child, earliest = sibling, e
			}
		}
		t.set(lane, node, earliest)
		node = child
	}
	t.rise(lane, node, last)
}
