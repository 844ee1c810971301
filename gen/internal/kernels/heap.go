package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/layout"
)

// Package heap describes the nodes that these work on.
var heapKernels = []compile.Kernel{
	{Name: "HeapInsert", Doc: "admits an event for each active lane's 8-ary heap, and sinks it from the root where that is vacant. The other lanes, and Vacant, are left to Go.", Body: heapInsert},
	{Name: "HeapSettle", Doc: "fills the root of each active, vacant lane's 8-ary heap with its last event, and sinks that.", Body: heapSettle},
}

const (
	arity = layout.Line
	// A block is a line of times and the line of their tags.
	blockWords = 2 * layout.Line
	tagOffset  = layout.Line
)

type wideHeap struct {
	b     *ir.Builder
	nodes ir.Memory
	start ir.Memory
	used  ir.Memory

	counter ir.Counter

	// For each lane of a tile, about its sinking event.
	node  ir.Memory // the node that it has reached
	place ir.Memory // that node's index in nodes
	block ir.Memory // the index of the node's children
	child ir.Memory // which of them it swaps with; 64 for none
	from  ir.Memory // its place before the swap
}

func declareWideHeap(b *ir.Builder) *wideHeap {
	return &wideHeap{
		b: b, counter: b.Counter(),
		nodes: b.Slice("Nodes", ir.Uint64s, "the roots, then each lane's blocks of children"),
		start: b.Slice("Start", ir.Uint64s, "where each lane's blocks start; padded"),
		node:  b.Array(layout.Tile), place: b.Array(layout.Tile), block: b.Array(layout.Tile),
		child: b.Array(layout.Tile), from: b.Array(layout.Tile),
	}
}

func (h *wideHeap) root(lane ir.Int) ir.Int { return column(h.b, lane, h.b.Int(blockWords)) }

func heapInsert(b *ir.Builder) {
	h := declareWideHeap(b)
	stamp := b.IntsParam("Stamp", "the high half of the new events' tags, above all others")
	in := admit(b)
	h.used = in.used
	eachTile(b, in.active, streamingCost, func(t tile) {
		h.sink(t, true, t.collect(t.active.And(in.vacant.At(t.word).Int()), func(v vector) ir.Mask {
			b.Block("put the new event in the root")
			root := h.nodes.At(h.root(v.lane))
			ir.Merge(root, v.active, v.in(in.time).Floats())
			ir.Merge(root.Plus(tagOffset), v.active, v.in(in.id).Ints().Or(stamp))
			return h.launch(v)
		}))
	})
}

func heapSettle(b *ir.Builder) {
	h := declareWideHeap(b)
	active, vacant := activeMask(b), vacantMask(b)
	h.used = usedSlots(b)
	eachTile(b, active, scatteredCost, func(t tile) {
		holes := vacant.At(t.word).Int()
		vacant.At(t.word).Set(holes.AndNot(t.active))
		lanes := t.active.And(holes)
		t.eachRun(lanes, 1, func(offset ir.Int) {
			b.Block("move the last event to the root")
			lane := t.firstLane().Add(offset)
			root, rank := h.root(lane), h.used.At(lane).Int().Plus(-2) // among the nodes below the root
			below := h.start.At(lane).Int().Add(rank.Shr(3).Shl(4)).Add(rank.And(b.Int(arity - 1)))
			last := h.nodes.At(ir.Choose(rank.Less(b.Int(0)), root, below))
			for i, empty := range []int64{int64(math.Float64bits(math.Inf(1))), layout.EmptyTag} {
				h.nodes.At(root).Plus(i * tagOffset).Set(last.Plus(i * tagOffset).Int())
				last.Plus(i * tagOffset).Set(b.Int(empty))
			}
		})
		h.sink(t, false, t.collect(lanes, func(v vector) ir.Mask {
			count(b, h.used.At(v.lane), v.active, -1)
			return h.launch(v)
		}))
	})
}

// launch readies the events at a vector's roots for sinking, and returns the
// lanes in which they have children.
func (h *wideHeap) launch(v vector) ir.Mask {
	b := h.b
	h.node.At(v.offset).Set(b.Ints(0))
	h.place.At(v.offset).Set(h.root(v.lane).Splat().Add(b.Iota()))
	h.block.At(v.offset).Set(h.start.At(v.lane).Ints())
	return v.active.And(b.Ints(1).Less(h.used.At(v.lane).Ints()))
}

