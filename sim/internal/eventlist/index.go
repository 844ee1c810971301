package eventlist

import (
	"github.com/lockstep/lockstep/internal/event"
	"github.com/lockstep/lockstep/internal/intrinsic"
)

// An index finds the first event of a name in a tree. It covers only the kinds of event that
// the model has tried to cancel.
//
// It is a hash table, in which most buckets have one event or none. Any other has a chain of
// names. The events of one name form a skew heap (Sleator and Tarjan, "Self-Adjusting Heaps"),
// and only its root is in the chain, so a name may have any number of events.
type index struct {
	kinds   kindSet
	shift   uint64 // takes a hash of 32 bits to a bucket
	buckets []bucket
	entries []entry // by slot, for the events in chains; entry 0 stays zero
}

type bucket struct {
	onlyName int64 // if it has one event and no chain, the complement of its name; else 0
	slot     int64 // of that event, or of the start of the chain, or 0
}

// An entry is made of pairs of words, each of which a kernel moves in one access.
type entry struct {
	name, next  int64 // in the chain
	left, right int64 // in the heap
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

// addToIndex enters an event that does not yet have its leaf.
func (t *tree) addToIndex(name int64, k key) {
	b, slot := t.index.bucketOf(name), k.low&t.mask
	before := *b
	if *b = (bucket{^name, slot}); intrinsic.Seldom(before.slot != 0) {
		entries := t.index.entries
		if *b = (bucket{slot: before.slot}); before.onlyName != 0 {
			entries[before.slot] = entry{name: ^before.onlyName}
		}
		link, top := t.index.find(b, name)
		entries[slot] = entry{name: name}
		*t.leaf(slot) = k // for merge to compare
		t.merge(link, top, slot, entries[top].next)
	}
}

// unindex takes the first event of a name out of the index. It returns its slot, or 0 if there is none.
func (t *tree) unindex(name int64) (slot int64) {
	b := t.index.bucketOf(name)
	before := *b
	if before.onlyName == ^name {
		*b, slot = bucket{}, before.slot
	}
	if intrinsic.Seldom(before.onlyName == 0 && before.slot != 0) {
		var link *int64
		link, slot = t.index.find(b, name)
		e := t.index.entries[slot]
		t.merge(link, e.left, e.right, e.next)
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

// merge joins two heaps, which may be empty, and puts the result in a chain between a link and next.
func (t *tree) merge(link *int64, a, b, next int64) {
	entries, tail := t.index.entries, link
	for a != 0 && b != 0 {
		if t.leaf(b).beats(*t.leaf(a)) {
			a, b = b, a
		}
		top := &entries[a]
		*tail, tail = a, &top.left
		a, top.right = top.right, top.left
	}
	if *tail = a | b; *link != 0 {
		link = &entries[*link].next
	}
	*link = next
}
