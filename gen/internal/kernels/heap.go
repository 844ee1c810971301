package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// heapKernels work on the 8-ary heap. Package heap describes its layout. A lane has a hole if its
// root has been deleted and not yet replaced. A tag is a sequence number, which breaks ties, above
// an event's id.
var heapKernels = []codegen.Kernel{
	{Name: "HeapInsert", Doc: "inserts an event into each active lane's 8-ary heap. It sifts the event down from the root if the lane has a hole, and otherwise up from a new leaf. If few lanes of a tile have a hole, it postpones their sift down, and marks them in SiftPending. No active lane may be marked there already.", Body: heapInsert},
	{Name: "HeapFillHole", Doc: "moves the last event of each active lane's 8-ary heap to the root, if the root is a hole. It then sifts down those roots, and the roots of all lanes in SiftPending.", Body: heapFillHole},
}

const (
	arity = layout.Line
	// The nodes are stored in groups of eight, usually siblings. A group is a cache line of times,
	// and then a line of their tags.
	tagOffset = layout.Line
)

// An octalHeap emits the operations of the 8-ary heap.
type octalHeap struct {
	b           *ir.Builder
	nodes       ir.Memory
	start       ir.Memory
	used        ir.Memory // set by each kernel, which declares it among its other fields
	siftPending ir.Memory

	counter ir.Counter

	// The sift state, for each lane of a tile. A swap moves the sifted event from previous to index.
	node       ir.Memory // the number of the node that it has reached, or reaches by the pending swap; not kept by siftDownSparse
	index      ir.Memory // that node's index in nodes
	childGroup ir.Memory // the index in nodes of that node's children; only for sifting down
	child      ir.Memory // which child it swaps with, from 0 to 7; 64 for none; only for sifting down
	previous   ir.Memory // its index in nodes before the swap
}

func declareOctalHeap(b *ir.Builder) *octalHeap {
	return &octalHeap{
		b: b, counter: b.Counter(),
		nodes:       b.Slice("Nodes", ir.Uint64s, "the roots, then each lane's groups of eight children"),
		start:       b.Slice("Start", ir.Uint64s, "where each lane's groups start in Nodes; padded"),
		siftPending: b.Slice("SiftPending", ir.Uint64s, "the lanes whose root has yet to be sifted down"),
		node:        b.Array(layout.Tile), index: b.Array(layout.Tile), childGroup: b.Array(layout.Tile),
		child: b.Array(layout.Tile), previous: b.Array(layout.Tile),
	}
}

// groupedIndex returns the index of the time of node i in an array of node groups. Each earlier
// group adds eight words of tags.
func (h *octalHeap) groupedIndex(i ir.Int) ir.Int { return i.Add(i.And(h.b.Int(-arity))) }

// root returns the index in h.nodes of a lane's root. The roots of all lanes come first, in groups
// of eight lanes.
func (h *octalHeap) root(lane ir.Int) ir.Int { return h.groupedIndex(lane) }

// nodeIndex returns the index in h.nodes of one of a lane's nodes. rank is the node's number minus
// 1, so the root has rank -1 and its first child has rank 0.
func (h *octalHeap) nodeIndex(lane, rank ir.Int) ir.Int {
	return ir.Choose(rank.Less(h.b.Int(0)), h.root(lane), h.start.At(lane).Int().Add(h.groupedIndex(rank)))
}

func (h *octalHeap) setNode(index, time, tag ir.Int) {
	h.nodes.At(index).Set(time)
	h.nodes.At(index).Plus(tagOffset).Set(tag)
}

func (h *octalHeap) swap(i, j ir.Int) {
	for _, word := range []int{0, tagOffset} {
		upper, lower := h.nodes.At(i).Plus(word), h.nodes.At(j).Plus(word)
		down, up := upper.Int(), lower.Int()
		upper.Set(up)
		lower.Set(down)
	}
}

