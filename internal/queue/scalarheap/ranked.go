package scalarheap

import (
	"iter"
	"math"

	"github.com/lockstep/lockstep/internal/queue/linked"
)

// A Key orders events by time, and equal times by a rank of the caller's choice.
// The zero Key is the first of all.
type Key order

// Never comes after the key of every event.
var Never = NewKey(math.Inf(1), math.MaxUint64)

// NewKey returns a key for a time of +0 or more.
func NewKey(time float64, rank uint64) Key { return Key{math.Float64bits(time), rank} }

// Time returns the key's time.
func (k Key) Time() float64 { return math.Float64frombits(k.key) }

// Rank returns the key's rank.
func (k Key) Rank() uint64 { return k.tag }

// Before reports whether k comes before l.
func (k Key) Before(l Key) bool { return order(k).before(order(l)) != 0 }

// A Ranked is one heap whose order does not depend on that of the insertions, and
// whose events carry a value. The zero Ranked is empty.
type Ranked[T any] struct{ lane lane[T] }

// Len returns the number of events.
func (h *Ranked[T]) Len() int { return h.lane.len() }

// Insert adds an event.
func (h *Ranked[T]) Insert(k Key, value T) {
	l, n := &h.lane, node[T]{value, order(k)}
	if l.vacant {
		l.sink(n)
		return
	}
	if had := len(l.nodes); l.last+2 >= uint64(had) {
		l.nodes = linked.Grown(l.nodes, max(4, 2*had))
		wipe(l.nodes[had:])
	}
	l.rise(n)
}

// Min returns the earliest event's key, or [Never].
func (h *Ranked[T]) Min() Key {
	l := &h.lane
	if l.vacant {
		l.settle()
	}
	if l.last == 0 {
		return Never
	}
	return Key(l.nodes[1].order)
}

// DeleteMin removes and returns the earliest event. It panics if there is none.
func (h *Ranked[T]) DeleteMin() (Key, T) {
	l := &h.lane
	if l.vacant {
		l.settle()
	}
	root := &l.nodes[:l.last+1][1]
	l.vacant = true
	return Key(root.order), root.value
}

// Keys yields the key of each event, in no particular order.
func (h *Ranked[T]) Keys() iter.Seq[Key] {
	return func(yield func(Key) bool) {
		for i := range h.Len() {
			if !yield(Key(h.lane.nodes[h.lane.last-uint64(i)].order)) {
				return
			}
		}
	}
}
