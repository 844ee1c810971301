package eventlist

import "github.com/lockstep/lockstep/internal/event"

// A tree is a binary tournament. An event keeps one leaf, its slot, for as long as it
// is pending. So each operation walks one path, whose addresses are known before any
// key is compared: the loads of all levels overlap, and no branch depends on a key.
//
// A node holds the XOR of the winners of its two subtrees. A walk knows the winner of
// the side from which it comes, so one load gives it the other. The leaves need no
// storage, and zeroed memory is an empty tree.
type tree struct {
	nodes []key // a power of two; the parent of slot s is (len+s)/2, and that of node i is i/2
	root  key   // the winner of all

	// tags has the tag of each slot's event. For a free slot it has the distance to the
	// next free one, less 1, so that zeroed memory links them all in order.
	tags []int64
	free int

	len, capacity int
	first, last   int // the range of the serial numbers that have been given
	index         index
}

// spare is negative unless the tree has room for so many more events.
func (t *tree) spare(events int) int {
	return (t.capacity - t.len - events) | (t.first - events) | (maxSerial - t.last - events)
}

// apply makes a change, for which there must be room. It returns the key of the event
// that it has cancelled, or noKey.
func (t *tree) apply(o op) (removed key) { return t.update(o, o.cancels()) }

// update is apply, and if asked to it first cancels an event with the name of the one that it adds.
// The two then share their slot, their walk and their search of the index.
func (t *tree) update(o op, cancels bool) (removed key) {
	e, added, indexed := o.event(), noKey(), t.index.covers(o.event())
	var p place
	if removed = noKey(); indexed {
		if p = t.index.find(e.Name()); cancels && p.top != 0 {
			removed = t.index.remove(&p)
		}
	}
	slot := removed.slot()
	switch {
	case e.Fires():
		if slot == 0 {
			slot = t.free
			t.free, t.len = slot+1+int(t.tags[slot]), t.len+1
		}
		if added = t.occupy(slot, e, o.goesFirst()); indexed {
			t.index.add(&p, e.Name(), added)
		}
	case slot == 0:
		return removed
	default:
		t.release(slot)
	}
	t.change(slot, removed, added)
	return removed
}

// occupy puts an event into a slot, and returns its key.
func (t *tree) occupy(slot int, e event.Event, first bool) key {
	t.tags[slot] = e.Tag
	if first {
		t.first--
		return keyOf(e, t.first, slot)
	}
	t.last++
	return keyOf(e, t.last, slot)
}

func (t *tree) release(slot int) {
	t.tags[slot] = int64(t.free - slot - 1)
	t.free, t.len = slot, t.len-1
}

// change replaces the key of a slot. The walk ends at the
// first node whose winner stays the same, which for a random key is near the leaves.
func (t *tree) change(slot int, before, after key) {
	nodes := t.nodes
	for i := uint(len(nodes)+slot) / 2; i != 0; i /= 2 {
		other := nodes[i].xor(before)
		nodes[i] = other.xor(after)
		if before, after = before.min(other), after.min(other); before.low == after.low {
			return
		}
	}
	t.root = after
}

// min returns the first event of a tree that has one.
func (t *tree) min() event.Event { return event.Event{Time: t.root.time(), Tag: t.tags[t.root.slot()]} }

// replaceMin removes the first event, which the caller has from min, and adds e, which
// may be none, in its slot.
func (t *tree) replaceMin(first, e event.Event) {
	slot, winner := t.root.slot(), noKey()
	if e.Fires() {
		winner = t.occupy(slot, e, false)
	} else {
		t.release(slot)
	}
	// An event that schedules the next of its name leaves the index as it is.
	leaves, enters := t.index.covers(first), e.Fires() && t.index.covers(e)
	if leaves && enters && e.Name() == first.Name() && t.index.rekey(winner) {
		leaves, enters = false, false
	}
	if leaves {
		p := t.index.find(first.Name())
		t.index.remove(&p)
	}
	if enters {
		p := t.index.find(e.Name())
		t.index.add(&p, e.Name(), winner)
	}
	t.replay(winner)
}

// replay is change for the root's slot, whose key has won at every node of its path.
func (t *tree) replay(winner key) {
	nodes, before := t.nodes, t.root
	for i := uint(len(nodes)+before.slot()) / 2; i != 0; i /= 2 {
		other := nodes[i].xor(before)
		nodes[i] = other.xor(winner)
		winner = winner.min(other)
	}
	t.root = winner
}

func (t *tree) pop() event.Event {
	first := t.min()
	t.replaceMin(first, none())
	return first
}