func heapInsert(b *ir.Builder) {
	h := declareOctalHeap(b)
	sequence := b.Param("Sequence", "the new events' sequence number, shifted into the high half of a tag; greater than in any queued event")
	in := declareAndCheckInsertion(b)
	h.used = in.used
	put := func(index, lane ir.Int) { h.setNode(index, in.time.At(lane).Int(), in.id.At(lane).Int().Or(sequence)) }
	eachTile(b, in.active, streamingCost, func(t tile) {
		holes := in.holes.At(t.index).Int()
		in.holes.At(t.index).Set(holes.AndNot(t.active))
		lanes := t.active.And(holes)
		h.ifSparse(t, lanes, func() {
			b.Block("put the new event in the root, to be sifted down later")
			t.eachLane(lanes, func(lane, _ ir.Int) { put(h.root(lane), lane) })
			h.siftPending.At(t.index).Set(h.siftPending.At(t.index).Int().Or(lanes))
		}, func() {
			sequences := sequence.Splat()
			h.siftDown(t, true, t.collect(lanes, func(v vector) ir.Mask {
				b.Block("put the new event in the root")
				root := h.nodes.At(h.root(v.lane))
				ir.Merge(root, v.active, v.elements(in.time).Floats())
				ir.Merge(root.Plus(tagOffset), v.active, v.elements(in.id).Ints().Or(sequences))
				return h.startSiftDown(v)
			}))
		})
		h.siftUp(t, t.active.AndNot(holes), in.time, put)
	})
}

func heapFillHole(b *ir.Builder) {
	h := declareOctalHeap(b)
	active, allHoles := declareActive(b), declareHoles(b)
	h.used = declareUsed(b)
	eachTile(b, active, scatteredCost, func(t tile) {
		holes := allHoles.At(t.index).Int()
		allHoles.At(t.index).Set(holes.AndNot(t.active))
		t.eachLane(t.active.And(holes), func(lane, _ ir.Int) {
			b.Block("move the last event to the root")
			used := h.used.At(lane).Int().Plus(-1)
			h.used.At(lane).Set(used)
			last := h.nodeIndex(lane, used.Plus(-1)) // the last node has the number used, and its rank is one less
			h.setNode(h.root(lane), h.nodes.At(last).Int(), h.nodes.At(last).Plus(tagOffset).Int())
			h.setNode(last, b.Int(int64(math.Float64bits(math.Inf(1)))), b.Int(layout.EmptyTag))
		})
		lanes := t.active.And(holes).Or(h.siftPending.At(t.index).Int())
		h.siftPending.At(t.index).Set(b.Int(0))
		h.ifSparse(t, lanes, func() { h.siftDownSparse(t, lanes) }, func() { h.siftDown(t, false, t.collect(lanes, h.startSiftDown)) })
	})
}

// siftUp appends a leaf to each of the given lanes, calls put to store the new event there, and
// sifts that event up. A new event has the highest sequence number and loses every tie, so only the
// times are compared.
func (h *octalHeap) siftUp(t tile, lanes ir.Int, times ir.Memory, put func(index, lane ir.Int)) {
	b := h.b
	// aimAtParent prepares the lane's next swap, between the parent of node and the new event,
	// which is at index. It returns 1 if the event is earlier than the parent's, and otherwise 0.
	// The root is its own parent.
	aimAtParent := func(lane, offset, node, index ir.Int) ir.Int {
		parent := node.Plus(-1).SarBy(b.Int(3))
		above := h.nodeIndex(lane, parent.Plus(-1))
		h.node.At(offset).Set(parent)
		h.previous.At(offset).Set(index)
		h.index.At(offset).Set(above)
		return times.At(lane).SplatFloats().Less(h.nodes.At(above).SplatFloats()).Bits().And(b.Int(1))
	}
	rising := t.filterLanes(lanes, func(lane, offset ir.Int) ir.Int {
		b.Block("put the new event in a leaf")
		node := h.used.At(lane).Int()
		h.used.At(lane).Set(node.Plus(1))
		index := h.nodeIndex(lane, node.Plus(-1))
		put(index, lane)
		return aimAtParent(lane, offset, node, index)
	})
	t.untilNoLanes(rising, func(rising ir.Int) ir.Int {
		return t.filterLanes(rising, func(lane, offset ir.Int) ir.Int {
			b.Block("swap with the parent")
			from, index := h.previous.At(offset).Int(), h.index.At(offset).Int()
			h.swap(from, index)
			return aimAtParent(lane, offset, h.node.At(offset).Int(), index)
		})
	})
}
