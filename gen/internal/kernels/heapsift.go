package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Sifting down one lane of an 8-ary heap is a long dependency chain of loads and comparisons. So
// each level is divided into short steps, and each step runs for all lanes before the next starts,
// which lets the CPU overlap many lanes.
//
// Where a function has the parameter newest, true means that the sifted events were just inserted.
// They have the highest sequence numbers, and so lose every tie. The sift state is the arrays at
// the end of [octalHeap].

// ifSparse is like [tile.ifSparse], except in the kernel's counting form, which profiles use. That
// form always runs dense, because only the dense code calls the [ir.Counter].
func (h *octalHeap) ifSparse(t tile, lanes ir.Int, sparse, dense func()) {
	if h.b.Counting {
		dense()
		return
	}
	t.ifSparse(lanes, sparse, dense)
}

// startSiftDown initializes the sift state for the roots of a vector's lanes, and returns the
// active lanes whose root has children.
func (h *octalHeap) startSiftDown(v vector) ir.Mask {
	b := h.b
	h.node.At(v.offset).Set(b.Ints(0))
	h.index.At(v.offset).Set(h.root(v.lane).Splat().Add(b.Iota()))
	h.childGroup.At(v.offset).Set(h.start.At(v.lane).Ints())
	return v.active.And(b.Ints(1).Less(h.used.At(v.lane).Ints()))
}

// siftDown sifts the roots of the given lanes down, after [octalHeap.startSiftDown]. It updates the
// sift state with vector instructions.
func (h *octalHeap) siftDown(t tile, newest bool, lanes ir.Int) {
	b := h.b
	t.untilNoLanes(lanes, func(sifting ir.Int) ir.Int {
		t.eachChunk(sifting, 1, func(offset ir.Int) {
			h.child.At(offset).Set(h.earliestChild(h.index.At(offset).Int(), h.childGroup.At(offset).Int(), newest).TrailingZeros())
		})
		swapping := ir.Var(b.Int(0))
		deeper := t.collect(sifting, func(v vector) ir.Mask {
			b.Block("step down to that child")
			child := h.child.At(v.offset).Ints()
			swaps := v.active.And(child.Less(b.Ints(arity)))
			h.counter.Loop("find the earliest of eight children", v.lane, v.active)
			h.counter.Branch("swap with it", v.lane, swaps)
			v.addLanesTo(swapping, swaps)
			h.previous.At(v.offset).Set(h.index.At(v.offset).Ints())
			h.index.At(v.offset).Set(h.childGroup.At(v.offset).Ints().Add(child))
			node := h.node.At(v.offset).Ints().Shl(3).Add(child).Add(b.Ints(1))
			h.node.At(v.offset).Set(node)
			h.childGroup.At(v.offset).Set(h.start.At(v.lane).Ints().Add(node.Shl(4))) // node n's children are group n, and a group has 16 words
			return swaps.And(node.Shl(3).Add(b.Ints(1)).Less(h.used.At(v.lane).Ints()))
		})
		h.prefetch(t, deeper)
		t.eachChunk(swapping, 1, func(offset ir.Int) {
			b.Block("swap")
			h.swap(h.previous.At(offset).Int(), h.index.At(offset).Int())
		})
		return deeper
	})
}

// cachedWords is roughly the max number of words that stay in a core's caches. In a smaller heap,
// prefetching costs more than it saves.
const cachedWords = 4 << 20 / 8

// prefetch prefetches the times and tags of the children that the given lanes will compare next, in a large heap.
func (h *octalHeap) prefetch(t tile, lanes ir.Int) {
	b := h.b
	if b.Width == 1 {
		return
	}
	b.If(h.nodes.Len().Is(ir.Gt, b.Int(cachedWords)), func() {
		t.eachChunk(lanes, 1, func(offset ir.Int) {
			b.Block("prefetch")
			children := h.nodes.At(h.childGroup.At(offset).Int())
			children.Prefetch()
			children.Plus(tagOffset).Prefetch()
		})
	})
}

