package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// One lane's way down an 8-ary heap is a long chain of loads and comparisons. So each
// level is cut into short steps, and each step runs for all lanes before the next: the
// CPU then has many lanes in flight. Newest promises that the events lose every tie.

// ifSparse is the tile's, except that only the code for dense lanes counts its blocks.
func (h *wideHeap) ifSparse(t tile, lanes ir.Int, sparse, dense func()) {
	if h.b.Counting {
		dense()
		return
	}
	t.ifSparse(lanes, sparse, dense)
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

// sink lets the launched events sink to their places, and keeps track of them in vectors.
func (h *wideHeap) sink(t tile, newest bool, lanes ir.Int) {
	b := h.b
	t.inRounds(lanes, func(sinking ir.Int) ir.Int {
		t.eachRun(sinking, 1, func(offset ir.Int) {
			h.child.At(offset).Set(h.winner(h.place.At(offset).Int(), h.block.At(offset).Int(), newest).TrailingZeros())
		})
		swapping := ir.Var(b.Int(0))
		deeper := t.collect(sinking, func(v vector) ir.Mask {
			b.Block("step down to that child")
			child := h.child.At(v.offset).Ints()
			swaps := v.active.And(child.Less(b.Ints(arity)))
			h.counter.Loop("find the earliest of eight children", v.lane, v.active)
			h.counter.Branch("swap with it", v.lane, swaps)
			v.note(swapping, swaps)
			h.from.At(v.offset).Set(h.place.At(v.offset).Ints())
			h.place.At(v.offset).Set(h.block.At(v.offset).Ints().Add(child))
			node := h.node.At(v.offset).Ints().Shl(3).Add(child).Add(b.Ints(1))
			h.node.At(v.offset).Set(node)
			h.block.At(v.offset).Set(h.start.At(v.lane).Ints().Add(node.Shl(4)))
			return swaps.And(node.Shl(3).Add(b.Ints(1)).Less(h.used.At(v.lane).Ints()))
		})
		h.prefetch(t, deeper)
		t.eachRun(swapping, 1, func(offset ir.Int) {
			b.Block("swap")
			h.swap(h.from.At(offset).Int(), h.place.At(offset).Int())
		})
		return deeper
	})
}

// cachedWords is about the most that a core keeps near. In a smaller heap, to prefetch
// costs more than it saves.
const cachedWords = 4 << 20 / 8

// prefetch sends for the times and the tags of some lanes' next children.
func (h *wideHeap) prefetch(t tile, lanes ir.Int) {
	b := h.b
	if b.Width == 1 {
		return
	}
	b.If(h.nodes.Len().Is(ir.Gt, b.Int(cachedWords)), func() {
		t.eachRun(lanes, 1, func(offset ir.Int) {
			b.Block("prefetch")
			children := h.nodes.At(h.block.At(offset).Int())
			children.Prefetch()
			children.Plus(tagOffset).Prefetch()
		})
	})
}

// sinkEach is launch and sink for lanes that do not fill their vectors. Every root has a
// block of children, if only of empty ones.
func (h *wideHeap) sinkEach(t tile, lanes ir.Int) {
	b := h.b
	level := func(lanes ir.Int, position func(lane, offset ir.Int) (place, block ir.Int)) (deeper ir.Int) {
		t.eachLane(lanes, func(lane, offset ir.Int) {
			place, block := position(lane, offset)
			h.child.At(offset).Set(h.winner(place, block, false).TrailingZeros())
		})
		return t.pick(lanes, func(lane, offset ir.Int) ir.Int {
			b.Block("swap with that child, or with itself")
			from, block := position(lane, offset)
			child, start := h.child.At(offset).Int(), h.start.At(lane).Int()
			place := ir.Choose(child.Less(b.Int(arity)), block.Add(child), from)
			h.swap(from, place)
			firstChild := block.Sub(start).Shr(1).Add(child).Plus(1).Shl(3) // its rank below the root
			h.place.At(offset).Set(place)
			h.block.At(offset).Set(start.Add(firstChild.Shl(1)))
			return less(firstChild.Plus(1), h.used.At(lane).Int()).And(less(child, b.Int(arity)))
		})
	}
	deeper := level(lanes, func(lane, _ ir.Int) (place, block ir.Int) { return h.root(lane), h.start.At(lane).Int() })
	t.inRounds(deeper, func(lanes ir.Int) ir.Int {
		h.prefetch(t, lanes)
		return level(lanes, func(_, offset ir.Int) (place, block ir.Int) {
			return h.place.At(offset).Int(), h.block.At(offset).Int()
		})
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
	earliest := ir.Reduce(pairwise(parts, ir.Floats.Min), ir.Floats.Min).Min(own)

	winner := ir.Var(h.children(func(i int) ir.Mask { return parts[i].Equal(earliest) }))
	// Candidates holds a bit for each node with the earliest time.
	candidates := winner
	if !newest {
		candidates = winner.Or(own.Equal(earliest).Bits().And(b.Int(1)).Shl(arity))
	}

	b.Unlikely(candidates.ClearLowest().NonZero(), func() {
		b.Block("break the tie by tags")
		// Tags are positive, so the lowest has the highest complement, and 0 is below all.
		rank := func(time ir.Floats, tag ir.Ints) ir.Ints {
			return ir.Select(time.Equal(earliest), tag.Xor(b.Ints(layout.EmptyTag)), b.Ints(0))
		}
		var ranks []ir.Ints
		for i, part := range parts {
			ranks = append(ranks, rank(part, h.nodes.At(block).Plus(tagOffset+i*b.Width).Ints()))
		}
		highest := ir.Reduce(pairwise(ranks, ir.Ints.Max), ir.Ints.Max).Max(rank(own, h.nodes.At(place).Plus(tagOffset).SplatFloats().AsInts()))
		ir.Set(winner, h.children(func(i int) ir.Mask { return ranks[i].Equal(highest) }))
	})
	return winner
}

// children returns a bit for each child, given the mask of each vector of them.
func (h *wideHeap) children(part func(i int) ir.Mask) ir.Int {
	bits := part(0).Bits()
	for i := 1; i < arity/h.b.Width; i++ {
		bits = bits.Or(part(i).Bits().Shl(i * h.b.Width))
	}
	return bits
}

// pairwise combines vectors as a tree, to keep the chain short.
func pairwise[T ir.Vector](parts []T, combine func(T, T) T) T {
	if len(parts) == 1 {
		return parts[0]
	}
	return combine(pairwise(parts[:len(parts)/2], combine), pairwise(parts[len(parts)/2:], combine))
}