// sink lets the launched events sink to their places. Newest promises that they
// lose every tie.
//
// One lane's way down is a long chain of loads and comparisons. So each level is
// cut into three short steps, and each step runs for all lanes before the next:
// the CPU then has many lanes in flight.
func (h *wideHeap) sink(t tile, newest bool, lanes ir.Int) {
	b := h.b
	sinking := ir.Var(lanes)
	b.While(sinking.NonZero, func() {
		t.eachRun(sinking, 1, func(offset ir.Int) {
			h.child.At(offset).Set(h.winner(h.place.At(offset).Int(), h.block.At(offset).Int(), newest).TrailingZeros())
		})

		swapping := ir.Var(b.Int(0))
		ir.Set(sinking, t.collect(sinking, func(v vector) ir.Mask {
			b.Block("step down to that child")
			child := h.child.At(v.offset).Ints()
			swaps := v.active.And(child.Less(b.Ints(arity)))
			h.counter.Loop("find the earliest of eight children", v.lane, v.active)
			h.counter.Branch("swap with it", v.lane, swaps)
			ir.Set(swapping, swapping.Or(swaps.Bits().ShlBy(v.offset)))
			h.from.At(v.offset).Set(h.place.At(v.offset).Ints())
			h.place.At(v.offset).Set(h.block.At(v.offset).Ints().Add(child))
			node := h.node.At(v.offset).Ints().Shl(3).Add(child).Add(b.Ints(1))
			h.node.At(v.offset).Set(node)
			h.block.At(v.offset).Set(h.start.At(v.lane).Ints().Add(node.Shl(4)))
			return swaps.And(node.Shl(3).Add(b.Ints(1)).Less(h.used.At(v.lane).Ints()))
		}))

		t.eachRun(swapping, 1, func(offset ir.Int) {
			b.Block("swap")
			upper, lower := h.nodes.At(h.from.At(offset).Int()), h.nodes.At(h.place.At(offset).Int())
			for _, word := range []int{0, tagOffset} {
				down, up := upper.Plus(word).Int(), lower.Plus(word).Int()
				upper.Plus(word).Set(up)
				lower.Plus(word).Set(down)
			}
		})
		b.Poll(scatteredCost)
	})
}

// winner returns the bit of the child in block that should change places with
// the event at place, or 0 if that event comes before them all.
func (h *wideHeap) winner(place, block ir.Int, newest bool) ir.Int {
	b := h.b
	b.Block("find the earliest of eight children")
	var parts []ir.Floats
	for i := 0; i < arity; i += b.Width {
		parts = append(parts, h.nodes.At(block).Plus(i).Floats())
	}
	own := h.nodes.At(place).SplatFloats()
	earliest := ir.Reduce(minimum(parts), ir.Floats.Min).Min(own)

	bits := parts[0].Equal(earliest).Bits()
	for i, part := range parts[1:] {
		bits = bits.Or(part.Equal(earliest).Bits().Shl((i + 1) * b.Width))
	}
	winner := ir.Var(bits)
	// Candidates holds a bit for each node with the earliest time.
	candidates := winner
	if !newest {
		candidates = winner.Or(own.Equal(earliest).Bits().And(b.Int(1)).Shl(arity))
	}

	b.Unlikely(candidates.ClearLowest().NonZero(), func() {
		b.Block("break the tie by tags")
		ownTag := h.nodes.At(place).Plus(tagOffset).Int()
		lowest := ir.Var(ir.Choose(own.Equal(earliest).Bits().NonZero(), ownTag, b.Int(layout.EmptyTag)))
		left := ir.Var(winner)
		ir.Set(winner, b.Int(0))
		b.Repeat(func() ir.Test {
			child := left.TrailingZeros()
			tag := h.nodes.At(block.Add(child)).Plus(tagOffset).Int()
			ir.Set(winner, ir.Choose(tag.Less(lowest), b.Int(1).ShlBy(child), winner))
			ir.Set(lowest, ir.Choose(tag.Less(lowest), tag, lowest))
			ir.Set(left, left.ClearLowest())
			return left.NonZero()
		})
	})
	return winner
}

// minimum combines vectors pairwise, to keep the chain short.
func minimum(parts []ir.Floats) ir.Floats {
	if len(parts) == 1 {
		return parts[0]
	}
	return minimum(parts[:len(parts)/2]).Min(minimum(parts[len(parts)/2:]))
}