// siftDownSparse does the work of startSiftDown and siftDown one lane at a time, for a sparse set
// of lanes. It need not test whether a root has children: every root has a group of child nodes,
// even if all are empty.
func (h *octalHeap) siftDownSparse(t tile, lanes ir.Int) {
	b := h.b
	// level sifts the given lanes down by one level, and returns the lanes that must go deeper.
	// position gives the indexes of a lane's event and of that event's children.
	level := func(lanes ir.Int, position func(lane, offset ir.Int) (index, childGroup ir.Int)) (deeper ir.Int) {
		t.eachLane(lanes, func(lane, offset ir.Int) {
			index, childGroup := position(lane, offset)
			h.child.At(offset).Set(h.earliestChild(index, childGroup, false).TrailingZeros())
		})
		return t.filterLanes(lanes, func(lane, offset ir.Int) ir.Int {
			b.Block("swap with that child, or with itself")
			from, childGroup := position(lane, offset)
			child, start := h.child.At(offset).Int(), h.start.At(lane).Int()
			index := ir.Choose(child.Less(b.Int(arity)), childGroup.Add(child), from)
			h.swap(from, index)
			firstChild := childGroup.Sub(start).Shr(1).Add(child).Plus(1).Shl(3) // the rank of the next group's first node; see nodeIndex
			h.index.At(offset).Set(index)
			h.childGroup.At(offset).Set(start.Add(firstChild.Shl(1)))
			return less(firstChild.Plus(1), h.used.At(lane).Int()).And(less(child, b.Int(arity)))
		})
	}
	deeper := level(lanes, func(lane, _ ir.Int) (index, childGroup ir.Int) { return h.root(lane), h.start.At(lane).Int() })
	t.untilNoLanes(deeper, func(lanes ir.Int) ir.Int {
		h.prefetch(t, lanes)
		return level(lanes, func(_, offset ir.Int) (index, childGroup ir.Int) {
			return h.index.At(offset).Int(), h.childGroup.At(offset).Int()
		})
	})
}

// earliestChild finds the child in childGroup that should swap with the node at index. It returns
// 1<<i for child i, or 0 if the node is earlier than all its children.
func (h *octalHeap) earliestChild(index, childGroup ir.Int, newest bool) ir.Int {
	b := h.b
	b.Block("find the earliest of eight children")
	var childTimes []ir.Floats
	for i := 0; i < arity; i += b.Width {
		childTimes = append(childTimes, h.nodes.At(childGroup).Plus(i).Floats())
	}
	own := h.nodes.At(index).SplatFloats()
	earliest := ir.Reduce(reduceTree(childTimes, ir.Floats.Min), ir.Floats.Min).Min(own)

	winner := ir.Var(h.childBits(func(i int) ir.Mask { return childTimes[i].Equal(earliest) }))
	// candidates has a bit set for each node with the earliest time, including the sifted event
	// unless it is the newest. More than one bit means a tie.
	candidates := winner
	if !newest {
		candidates = winner.Or(own.Equal(earliest).Bits().And(b.Int(1)).Shl(arity))
	}

	b.Unlikely(candidates.ClearLowest().NonZero(), func() {
		b.Block("break the tie by tags")
		// Find the lowest tag as the highest priority, where a node's priority is the complement of
		// its tag's low 63 bits. Tags are not negative. A node with a later time gets priority 0,
		// which is below any event's.
		priority := func(time ir.Floats, tag ir.Ints) ir.Ints {
			return ir.Select(time.Equal(earliest), tag.Xor(b.Ints(layout.EmptyTag)), b.Ints(0))
		}
		var priorities []ir.Ints
		for i, part := range childTimes {
			priorities = append(priorities, priority(part, h.nodes.At(childGroup).Plus(tagOffset+i*b.Width).Ints()))
		}
		highest := ir.Reduce(reduceTree(priorities, ir.Ints.Max), ir.Ints.Max).Max(priority(own, h.nodes.At(index).Plus(tagOffset).SplatFloats().AsInts()))
		ir.Set(winner, h.childBits(func(i int) ir.Mask { return priorities[i].Equal(highest) }))
	})
	return winner
}

// childBits returns one bit for each of the eight children, where part(i) is the mask for the i-th
// vector of children.
func (h *octalHeap) childBits(part func(i int) ir.Mask) ir.Int {
	bits := part(0).Bits()
	for i := 1; i < arity/h.b.Width; i++ {
		bits = bits.Or(part(i).Bits().Shl(i * h.b.Width))
	}
	return bits
}

// reduceTree combines parts in a balanced tree, which keeps the dependency chain short.
func reduceTree[T ir.Vector](parts []T, combine func(T, T) T) T {
	if len(parts) == 1 {
		return parts[0]
	}
	return combine(reduceTree(parts[:len(parts)/2], combine), reduceTree(parts[len(parts)/2:], combine))
}
