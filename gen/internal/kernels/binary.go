package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// binaryKernels follow Figure 2 of Chuang, Rego and Mathur, "An Application of Program Unification
// to Priority Queue Vectorization". The names "block 1" to "block 4" are that figure's. The event
// being sifted is kept outside the heap until it stops, so a swap writes only one node.
var binaryKernels = []codegen.Kernel{
	{Name: "BinaryInsert", Doc: "inserts an event into each active lane's binary heap.", Body: binaryInsert},
	{Name: "BinaryFront", Doc: "copies out the root of each active lane's binary heap, and may delete it.", Body: binaryFront},
}

// An event holds one node of a binary heap for each lane. The tag is a sequence number, which
// breaks ties, above the event's id.
type event struct {
	time ir.Floats
	tag  ir.Ints
}

func (e event) before(f event) ir.Mask {
	return e.time.Less(f.time).Or(e.time.Equal(f.time).And(e.tag.Less(f.tag)))
}

func selectEvent(m ir.Mask, e, f event) event {
	return event{ir.Select(m, e.time, f.time), ir.Select(m, e.tag, f.tag)}
}

// A binaryHeap emits the operations of the binary heap. Nodes are numbered from 1, and take two
// words each. A position is a word offset within a lane, so node j is at position 2j.
type binaryHeap struct {
	b                               *ir.Builder
	nodes, start                    ir.Memory
	position, movingTime, movingTag ir.Memory
	counter                         ir.Counter
}

func declareBinaryHeap(b *ir.Builder) binaryHeap {
	return binaryHeap{
		b:          b,
		counter:    b.Counter(),
		nodes:      b.Slice("Nodes", ir.Uint64s, "lane by lane, a time and a tag for each node"),
		start:      b.Slice("Start", ir.Uint64s, "where each lane starts in Nodes; padded"),
		position:   b.Array(layout.Tile), // the position that each sifted event has reached
		movingTime: b.Array(layout.Tile), // the sifted events' times
		movingTag:  b.Array(layout.Tile), // and their tags
	}
}

// get loads the node at position in the given lanes of v.
func (h binaryHeap) get(v vector, lanes ir.Mask, position ir.Ints) event {
	time, tag := h.nodes.GatherPair(lanes, h.start.At(v.lane).Ints().Add(position))
	return event{time, tag}
}

// startSift records that e is to be sifted from the given position.
func (h binaryHeap) startSift(v vector, e event, position ir.Ints) {
	h.position.At(v.offset).Set(position)
	h.movingTime.At(v.offset).Set(e.time)
	h.movingTag.At(v.offset).Set(e.tag)
}

// sift moves the events recorded by startSift one level at a time, until all have stopped. At each
// level, step returns the lanes whose event must swap with another node, that other node's event,
// and the other node's position.
func (h binaryHeap) sift(t tile, lanes ir.Int, step func(v vector, moving event, position ir.Ints) (ir.Mask, event, ir.Ints)) {
	b := h.b
	sifting := ir.Var(lanes)
	b.While(sifting.NonZero, func() {
		ir.Set(sifting, t.collect(sifting, func(v vector) ir.Mask {
			position := h.position.At(v.offset).Ints()
			moving := event{h.movingTime.At(v.offset).Floats(), h.movingTag.At(v.offset).Ints()}
			swap, other, next := step(v, moving, position)

			b.Block("block 4: swap, or stop")
			h.counter.Branch("block 4: swap", v.lane, swap)
			e := selectEvent(swap, other, moving)
			h.nodes.ScatterPair(v.active, h.start.At(v.lane).Ints().Add(position), e.time, e.tag) // a lane that stops stores its own event
			h.position.At(v.offset).Set(next)
			return swap
		}))
		b.Poll(scatteredCost)
	})
}

func binaryFront(b *ir.Builder) {
	h := declareBinaryHeap(b)
	out, active, found, used := declareEvents(b), declareActive(b), declareFound(b), declareUsed(b)
	remove := b.Param("Delete", "not 0 to delete the roots")
	root := b.Ints(2) // the position of node 1

	eachTile(b, active, scatteredCost, func(t tile) {
		lanes := t.collect(t.active, func(v vector) ir.Mask {
			b.Block("block 1: extract the root, and remove the last node")
			size := used.At(v.lane).Ints()
			has := v.active.And(b.Ints(0).Less(size))
			h.counter.Branch("block 1: extract the root", v.lane, has)
			first := h.get(v, has, root)
			out.store(v.lane, has, first.time, first.tag)
			b.If(remove.NonZero(), func() {
				h.startSift(v, h.get(v, has, size.Shl(1)), root) // the last node is at position 2·size
				addToUsed(b, used.At(v.lane), has, -1)
			})
			return has
		})
		found.At(t.index).Set(lanes)

		b.If(remove.NonZero(), func() {
			h.sift(t, lanes, func(v vector, moving event, position ir.Ints) (ir.Mask, event, ir.Ints) {
				b.Block("block 2: stop at the lowest level")
				h.counter.Loop("block 2: stop at the lowest level", v.lane, v.active)
				last, left := used.At(v.lane).Ints().Shl(1), position.Shl(1)
				hasLeft, hasRight := v.active.AndNot(last.Less(left)), v.active.And(left.Less(last))

				b.Block("block 3: pick the earlier child, and stop if it is later")
				h.counter.Branch("block 3: pick the earlier child", v.lane, hasLeft)
				right := left.Add(b.Ints(2))
				l, r := h.get(v, hasLeft, left), h.get(v, hasRight, right)
				takeRight := hasRight.And(r.before(l))
				child := selectEvent(takeRight, r, l)
				return hasLeft.And(child.before(moving)), child, ir.Select(takeRight, right, left)
			})
		})
	})
}

func binaryInsert(b *ir.Builder) {
	h := declareBinaryHeap(b)
	sequence := b.IntsParam("Sequence", "the new events' sequence number, shifted into the high half of a tag; greater than in any queued event")
	in := declareAndCheckInsertion(b)

	eachTile(b, in.active, streamingCost, func(t tile) {
		t.eachVector(t.active, func(v vector) {
			b.Block("add a leaf")
			h.counter.Branch("add a leaf", v.lane, v.active)
			used := in.used.At(v.lane)
			h.startSift(v, event{v.elements(in.time).Floats(), v.elements(in.id).Ints().Or(sequence)}, used.Ints().Add(b.Ints(1)).Shl(1))
			addToUsed(b, used, v.active, 1)
		})
		h.sift(t, t.active, func(v vector, moving event, position ir.Ints) (ir.Mask, event, ir.Ints) {
			b.Block("sift up past a later parent")
			h.counter.Loop("compare with the parent", v.lane, v.active)
			above := position.Shr(2).Shl(1)
			hasParent := v.active.And(b.Ints(0).Less(above))
			parent := h.get(v, hasParent, above)
			// The new event has the highest sequence number and loses every tie, so its time alone
			// decides.
			return hasParent.And(moving.time.Less(parent.time)), parent, above
		})
	})
}
