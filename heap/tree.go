package heap

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// An event is what a node holds. Its tag is a sequence number above the 32 bits of the id, so tags
// put the equal times of a lane in insertion order.
type event struct {
	time float64
	tag  uint64
}

// empty is what an unused node holds. It comes after every event.
var empty = event{math.Inf(1), layout.EmptyTag}

func (e event) before(f event) bool { return e.time < f.time || e.time == f.time && e.tag < f.tag }

// A shape is the arity and the memory layout of a heap.
//
// In a binary heap, a lane is an array of nodes, each a time followed by a tag. The first element
// is unused, so that siblings share a cache line.
//
// In an 8-ary heap, a lane is an array of sibling groups. Group j holds the times of node j's eight
// children in one cache line, and their tags in the next. The kernels read whole lines, so every
// unused node must be empty. The roots of all lanes lie side by side in groups of their own, before
// the first lane, so that one vector can load several.
type shape struct {
	logArity  uint
	tagOffset int // words from a time to its tag
}

var (
	binary   = shape{1, 1}
	eightAry = shape{3, layout.Line}
)

// groupWords is the size of a sibling group: a line of times and a line of tags.
const groupWords = 2 * layout.Line

// A tree is the storage of all lanes' heaps, with the operations that run in Go and not in a
// kernel. In each lane node 0 is the root, and the children of node j start at j*arity+1.
type tree struct {
	queue.Core
	shape
	nodes   []uint64
	start   []uint64 // the index in nodes at which each lane starts; padded like Core.Used
	stride  int      // words in a lane
	nextSeq uint64   // the sequence number of the next Insert
}

// offsetInGroups returns the offset, in words, of the i-th time in an array of sibling groups.
func offsetInGroups(i int) int { return i>>3*groupWords + i&(layout.Line-1) }

// index returns the index in t.nodes of a node's time.
func (t *tree) index(lane, node int) int {
	switch {
	case t.logArity == binary.logArity:
		return int(t.start[lane]) + 2*(node+1)
	case node == 0:
		return offsetInGroups(lane)
	}
	return int(t.start[lane]) + offsetInGroups(node-1)
}

func (t *tree) get(lane, node int) event {
	i := t.index(lane, node)
	return event{math.Float64frombits(t.nodes[i]), t.nodes[i+t.tagOffset]}
}

func (t *tree) set(lane, node int, e event) {
	i := t.index(lane, node)
	t.nodes[i], t.nodes[i+t.tagOffset] = math.Float64bits(e.time), e.tag
}

// clearNodes empties nodes 0 to used-1 of a lane.
func (t *tree) clearNodes(lane, used int) {
	for node := range used {
		t.set(lane, node, empty)
	}
}

// grow gives each lane room for capacity nodes. A lane takes an odd number of cache lines or
// sibling groups, which spreads the lanes' top levels over the cache's sets.
func (t *tree) grow(capacity int) error {
	rootWords, stride := 0, (layout.Pad(2*(capacity+1), layout.Line)/layout.Line|1)*layout.Line
	if t.shape == eightAry {
		rootWords = offsetInGroups(layout.Pad(t.Width, layout.Line))
		stride = (layout.Pad(capacity-1, layout.Line)/layout.Line | 1) * groupWords
	}
	nodes, err := queue.Allocate(t.nodes, rootWords, t.Width, stride)
	if err != nil {
		return err
	}
	// A binary heap needs no empty nodes, but queue.Allocate requires that every word is written.
	for i := range nodes {
		nodes[i] = empty.tag
		if i&t.tagOffset == 0 { // a time: times and tags alternate in runs of tagOffset words
			nodes[i] = math.Float64bits(empty.time)
		}
	}
	if t.nodes == nil {
		t.start = mem.Words(len(t.Used))
	} else {
		copy(nodes, t.nodes[:rootWords])
	}
	for lane := range t.Width {
		start := rootWords + lane*stride
		bulk.Copy(nodes[start:], t.nodes[t.start[lane]:][:t.stride])
		t.start[lane] = uint64(start)
	}
	t.nodes, t.stride = nodes, stride
	return nil
}

// siftUp stores e in a node whose event has been removed, or as far above that node as the heap
// order requires.
func (t *tree) siftUp(lane, node int, e event) {
	for node > 0 {
		parentNode := (node - 1) >> t.logArity
		parent := t.get(lane, parentNode)
		if !e.before(parent) {
			break
		}
		t.set(lane, node, parent)
		node = parentNode
	}
	t.set(lane, node, e)
}

// remove deletes a node's event from a lane that has size nodes in use, and leaves the last of them
// empty. The gap moves down to a leaf, and the last event sifts up from there. The caller must
// update t.Used.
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
	t.siftUp(lane, node, last)
}
