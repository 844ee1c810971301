package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Package heap describes the nodes that these work on.
var heapKernels = []compile.Kernel{
	{Name: "HeapInsert", Doc: "admits an event for each active lane's 8-ary heap, and lets it sink from the root where that is vacant, or else rise from a new leaf. Sparse lanes are left Unsunk; no active one may be so.", Body: heapInsert},
	{Name: "HeapSettle", Doc: "fills the root of each active, vacant lane's 8-ary heap with its last event. It sinks those, and the roots of all Unsunk lanes.", Body: heapSettle},
}

const (
	arity = layout.Line
	// A block is a line of times and the line of their tags.
	blockWords = 2 * layout.Line
	tagOffset  = layout.Line
)

type wideHeap struct {
	b      *ir.Builder
	nodes  ir.Memory
	start  ir.Memory
	used   ir.Memory
	unsunk ir.Memory

	counter ir.Counter

	// For each lane of a tile, about its moving event.
	node  ir.Memory // the node that it has reached
	place ir.Memory // that node's index in nodes
	block ir.Memory // the index of the node's children
	child ir.Memory // which of them it swaps with; 64 for none
	from  ir.Memory // its place before the swap
}

func declareWideHeap(b *ir.Builder) *wideHeap {
	return &wideHeap{
		b: b, counter: b.Counter(),
		nodes:  b.Slice("Nodes", ir.Uint64s, "the roots, then each lane's blocks of children"),
		start:  b.Slice("Start", ir.Uint64s, "where each lane's blocks start; padded"),
		unsunk: b.Slice("Unsunk", ir.Uint64s, "the lanes whose root has an event that has yet to sink"),
		node:   b.Array(layout.Tile), place: b.Array(layout.Tile), block: b.Array(layout.Tile),
		child: b.Array(layout.Tile), from: b.Array(layout.Tile),
	}
}

// inBlocks returns the index of the i-th node in an array of blocks.
func (h *wideHeap) inBlocks(i ir.Int) ir.Int { return i.Add(i.And(h.b.Int(-arity))) }

func (h *wideHeap) root(lane ir.Int) ir.Int { return h.inBlocks(lane) }

// below returns the index of a lane's node of a rank among those below the root, or of
// the root for a rank of -1.
func (h *wideHeap) below(lane, rank ir.Int) ir.Int {
	return ir.Choose(rank.Less(h.b.Int(0)), h.root(lane), h.start.At(lane).Int().Add(h.inBlocks(rank)))
}

func (h *wideHeap) put(index, time, tag ir.Int) {
	h.nodes.At(index).Set(time)
	h.nodes.At(index).Plus(tagOffset).Set(tag)
}

func (h *wideHeap) swap(i, j ir.Int) {
	for _, word := range []int{0, tagOffset} {
		upper, lower := h.nodes.At(i).Plus(word), h.nodes.At(j).Plus(word)
		down, up := upper.Int(), lower.Int()
		upper.Set(up)
		lower.Set(down)
	}
}

func heapInsert(b *ir.Builder) {
	h := declareWideHeap(b)
	stamp := b.Param("Stamp", "the high half of the new events' tags, above all others")
	in := admit(b)
	h.used = in.used
	put := func(index, lane ir.Int) { h.put(index, in.time.At(lane).Int(), in.id.At(lane).Int().Or(stamp)) }
	eachTile(b, in.active, streamingCost, func(t tile) {
		holes := in.vacant.At(t.word).Int()
		in.vacant.At(t.word).Set(holes.AndNot(t.active))
		lanes := t.active.And(holes)
		h.ifSparse(t, lanes, func() {
			b.Block("put the new event in the root, to sink later")
			t.eachLane(lanes, func(lane, _ ir.Int) { put(h.root(lane), lane) })
			h.unsunk.At(t.word).Set(h.unsunk.At(t.word).Int().Or(lanes))
		}, func() {
			stamps := stamp.Splat()
			h.sink(t, true, t.collect(lanes, func(v vector) ir.Mask {
				b.Block("put the new event in the root")
				root := h.nodes.At(h.root(v.lane))
				ir.Merge(root, v.active, v.in(in.time).Floats())
				ir.Merge(root.Plus(tagOffset), v.active, v.in(in.id).Ints().Or(stamps))
				return h.launch(v)
			}))
		})
		h.rise(t, t.active.AndNot(holes), in.time, put)
	})
}

func heapSettle(b *ir.Builder) {
	h := declareWideHeap(b)
	active, vacant := activeMask(b), vacantMask(b)
	h.used = usedSlots(b)
	eachTile(b, active, scatteredCost, func(t tile) {
		holes := vacant.At(t.word).Int()
		vacant.At(t.word).Set(holes.AndNot(t.active))
		t.eachLane(t.active.And(holes), func(lane, _ ir.Int) {
			b.Block("move the last event to the root")
			used := h.used.At(lane).Int().Plus(-1)
			h.used.At(lane).Set(used)
			last := h.below(lane, used.Plus(-1))
			h.put(h.root(lane), h.nodes.At(last).Int(), h.nodes.At(last).Plus(tagOffset).Int())
			h.put(last, b.Int(int64(math.Float64bits(math.Inf(1)))), b.Int(layout.EmptyTag))
		})
		lanes := t.active.And(holes).Or(h.unsunk.At(t.word).Int())
		h.unsunk.At(t.word).Set(b.Int(0))
		h.ifSparse(t, lanes, func() { h.sinkEach(t, lanes) }, func() { h.sink(t, false, t.collect(lanes, h.launch)) })
	})
}

// rise gives each of the given lanes a new last node, which put fills, and moves its
// event up. A new event loses every tie, so times alone decide.
func (h *wideHeap) rise(t tile, lanes ir.Int, times ir.Memory, put func(index, lane ir.Int)) {
	b := h.b
	// aim makes a node's parent the next place, and returns 1 if the event belongs there
	// or higher. The root is its own parent.
	aim := func(lane, offset, node, place ir.Int) ir.Int {
		parent := node.Plus(-1).SarBy(b.Int(3))
		above := h.below(lane, parent.Plus(-1))
		h.node.At(offset).Set(parent)
		h.from.At(offset).Set(place)
		h.place.At(offset).Set(above)
		return times.At(lane).SplatFloats().Less(h.nodes.At(above).SplatFloats()).Bits().And(b.Int(1))
	}
	rising := t.pick(lanes, func(lane, offset ir.Int) ir.Int {
		b.Block("put the new event in a leaf")
		node := h.used.At(lane).Int()
		h.used.At(lane).Set(node.Plus(1))
		place := h.below(lane, node.Plus(-1))
		put(place, lane)
		return aim(lane, offset, node, place)
	})
	t.inRounds(rising, func(rising ir.Int) ir.Int {
		return t.pick(rising, func(lane, offset ir.Int) ir.Int {
			b.Block("swap with the parent")
			from, place := h.from.At(offset).Int(), h.place.At(offset).Int()
			h.swap(from, place)
			return aim(lane, offset, h.node.At(offset).Int(), place)
		})
	})
}
