package backlog

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// A pool stores one lane's events in numbered slots. From its first cancellation
// on, it also keeps them in a hash table by name.
type pool struct {
	slots   []slot
	free    []uint32
	live    int
	buckets []link // a power of two of them, or none
}

type slot struct {
	event.Event
	order          uint64
	previous, next link // in its bucket
	live           bool // it is neither free nor cancelled
}

// A link is a slot's number plus 1, or 0 for none.
type link uint32

func (p *pool) reset() { *p = pool{slots: p.slots[:0], free: p.free[:0], buckets: p.buckets[:0]} }

func (p *pool) key(i uint32) scalarheap.Key {
	return scalarheap.NewKey(p.slots[i].Time, p.slots[i].order)
}

// store returns the slot of a new event. Serial numbers stay far within ±2⁴⁷.
func (p *pool) store(e event.Event, serial int64) uint32 {
	i := uint32(len(p.slots))
	if last := len(p.free) - 1; last >= 0 {
		i, p.free = p.free[last], p.free[:last]
	} else {
		p.slots = bulk.Append(p.slots, slot{})
	}
	// The rank and the sequence number are both signed, so each is biased by half of its range.
	const bias = 1<<63 + 1<<(event.NameBits-1)
	p.slots[i] = slot{Event: e, order: uint64(e.Rank()<<event.NameBits+serial) + bias, live: true}
	switch p.live++; {
	case len(p.buckets) == 0:
	case len(p.buckets) < p.live:
		p.index()
	default:
		p.link(i)
	}
	return i
}

// release frees a slot, and returns its event unless that was cancelled.
func (p *pool) release(i uint32) (e event.Event, live bool) {
	if live = p.slots[i].live; live {
		p.kill(i)
	}
	p.free = bulk.Append(p.free, i)
	return p.slots[i].Event, live
}

func (p *pool) cancel(name int64) (e event.Event, found bool) {
	if len(p.buckets) == 0 {
		p.index()
	}
	var first link
	for l := *p.bucket(name); l != 0; l = p.slots[l-1].next {
		if p.slots[l-1].Name() == name && (first == 0 || p.key(uint32(l-1)).Before(p.key(uint32(first-1)))) {
			first = l
		}
	}
	if first == 0 {
		return e, false
	}
	p.kill(uint32(first - 1))
	return p.slots[first-1].Event, true
}

func (p *pool) kill(i uint32) {
	s := &p.slots[i]
	s.live = false
	if p.live--; len(p.buckets) == 0 {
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

// sweep frees the slots of cancelled events, and yields the live ones.
func (p *pool) sweep() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for len(p.slots) > 0 && !p.slots[len(p.slots)-1].live {
			p.slots = p.slots[:len(p.slots)-1]
		}
		p.free = p.free[:0]
		for i, s := range slices.Backward(p.slots) { // so that the lowest are used first
			if !s.live {
				p.free = bulk.Append(p.free, uint32(i))
			} else if !yield(uint32(i)) {
				return
			}
		}
	}
}

func (p *pool) bucket(name int64) *link {
	const golden = 0x9e3779b97f4a7c15 // Fibonacci hashing
	i, _ := bits.Mul64(uint64(name)*golden, uint64(len(p.buckets)))
	return &p.buckets[i]
}

// index makes the hash table anew, with room to spare.
func (p *pool) index() {
	size := 2 << bits.Len(uint(p.live))
	if size > cap(p.buckets) {
		p.buckets = make([]link, size)
	}
	p.buckets = p.buckets[:size]
	bulk.Clear(p.buckets)
	for i := range p.slots {
		if p.slots[i].live {
			p.link(uint32(i))
		}
	}
}

func (p *pool) link(i uint32) {
	s := &p.slots[i]
	head := p.bucket(s.Name())
	if s.previous, s.next = 0, *head; *head != 0 {
		p.slots[*head-1].previous = link(i + 1)
	}
	*head = link(i + 1)
}
