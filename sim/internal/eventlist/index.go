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

// A place is where the events of a name stand in their chain, or would.
type place struct {
	link      *int64 // that leads to them
	top, next int64  // the root of their heap, and of the next in the chain; either may be 0
}

func (x *index) find(name int64) place {
	entries, link := x.entries, x.bucket(name)
	for {
		top := *link
		if found, next := entries[top].name, entries[top].next; found == name || top == 0 {
			return place{link, top, next}
		}
		link = &entries[top].next
	}
}

// remove takes the first event out of a place that has one, and returns its key.
func (x *index) remove(p *place) key {
	e := &x.entries[p.top]
	left, right, removed := e.left, e.right, e.key
	x.link(p, left, right)
	return removed
}

func (x *index) add(p *place, name int64, k key) {
	x.entries[k.slot()] = entry{name: name, next: p.next, key: k}
	if intrinsic.Seldom(p.top != 0) {
		x.link(p, p.top, int64(k.slot()))
	} else {
		*p.link = int64(k.slot())
	}
}

// rekey changes the key of a slot's event, which is the first of its name, unless the
// name has others. It reports whether it has.
func (x *index) rekey(k key) bool {
	e := &x.entries[k.slot()]
	if e.left|e.right != 0 {
		return false
	}
	e.key = k
	return true
}

// link puts the union of two heaps, either of which may be empty, in a place.
func (x *index) link(p *place, a, b int64) {
	if p.top = 0; intrinsic.Seldom(a|b != 0) {
		merge(x.entries, p.link, a, b)
		p.top = *p.link
		x.entries[p.top].next = p.next
	}
	if p.top == 0 {
		*p.link = p.next
	}
}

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
