package eventlist

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// A tree is a 4-ary tournament: each node has the key of the first event below it. An event
// keeps one leaf, its slot, for as long as it is pending. So each operation walks one path
// towards the root, whose addresses are known before any key is compared.
//
// Zeroed memory is an empty tree. Slot 0 holds no event.
type tree struct {
	root key
	// The root has eight children, nodes 0 to 7. A kernel has them in rows, where they need no gather.
	top [2]quad
	// The children of node i are quads[i], and are numbered from 8+4i.
	quads     []quad
	firstLeaf uint64 // the node of slot 0

	// tags has the tag of each slot's event. For a free slot it has the distance to the next
	// free one, less 1, so that zeroed memory links them all in order.
	tags     []int64
	mask     int64 // len(tags)-1, which covers the slot in a key
	slotBits uint64
	free     int64

	len, capacity int64
	// Serial numbers break ties of time and rank, and the greater runs first. They count down to 0
	// for the events that go last. One that goes first gets firstBase-serial, which is the greatest so far.
	serial, firstBase int64
	index             index
}

const topNodes = 8

func parentOf(node uint64) uint64 { return node/4 - topNodes/4 }

// hasRoom reports whether the tree has slots and serial numbers for so many more events.
func (t *tree) hasRoom(events int) bool { return int64(events) <= min(t.capacity-t.len, t.serial) }

// min returns the first event of a tree that has one.
func (t *tree) min() event.Event {
	return event.Event{Time: t.root.time(), Tag: t.tags[t.root.low&t.mask]} // slotOf would keep Scalar.Next from being inlined
}

func (t *tree) eventAt(slot int64) event.Event {
	return event.Event{Time: t.leaf(slot).time(), Tag: t.tags[slot]}
}

func (t *tree) slotOf(k key) int64 { return k.low & t.mask }

func (t *tree) leaf(slot int64) *key {
	node := t.firstLeaf + uint64(slot)
	return &t.quads[parentOf(node)][node%4]
}

// put replaces the event in a slot, which is no longer in the index, with e. The slot may
// be 0 for a free one, or e may be empty. There must be room for e.
func (t *tree) put(slot int64, e event.Event, goesFirst bool) {
	if slot == 0 {
		slot = t.free
		t.free, t.len = slot+1+t.tags[slot], t.len+1
	}
	k, node := t.fill(slot, e, goesFirst), t.firstLeaf+uint64(slot)

	// The walk ends at the first node whose winner stays, which for most keys is near the leaves.
	// Only a cancelled event can have been that winner.
	for quads, mask := t.quads, t.mask; node >= topNodes; {
		var before key
		child := node % 4
		if node = parentOf(node); node < topNodes {
			before = t.topAt(node)
		} else {
			before = quads[parentOf(node)][node%4]
		}
		if siblings := &quads[node]; intrinsic.Cancels() && before.low&mask == slot {
			k = siblings.replace(child, k)
		} else if siblings[child] = k; !k.beats(before) {
			return
		}
	}
	if t.setTop(node, k); intrinsic.Seldom(intrinsic.Cancels() && t.slotOf(t.root) == slot) {
		t.root = t.topWinner()
	} else {
		t.root = winner(t.root, k)
	}
}

// replaceMin is put for the root's slot, whose event the caller has from min.
func (t *tree) replaceMin(first, e event.Event) {
	slot := t.slotOf(t.root)
	if t.index.covers(first.Tag) {
		t.unindex(first.Name())
	}
	k, node := t.fill(slot, e, false), t.firstLeaf+uint64(slot)
	if intrinsic.OutsideKernel() {
		t.updatePath(node, k)
		return
	}
	for quads := t.quads; node >= topNodes; {
		child := node % 4
		node = parentOf(node)
		k = quads[node].replace(child, k)
	}
	// A load would wait for a masked store to its row, so the stores come last.
	t.root = winner(t.top[0].winnerWith(node, k), t.top[1].winnerWith(node-4, k))
	t.setTop(node, k)
}

// updatePath is replaceMin's walk for ordinary Go, which would not inline [quad.replace]. At each level the
// siblings are compared first, so that only one comparison depends on the level below.
func (t *tree) updatePath(node uint64, k key) {
	for quads := t.quads; node >= topNodes; node = parentOf(node) {
		q, i := &quads[parentOf(node)], node%4
		q[i] = k
		k = winner(winner(winner(q[i^1], q[i^2]), q[i^3]), k)
	}
	q, other, i := &t.top[node/4%2], &t.top[(node/4+1)%2], node%4
	q[i] = k
	rival := winner(winner(other[0], other[1]), winner(other[2], other[3]))
	t.root = winner(winner(winner(winner(q[i^1], q[i^2]), q[i^3]), rival), k)
}

func (t *tree) pop() event.Event {
	first := t.min()
	t.replaceMin(first, none())
	return first
}

// fill gives a slot an event and enters it in the index, or frees the slot if e is empty.
// It returns the key for its leaf.
func (t *tree) fill(slot int64, e event.Event, goesFirst bool) (k key) {
	tag := e.Tag
	if e.Fires() {
		t.serial--
		serial := t.serial
		if goesFirst {
			serial = t.firstBase - serial
		}
		if k = keyOf(e, serial<<(t.slotBits%64)|slot); t.index.covers(tag) {
			t.addToIndex(e.Name(), k)
		}
	} else {
		tag, t.free, t.len = t.free-slot-1, slot, t.len-1
	}
	t.tags[slot] = tag
	return k
}

func (t *tree) topAt(node uint64) key {
	if intrinsic.OutsideKernel() {
		return t.top[node/4%2][node%4]
	}
	return t.top[0].at(node, t.top[1].at(node-4, key{}))
}

func (t *tree) setTop(node uint64, k key) {
	if intrinsic.OutsideKernel() {
		t.top[node/4%2][node%4] = k
		return
	}
	t.top[0].set(node, k)
	t.top[1].set(node-4, k)
}

func (t *tree) topWinner() key { return winner(t.top[0].winner(), t.top[1].winner()) }
