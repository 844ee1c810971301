package eventlist

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// An index finds the first event of a name in a tree. It covers only the kinds of event that
// the model has tried to cancel.
//
// It is a hash table, in which most buckets have one event or none. Any other has a chain of
// names. The events of one name form a skew heap (Sleator and Tarjan, "Self-Adjusting Heaps"),
// and only its root is in the chain, so a name may have any number of events. If they are
// scheduled in the order in which they run, as timeouts are, the heap is a list and needs no merging.
type index struct {
	kinds   kindSet
	shift   uint64 // takes a hash of 32 bits to a bucket
	buckets []bucket
	entries []entry // by slot, for the events in chains; entry 0 stays zero
}

type bucket struct {
	// latest describes the event that was added last, and is 0 once that has left. In a bucket
	// with no chain it is the complement of the event's name, which is negative. Else it is its slot.
	latest int64
	slot   int64 // of the only event, or of the start of the chain, or 0
}

// An entry is made of pairs of words, each of which a kernel moves in one access.
type entry struct {
	name, next  int64 // in the chain
	left, right int64 // in the heap; a single child is on the left
}

// A kindSet has a bit for each kind of event. Kinds that are equal modulo 64 share one.
type kindSet uint64

func kindOf(tag int64) kindSet { return 1 << (uint64(tag) >> event.IDBits & 63) }

func (x *index) covers(tag int64) bool { return intrinsic.Cancels() && x.kinds&kindOf(tag) != 0 }

// bucketOf hashes by multiplication, in halves since AVX2 and NEON multiply only 32 bits.
// Ids tend to be dense, so four in a row share a cache line.
func (x *index) bucketOf(name int64) *bucket {
	hash := uint32(uint64(name)>>2)*0x9e3779b1 + uint32(uint64(name)>>34)*0x85ebca6b
	return &x.buckets[uint64(hash)>>(x.shift&63)^uint64(name&3)]
}

// addToIndex enters an event, which need not have its leaf yet.
func (t *tree) addToIndex(name int64, k key) {
	b, slot := t.index.bucketOf(name), t.slotOf(k)
	before := *b
	if *b = (bucket{^name, slot}); intrinsic.Seldom(before.slot != 0) {
		entries, latest := t.index.entries, before.latest
		if latest < 0 {
			entries[before.slot], latest = entry{name: ^latest}, before.slot
		}
		*b, entries[slot] = bucket{slot, before.slot}, entry{name: name}
		if parent := &entries[latest]; parent.name == name && parent.left == 0 && t.leaf(latest).beats(k) {
			parent.left = slot
		} else {
			link, top := t.index.find(b, name)
			t.index.relink(link, t.merge(*t.leaf(top), k), entries[top].next)
		}
	}
}

// unindex takes the first event of a name out of the index. It returns its slot, or 0 if there is none.
func (t *tree) unindex(name int64) (slot int64) {
	b := t.index.bucketOf(name)
	before := *b
	if before.latest == ^name {
		*b, slot = bucket{}, before.slot
	}
	if intrinsic.Seldom(before.latest >= 0 && before.slot != 0) {
		var link *int64
		if link, slot = t.index.find(b, name); slot == before.latest {
			b.latest = 0
		}
		e := t.index.entries[slot]
		top := e.left
		if e.right != 0 {
			top = t.merge(*t.leaf(e.left), *t.leaf(e.right))
		}
		t.index.relink(link, top, e.next)
	}
	return slot
}

// find returns the root of a name's heap in a chain, or 0 at its end, and the link to that.
func (x *index) find(b *bucket, name int64) (link *int64, top int64) {
	for link = &b.slot; ; link = &x.entries[top].next {
		if top = *link; top == 0 || x.entries[top].name == name {
			return link, top
		}
	}
}

// relink puts the root of a heap, which may be empty, into a chain between a link and next.
func (x *index) relink(link *int64, top, next int64) {
	if top != 0 {
		x.entries[top].next, next = next, top
	}
	*link = next
}

// merge joins two heaps, which it takes by the keys of their roots, and returns the slot of the new root.
func (t *tree) merge(a, b key) (root int64) {
	a, b = inOrder(a, b)
	root = t.slotOf(a)
	for entries := t.index.entries; b.low != 0; {
		parent := &entries[t.slotOf(a)]
		left, right := parent.left, parent.right
		a, b = inOrder(*t.leaf(right), b)
		parent.left, parent.right = t.slotOf(a), left
	}
	return root
}
