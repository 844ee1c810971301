package backlog

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// A pool stores one lane's events in numbered slots. From the first cancellation on, it also keeps
// the live events in a chained hash table by name.
type pool struct {
	slots   []slot
	free    []uint32  // the numbers of the free slots
	live    int       // the number of events that are not cancelled
	buckets []slotRef // the heads of the chains; their number is 0 or a power of two
}

type slot struct {
	event.Event
	order          uint64  // orders equal times: the rank in the high bits, the sequence number in the low
	previous, next slotRef // in the chain of the slot's bucket
	live           bool    // the slot is neither free nor cancelled
}

// A slotRef is a slot's number plus 1, or 0 for none.
type slotRef uint32

func (p *pool) reset() { *p = pool{slots: p.slots[:0], free: p.free[:0], buckets: p.buckets[:0]} }

// key returns the heap's key for the event in slot i.
func (p *pool) key(i uint32) scalarheap.Key {
	return scalarheap.NewKey(p.slots[i].Time, p.slots[i].order)
}

// store puts e into a free slot, and returns the slot's number. The sequence number seq orders
// events of the same time and rank. It must be within ±2⁴⁷, which no run comes near.
func (p *pool) store(e event.Event, seq int64) uint32 {
	i := uint32(len(p.slots))
	if last := len(p.free) - 1; last >= 0 {
		i, p.free = p.free[last], p.free[:last]
	} else {
		p.slots = bulk.Append(p.slots, slot{})
	}
	// The rank and the sequence number are both signed, so each is biased by half of its range.
	const bias = 1<<63 + 1<<(event.NameBits-1)
	p.slots[i] = slot{Event: e, order: uint64(e.Rank()<<event.NameBits+seq) + bias, live: true}
	p.live++
	switch {
	case len(p.buckets) == 0: // there is no table yet
	case len(p.buckets) < p.live:
		p.rebuildTable()
	default:
		p.addToBucket(i)
	}
	return i
}

// release frees slot i. It returns the slot's event, and whether that was live, that is, not
// cancelled.
func (p *pool) release(i uint32) (e event.Event, live bool) {
	live = p.slots[i].live
	if live {
		p.markDead(i)
	}
	p.free = bulk.Append(p.free, i)
	return p.slots[i].Event, live
}

// cancel marks the earliest live event with the given name as dead, and returns it. Its slot stays
// in use until release or sweep frees it.
func (p *pool) cancel(name int64) (e event.Event, found bool) {
	if len(p.buckets) == 0 {
		p.rebuildTable()
	}
	var first slotRef
	for l := *p.bucket(name); l != 0; l = p.slots[l-1].next {
		if p.slots[l-1].Name() == name && (first == 0 || p.key(uint32(l-1)).Before(p.key(uint32(first-1)))) {
			first = l
		}
	}
	if first == 0 {
		return e, false
	}
	p.markDead(uint32(first - 1))
	return p.slots[first-1].Event, true
}

// markDead marks slot i as no longer live, and unlinks it from the hash table.
func (p *pool) markDead(i uint32) {
	s := &p.slots[i]
	s.live = false
	p.live--
	if len(p.buckets) == 0 {
		return
	}
	if s.next != 0 {
		p.slots[s.next-1].previous = s.previous
	}
	if s.previous != 0 {
		p.slots[s.previous-1].next = s.next
	} else {
		*p.bucket(s.Name()) = s.next
	}
}

// sweep frees the slots of cancelled events, and yields the slots of live events. The caller must run the
// loop to its end, or the free list is left incomplete.
func (p *pool) sweep() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for len(p.slots) > 0 && !p.slots[len(p.slots)-1].live {
			p.slots = p.slots[:len(p.slots)-1]
		}
		p.free = p.free[:0]
		for i, s := range slices.Backward(p.slots) { // backward, so that the lowest free slots are reused first
			if !s.live {
				p.free = bulk.Append(p.free, uint32(i))
			} else if !yield(uint32(i)) {
				return
			}
		}
	}
}

// bucket returns the head of the chain for name.
func (p *pool) bucket(name int64) *slotRef {
	const golden = 0x9e3779b97f4a7c15 // Fibonacci hashing
	i, _ := bits.Mul64(uint64(name)*golden, uint64(len(p.buckets)))
	return &p.buckets[i]
}

// rebuildTable makes a new hash table of the live events, with at least two buckets for each.
func (p *pool) rebuildTable() {
	size := 2 << bits.Len(uint(p.live))
	if size > cap(p.buckets) {
		p.buckets = make([]slotRef, size)
	}
	p.buckets = p.buckets[:size]
	bulk.Clear(p.buckets)
	for i := range p.slots {
		if p.slots[i].live {
			p.addToBucket(uint32(i))
		}
	}
}

func (p *pool) addToBucket(i uint32) {
	s := &p.slots[i]
	head := p.bucket(s.Name())
	s.previous, s.next = 0, *head
	if *head != 0 {
		p.slots[*head-1].previous = slotRef(i + 1)
	}
	*head = slotRef(i + 1)
}
