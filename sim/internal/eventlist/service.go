package eventlist

import (
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/event"
)

// This file has what Go does to a Vector between two calls of a kernel.

// The offsets of the parts of a Vector. Go copies to and from the rows only what it needs.
const (
	// HeadEnd covers what [Vector.Next] and [Vector.Overflows] read.
	HeadEnd       = unsafe.Offsetof(Vector{}.sorted) + unsafe.Sizeof(event.Event{})
	RefillEnd     = unsafe.Offsetof(Vector{}.sorted) + refillSize*unsafe.Sizeof(event.Event{}) // see [Queued.Refill]
	OverflowStart = unsafe.Offsetof(Vector{}.overflow)
	TreeStart     = OverflowStart + unsafe.Offsetof(overflow{}.tree)
	End           = unsafe.Sizeof(Vector{})
)

// Reset readies a list for a replication with a limit on its pending events.
// It writes only the head and the overflow, and leaves a tree without storage as it is.
func (v *Vector) Reset(mostPending int) {
	o := &v.overflow
	v.bound, o.posted, o.mostUnapplied, o.limit = none(), 0, 0, limit(mostPending)
	o.tree.clear()
}

// Discard drops the tree, which a kernel may have left part of the way through a change.
func (v *Vector) Discard() { v.overflow.tree = tree{} }

// Overflows reports whether the list may have events beside the sorted ones.
func (v *Vector) Overflows() bool { return v.bound.Fires() }

// Bytes returns the size of the tree's storage.
func (v *Vector) Bytes() uint64 { return v.overflow.tree.bytes() }

func (v *Vector) countSorted() int {
	return slices.IndexFunc(v.sorted[:], func(e event.Event) bool { return !e.Fires() })
}

// Service does what a kernel has left undone in a list that overflows. It takes the number of
// events that have run since the last call.
// Next is then the first of all events, and the tree has room for more.
func (v *Vector) Service(events int) error {
	o, t := &v.overflow, &v.overflow.tree
	t.capacity = t.mask
	growth := o.growth()
	if err := t.reserve(min(growth, int(o.limit), maxSlots-1-int(t.len)), o.cancelled, o.limit); err != nil {
		return err
	}
	for _, change := range o.ops[:o.posted] {
		if err := t.perform(change, o.limit); err != nil {
			return err
		}
	}
	sorted := v.countSorted()
	if err := o.limit.check(sorted + int(t.len)); err != nil {
		return err
	}
	if err := t.shrinkIfSparse(events, &o.sparseFor); err != nil {
		return err
	}
	// A kernel wants room for every op. The next event may post as many as the last, unless
	// those have lengthened the list in a burst, as Start does.
	const burst = 1024
	headroom := 2 + max(min(o.posted, burst), min(o.posted-growth, 2*int(t.len)))
	if err := t.reserve(min(headroom, maxSlots-1-int(t.len)), o.cancelled, o.limit); err != nil {
		return err
	}
	o.posted = 0
	v.takeFromTree(sorted)
	return nil
}

// growth returns the least number of events by which the posted ops lengthen the tree.
func (o *overflow) growth() (events int) {
	for _, change := range o.ops[:o.posted] {
		if change.cancels() {
			events--
		} else {
			events++
		}
	}
	return max(events, 0)
}

// fewEvents is the length at which a list that has overflowed goes back to sorted rows alone.
const fewEvents = event.SortedSize * 3 / 4

// takeFromTree readies a list with so many sorted events for a kernel. If there are none it moves
// the tree's first event to them, and if the whole list is short it moves all.
func (v *Vector) takeFromTree(sorted int) {
	t := &v.overflow.tree
	for ; t.len > 0 && (sorted == 0 || sorted+int(t.len) <= fewEvents); sorted++ {
		v.sorted[sorted] = t.pop()
	}
	v.bound = t.root.bound()
	// A kernel does not check the limit. It returns when its tree is full.
	t.capacity = min(t.mask, int64(v.overflow.limit))
}
