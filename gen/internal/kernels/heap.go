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
	b             *ir.Builder
	nodes         ir.Memory
	first, stride ir.Int
	used          ir.Memory
	node, place   ir.Memory
}

func declareWideHeap(b *ir.Builder) *wideHeap {
	return &wideHeap{
		b:      b,
		nodes:  b.Slice("Nodes", ir.Uint64s, "the roots, then each lane's blocks of children"),
		first:  b.Param("First", "where lane 0's blocks start"),
		stride: b.Param("Stride", "words from one lane's blocks to the next's"),
		node:   b.Array("Node", layout.Tile, "the node that each lane's sinking event has reached"),
		place:  b.Array("Place", layout.Tile, "that node's index in Nodes"),
	}
}

func (h *wideHeap) root(lane ir.Int) ir.Int { return column(h.b, lane, h.b.Int(blockWords)) }

// children returns the index of the block that holds a node's children.
func (h *wideHeap) children(lane, node ir.Int) ir.Int {
	return lane.Mul(h.stride).Add(h.first).Add(node.Shl(4))
}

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
			return h.hasChildren(v)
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
			below := h.children(lane, rank.Shr(3)).Add(rank.And(b.Int(arity - 1)))
			last := h.nodes.At(ir.Choose(rank.Less(b.Int(0)), root, below))
			for i, empty := range []int64{int64(math.Float64bits(math.Inf(1))), layout.EmptyTag} {
				h.nodes.At(root).Plus(i * tagOffset).Set(last.Plus(i * tagOffset).Int())
				last.Plus(i * tagOffset).Set(b.Int(empty))
			}
		})
		h.sink(t, false, t.collect(lanes, func(v vector) ir.Mask {
			count(b, h.used.At(v.lane), v.active, -1)
			return h.hasChildren(v)
		}))
	})
}

func (h *wideHeap) hasChildren(v vector) ir.Mask {
	return v.active.And(h.b.Ints(1).Less(h.used.At(v.lane).Ints()))
}

// sink lets the event at the root of each of the given lanes sink to its place.
// It takes all lanes down one level before the next, so that their long,
// independent chains of loads and comparisons overlap. Newest promises that the
// sinking events lose every tie.
func (h *wideHeap) sink(t tile, newest bool, lanes ir.Int) {
	b := h.b
	level := func(lanes ir.Int, locate func(offset, lane ir.Int) (node, place ir.Int)) ir.Int {
		deeper, first := ir.Var(b.Int(0)), t.firstLane()
		t.eachRun(lanes, 1, func(offset ir.Int) {
			lane := first.Add(offset)
			node, place := locate(offset, lane)
			block := h.children(lane, node)
			winner := h.winner(place, block, newest)

			b.Block("swap with that child, or with itself")
			child := winner.TrailingZeros()
			to := ir.Choose(winner.NonZero(), block.Add(child), place)
			for _, word := range []int{0, tagOffset} {
				upper, lower := h.nodes.At(place).Plus(word), h.nodes.At(to).Plus(word)
				sinking, rising := upper.Int(), lower.Int()
				upper.Set(rising)
				lower.Set(sinking)
			}
			next := node.Shl(3).Add(child).Plus(1)
			h.node.At(offset).Set(next)
			h.place.At(offset).Set(to)
			used := ir.Choose(winner.NonZero(), h.used.At(lane).Int(), winner)
			ir.Set(deeper, ir.Choose(next.Shl(3).Plus(1).Less(used), deeper.Or(b.Int(1).ShlBy(offset)), deeper))
		})
		b.Poll(scatteredCost)
		return deeper
	}

	sinking := ir.Var(level(lanes, func(_, lane ir.Int) (node, place ir.Int) { return b.Int(0), h.root(lane) }))
	b.While(sinking.NonZero, func() {
		ir.Set(sinking, level(sinking, func(offset, _ ir.Int) (node, place ir.Int) {
			return h.node.At(offset).Int(), h.place.At(offset).Int()
		}))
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
