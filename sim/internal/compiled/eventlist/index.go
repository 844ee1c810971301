package eventlist

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// An index finds the earliest event with a given name in a tree. It covers only the kinds of event that the
// model has tried to cancel, so other events do not pay for it.
//
// It is a hash table with chaining. Most buckets hold one event or none, and use no entry. After a collision,
// a bucket points to a chain of entries, one for each name. The events that share a name form a skew heap
// (Sleator and Tarjan, "Self-Adjusting Heaps"), and only its root is in the chain, so a name may have any
// number of events. If they are scheduled in the order in which they run, as timeouts are, the heap is a
// linked list and needs no merging.
//
// Events are identified by their slots in the tree, and slot 0 means no event.
type index struct {
	kinds   kindSet // the kinds that are covered
	shift   uint64  // turns a 32-bit hash into the number of a bucket
	buckets []bucket
	entries []entry // indexed by slot, and used only by events in chains; entry 0 stays zero
}

// A bucket of an index is empty, holds a single event, or points to a chain.
type bucket struct {
	// latest identifies the event that was added to the bucket last, and is 0 once that event has been
	// removed. Its sign also gives the bucket's form. With a single event it is the complement of the event's
	// name, and so negative. With a chain it is the event's slot.
	latest int64
	slot   int64 // of the single event, or of the first entry of the chain; 0 if the bucket is empty
}

// An entry links an event into a chain and into the heap of its name. The fields come in pairs, because a
// kernel moves a pair of words in one access.
type entry struct {
	name, next  int64 // the event's name, and the slot of the next entry in the chain
	left, right int64 // the slots of its children in the heap; an only child is on the left
}

// A kindSet has a bit for each kind of event. Kinds that are equal modulo 64 share one.
type kindSet uint64

// kindBit returns the set that holds just the kind in tag.
func kindBit(tag int64) kindSet { return 1 << (uint64(tag) >> event.IDBits & 63) }

// covers reports whether events of tag's kind are in the index.
func (x *index) covers(tag int64) bool { return intrinsic.Cancels() && x.kinds&kindBit(tag) != 0 }

// bucketOf returns the bucket for name. The hash is multiplicative, and works on two halves because AVX2 and
// NEON multiply only 32 bits. Ids tend to be dense, so four consecutive ids get buckets in one cache line.
func (x *index) bucketOf(name int64) *bucket {
	hash := uint32(uint64(name)>>2)*0x9e3779b1 + uint32(uint64(name)>>34)*0x85ebca6b
	return &x.buckets[uint64(hash)>>(x.shift&63)^uint64(name&3)]
}

// addToIndex adds the event with the given name and the key k to the index. Its leaf need not hold k yet.
func (t *tree) addToIndex(name int64, k key) {
	b, slot := t.index.bucketOf(name), t.slotOf(k)
	old := *b
	*b = bucket{^name, slot}
	// The store above is right for an empty bucket. Otherwise, redo it with a chain.
	if intrinsic.Seldom(old.slot != 0) {
		entries, latest := t.index.entries, old.latest
		if latest < 0 { // the bucket's single event becomes the first entry of a chain
			entries[old.slot], latest = entry{name: ^latest}, old.slot
		}
		*b, entries[slot] = bucket{slot, old.slot}, entry{name: name}
		// Fast path: the event runs after the latest one, which has the same name and no child.
		if parent := &entries[latest]; parent.name == name && parent.left == 0 && t.leaf(latest).beats(k) {
			parent.left = slot
		} else {
			link, heapRoot := t.index.find(b, name)
			t.index.relink(link, t.merge(*t.leaf(heapRoot), k), entries[heapRoot].next)
		}
	}
}

// removeFromIndex removes the earliest event with the given name from the index, but not from the tree. It
// returns the event's slot, or 0 if there is no such event.
func (t *tree) removeFromIndex(name int64) (slot int64) {
	b := t.index.bucketOf(name)
	old := *b
	if old.latest == ^name { // it is the bucket's single event
		*b, slot = bucket{}, old.slot
	}
	if intrinsic.Seldom(old.latest >= 0 && old.slot != 0) { // the bucket has a chain
		var link *int64
		link, slot = t.index.find(b, name)
		if slot == old.latest {
			b.latest = 0
		}
		e := t.index.entries[slot] // if the name is absent, this is the zero entry 0, and relink changes nothing
		heapRoot := e.left
		if e.right != 0 {
			heapRoot = t.merge(*t.leaf(e.left), *t.leaf(e.right))
		}
		t.index.relink(link, heapRoot, e.next)
	}
	return slot
}

// find searches b's chain for name. heapRoot is the slot of the root of that name's heap, or 0 if the search
// reached the end of the chain. link points to the word of the chain that holds heapRoot.
func (x *index) find(b *bucket, name int64) (link *int64, heapRoot int64) {
	for link = &b.slot; ; link = &x.entries[heapRoot].next {
		heapRoot = *link
		if heapRoot == 0 || x.entries[heapRoot].name == name {
			return link, heapRoot
		}
	}
}

// relink makes *link point to heapRoot, and heapRoot to next. If heapRoot is 0, the heap is empty and *link
// points straight to next.
func (x *index) relink(link *int64, heapRoot, next int64) {
	if heapRoot != 0 {
		x.entries[heapRoot].next, next = next, heapRoot
	}
	*link = next
}

// merge merges the two skew heaps whose roots have the keys a and b, and returns the slot of the new root. The
// zero key stands for an empty heap.
func (t *tree) merge(a, b key) (root int64) {
	a, b = ordered(a, b)
	root = t.slotOf(a)
	for entries := t.index.entries; b.low != 0; {
		parent := &entries[t.slotOf(a)]
		left, right := parent.left, parent.right
		a, b = ordered(*t.leaf(right), b)
		parent.left, parent.right = t.slotOf(a), left
	}
	return root
}
