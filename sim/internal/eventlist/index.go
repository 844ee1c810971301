package eventlist

import (
	"github.com/lockstep/lockstep/internal/event"
	"github.com/lockstep/lockstep/internal/intrinsic"
)

// An index finds the first event of a name in a tree. It is a hash table with chains.
// The events of one name form a skew heap (Sleator and Tarjan, "Self-Adjusting Heaps"),
// and only its root is in a chain, so a name may have any number of events.
//
// It covers only the kinds of event that the model has tried to cancel.
type index struct {
	kinds   kindSet
	shift   uint    // takes a hash of 32 bits to a bucket
	buckets []int64 // the slot at the start of each chain, or 0
	entries []entry // by slot; entry 0 stays zero
}

// An entry is three pairs of words, each of which a kernel moves in one access.
type entry struct {
	name        int64
	next        int64 // in the chain
	left, right int64 // in the heap
	key         key
}

// A kindSet has a bit for each kind of event. Kinds that are equal modulo 64 share one.
type kindSet uint64

func kindOf(name int64) kindSet { return 1 << (uint64(name) >> event.IDBits & 63) }

func (x *index) covers(e event.Event) bool { return intrinsic.Cancels() && x.kinds&kindOf(e.Tag) != 0 }

// bucket hashes by multiplication, in halves since AVX2 and NEON multiply only 32 bits.
func (x *index) bucket(name int64) *int64 {
	hash := uint32(name)*0x9e3779b1 + uint32(uint64(name)>>32)*0x85ebca6b
	return &x.buckets[hash>>(x.shift&31)]
}

// update adds a key to those of a name. Given noKey, it removes the least of them instead.
// It returns the key that it has removed, or noKey.
func (x *index) update(name int64, added key) (removed key) {
	entries, link := x.entries, x.bucket(name)
	root := *link
	found, next := entries[root].name, entries[root].next
	for found != name && root != 0 {
		link, root = &entries[root].next, next
		found, next = entries[root].name, entries[root].next
	}

	a, b := root, int64(added.slot())
	if removed = noKey(); b != 0 {
		entries[b] = entry{name: name, next: next, key: added}
	} else if root != 0 {
		a, b, removed = entries[root].left, entries[root].right, entries[root].key
	}
	if a|b == 0 {
		*link = next
	} else if intrinsic.Seldom(root != 0) {
		merge(entries, link, a, b)
		entries[*link].next = next
	} else {
		*link = b
	}
	return removed
}

// merge joins two heaps, either of which may be empty, and sets a link to the result.
func merge(entries []entry, link *int64, a, b int64) {
	for a != 0 && b != 0 {
		if entries[b].key.less(entries[a].key) {
			a, b = b, a
		}
		top := &entries[a]
		*link, link = a, &top.left
		a, top.right = top.right, top.left
	}
	*link = a | b
}
