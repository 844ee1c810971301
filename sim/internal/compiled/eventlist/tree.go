package eventlist

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// A tree is a 4-ary tournament tree: each inner node holds the key of the earliest event below it. An event
// keeps one leaf, its slot, for as long as it is pending. Each operation therefore walks the one path from a
// leaf towards the root, and the addresses on that path are known before any key is compared.
//
// Zeroed memory is an empty tree. Slot 0 never holds an event, so 0 can mean "no slot".
type tree struct {
	root key
	// top holds the root's eight children, nodes 0 to 7. They are not behind a slice, so a kernel keeps them
	// in rows, and reads them for all lanes without a gather.
	top [2]quad
	// quads[i] holds the children of node i, which are nodes 8+4i to 11+4i.
	quads     []quad
	firstLeaf uint64 // the node number of slot 0

	// tags holds the tag of each slot's event. For a free slot it holds the distance to the next free slot,
	// minus 1, so that zeroed memory is a free list of all slots in order.
	tags     []int64
	mask     int64  // len(tags)-1, which extracts the slot from key.low; also the number of usable slots
	slotBits uint64 // the number of bits in mask
	free     int64  // the first slot of the free list

	len, capacity int64 // the number of events, and the maximum that hasRoom allows: mask, or a Vector's limit if lower
	// Serial numbers break ties of time and rank: the greater number runs first. serial counts down to 0, by
	// one for each insertion. An event that goes behind its ties gets serial, the smallest number so far. One
	// that goes ahead of them gets aheadBase-serial, the greatest so far.
	serial, aheadBase int64
	index             index
}

const topNodes = 8

func parentOf(node uint64) uint64 { return node/4 - topNodes/4 }

// hasRoom reports whether the tree has the slots and serial numbers for the given number of new events.
func (t *tree) hasRoom(events int) bool { return int64(events) <= min(t.capacity-t.len, t.serial) }

// min returns the earliest event. The tree must not be empty.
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

// put stores e in slot and updates the path to the root. It has three uses:
//
//   - If slot is 0, it inserts e in a free slot.
//   - If e is empty, it removes the event in slot.
//   - Otherwise it replaces the event in slot with e.
//
// The caller must have removed the slot's old event from the index, and the tree must have room for e. If
// goesFirst is true, e runs ahead of the events that it ties with.
func (t *tree) put(slot int64, e event.Event, goesFirst bool) {
	if slot == 0 {
		slot = t.free
		t.free, t.len = slot+1+t.tags[slot], t.len+1
	}
	k, node := t.assignSlot(slot, e, goesFirst), t.firstLeaf+uint64(slot)

	// Walk up until a node's winner does not change, which for most keys is near the leaves. All four children
	// are compared again only where the old winner was this slot's event, which happens only after a cancel.
	// Elsewhere it is enough to compare k with the old winner.
	for quads, mask := t.quads, t.mask; node >= topNodes; {
		var oldWinner key
		child := node % 4
		node = parentOf(node)
		if node < topNodes {
			oldWinner = t.topAt(node)
		} else {
			oldWinner = quads[parentOf(node)][node%4]
		}
		if siblings := &quads[node]; intrinsic.Cancels() && oldWinner.low&mask == slot {
			k = siblings.replace(child, k)
		} else if siblings[child] = k; !k.beats(oldWinner) {
			return
		}
	}
	t.setTop(node, k)
	if intrinsic.Seldom(intrinsic.Cancels() && t.slotOf(t.root) == slot) {
		t.root = t.topWinner()
	} else {
		t.root = winner(t.root, k)
	}
}

// replaceMin replaces the earliest event, first, with e, which may be empty. The caller has got first from
// min. Unlike put, it always walks all the way to the root.
func (t *tree) replaceMin(first, e event.Event) {
	slot := t.slotOf(t.root)
	if t.index.covers(first.Tag) {
		t.removeFromIndex(first.Name())
	}
	k, node := t.assignSlot(slot, e, false), t.firstLeaf+uint64(slot)
	if intrinsic.OutsideKernel() {
		t.updatePath(node, k)
		return
	}
	for quads := t.quads; node >= topNodes; {
		child := node % 4
		node = parentOf(node)
		k = quads[node].replace(child, k)
	}
	// Compute the root before setTop, because a load of t.top would wait for setTop's masked store to it.
	// node-4 wraps around for nodes 0 to 3, and a quad ignores an index of 4 or more.
	t.root = winner(t.top[0].winnerWith(node, k), t.top[1].winnerWith(node-4, k))
	t.setTop(node, k)
}

// updatePath stores k in node and updates the path to the root. It is replaceMin's walk for ordinary Go, which
// would not inline [quad.replace]. At each level the three siblings are compared first, so that only one
// comparison depends on the level below.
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

// pop removes and returns the earliest event. The tree must not be empty.
func (t *tree) pop() event.Event {
	first := t.min()
	t.replaceMin(first, none())
	return first
}

// assignSlot gives e a serial number, records its tag in slot and adds it to the index. If e is empty, it
// frees slot instead. It returns the key that the caller must store in the slot's leaf.
func (t *tree) assignSlot(slot int64, e event.Event, goesFirst bool) (k key) {
	tag := e.Tag
	if e.Exists() {
		t.serial--
		serial := t.serial
		if goesFirst {
			serial = t.aheadBase - serial
		}
		k = keyOf(e, serial<<(t.slotBits%64)|slot)
		if t.index.covers(tag) {
			t.addToIndex(e.Name(), k)
		}
	} else {
		tag, t.free, t.len = t.free-slot-1, slot, t.len-1
	}
	t.tags[slot] = tag
	return k
}

// topAt returns the key of one of the root's children. A kernel selects among constant indexes, which needs no
// gather.
func (t *tree) topAt(node uint64) key {
	if intrinsic.OutsideKernel() {
		return t.top[node/4%2][node%4]
	}
	return t.top[0].at(node, t.top[1].at(node-4, key{}))
}

// setTop stores k in one of the root's children.
func (t *tree) setTop(node uint64, k key) {
	if intrinsic.OutsideKernel() {
		t.top[node/4%2][node%4] = k
		return
	}
	t.top[0].set(node, k)
	t.top[1].set(node-4, k)
}

func (t *tree) topWinner() key { return winner(t.top[0].winner(), t.top[1].winner()) }
