package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// These follow Figure 2 of Chuang, Rego and Mathur, "An Application of Program
// Unification to Priority Queue Vectorization", and number its blocks as they
// do. The travelling event stays in registers, so a swap writes only one node.
var binaryKernels = []compile.Kernel{
	{Name: "BinaryInsert", Doc: "inserts an event into each active lane's binary heap.", Body: binaryInsert},
	{Name: "BinaryFront", Doc: "copies out the root of each active lane's binary heap, and may delete it.", Body: binaryFront},
}

// An event is a heap's node in each lane.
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

// A binaryHeap counts nodes from 1, and in words: node j is at 2j in its lane.
type binaryHeap struct {
	b                        *ir.Builder
	nodes, start             ir.Memory
	place, heldTime, heldTag ir.Memory
	counter                  ir.Counter
}

func declareBinaryHeap(b *ir.Builder) binaryHeap {
	return binaryHeap{
		b:        b,
		counter:  b.Counter(),
		nodes:    b.Slice("Nodes", ir.Uint64s, "lane by lane, a time and a tag for each node"),
		start:    b.Slice("Start", ir.Uint64s, "where each lane starts in Nodes; padded"),
		place:    b.Array(layout.Tile), // where in its lane each travelling event has got to
		heldTime: b.Array(layout.Tile), // the travelling events' times
		heldTag:  b.Array(layout.Tile), // and their tags
	}
}

func (h binaryHeap) get(v vector, lanes ir.Mask, place ir.Ints) event {
	time, tag := h.nodes.GatherPair(lanes, h.start.At(v.lane).Ints().Add(place))
	return event{time, tag}
}

// launch starts an event travelling from a place.
func (h binaryHeap) launch(v vector, e event, place ir.Ints) {
	h.place.At(v.offset).Set(place)
	h.heldTime.At(v.offset).Set(e.time)
	h.heldTag.At(v.offset).Set(e.tag)
}

// travel takes the launched events a level at a time until all have come to
// rest. Step returns the lanes that swap with another node, that node, and its place.
func (h binaryHeap) travel(t tile, lanes ir.Int, step func(v vector, held event, place ir.Ints) (ir.Mask, event, ir.Ints)) {
	b := h.b
	travelling := ir.Var(lanes)
	b.While(travelling.NonZero, func() {
		ir.Set(travelling, t.collect(travelling, func(v vector) ir.Mask {
			place := h.place.At(v.offset).Ints()
			held := event{h.heldTime.At(v.offset).Floats(), h.heldTag.At(v.offset).Ints()}
			swap, other, next := step(v, held, place)

			b.Block("block 4: swap, or come to rest")
			h.counter.Branch("block 4: swap", v.lane, swap)
			e := selectEvent(swap, other, held)
			h.nodes.ScatterPair(v.active, h.start.At(v.lane).Ints().Add(place), e.time, e.tag)
			h.place.At(v.offset).Set(next)
			return swap
		}))
		b.Poll(scatteredCost)
	})
}

func binaryFront(b *ir.Builder) {
	h := declareBinaryHeap(b)
	out, active, found, used := callersEvents(b), activeMask(b), foundMask(b), usedSlots(b)
	remove := b.Param("Delete", "not 0 to delete the roots")
	root := b.Ints(2)

	eachTile(b, active, scatteredCost, func(t tile) {
		lanes := t.collect(t.active, func(v vector) ir.Mask {
			b.Block("block 1: extract the root, and lift out the last node")
			size := used.At(v.lane).Ints()
			has := v.active.And(b.Ints(0).Less(size))
			h.counter.Branch("block 1: extract the root", v.lane, has)
			first := h.get(v, has, root)
			out.deliver(v.lane, has, first.time, first.tag)
			b.If(remove.NonZero(), func() {
				h.launch(v, h.get(v, has, size.Shl(1)), root)
				count(b, used.At(v.lane), has, -1)
			})
			return has
		})
		found.At(t.word).Set(lanes)

		b.If(remove.NonZero(), func() {
			h.travel(t, lanes, func(v vector, held event, place ir.Ints) (ir.Mask, event, ir.Ints) {
				b.Block("block 2: stop at the lowest level")
				h.counter.Loop("block 2: stop at the lowest level", v.lane, v.active)
				last, left := used.At(v.lane).Ints().Shl(1), place.Shl(1)
				hasLeft, hasRight := v.active.AndNot(last.Less(left)), v.active.And(left.Less(last))

				b.Block("block 3: pick the earlier child, and stop if it is later")
				h.counter.Branch("block 3: pick the earlier child", v.lane, hasLeft)
				right := left.Add(b.Ints(2))
				l, r := h.get(v, hasLeft, left), h.get(v, hasRight, right)
				takeRight := hasRight.And(r.before(l))
				child := selectEvent(takeRight, r, l)
				return hasLeft.And(child.before(held)), child, ir.Select(takeRight, right, left)
			})
		})
	})
}

func binaryInsert(b *ir.Builder) {
	h := declareBinaryHeap(b)
	stamp := b.IntsParam("Stamp", "the high half of the new events' tags, above all others")
	in := admit(b)

	eachTile(b, in.active, streamingCost, func(t tile) {
		t.eachVector(t.active, func(v vector) {
			b.Block("add a leaf")
			h.counter.Branch("add a leaf", v.lane, v.active)
			used := in.used.At(v.lane)
			h.launch(v, event{v.in(in.time).Floats(), v.in(in.id).Ints().Or(stamp)}, used.Ints().Add(b.Ints(1)).Shl(1))
			count(b, used, v.active, 1)
		})
		h.travel(t, t.active, func(v vector, held event, place ir.Ints) (ir.Mask, event, ir.Ints) {
			b.Block("rise past a later parent")
			h.counter.Loop("compare with the parent", v.lane, v.active)
			above := place.Shr(2).Shl(1)
			hasParent := v.active.And(b.Ints(0).Less(above))
			parent := h.get(v, hasParent, above)
			// The new event loses every tie, so its time alone decides.
			return hasParent.And(held.time.Less(parent.time)), parent, above
		})
	})
}
