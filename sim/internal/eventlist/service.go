package eventlist

import (
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/event"
)

// This file has what Go does to a Vector between two calls of a kernel.

// The offsets of the parts of a Vector. Go copies to and from the rows only what it needs.
const (
	// HeadEnd covers what [Vector.Next] and [Vector.Overflows] read.
	HeadEnd       = unsafe.Offsetof(Vector{}.sorted) + unsafe.Sizeof(event.Event{})
	OverflowStart = unsafe.Offsetof(Vector{}.overflow)
	TreeStart     = OverflowStart + unsafe.Offsetof(overflow{}.tree)
	End           = unsafe.Sizeof(Vector{})
)

// Reset readies a list for a replication in which about so many events may be pending.
// It writes only the head and the overflow, and leaves a tree without storage as it is.
func (v *Vector) Reset(mostPending int) {
	o := &v.overflow
	v.bound, o.posted, o.patience, o.limit = none(), 0, 0, limit(mostPending)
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

// Service does what a kernel has left undone in a list that overflows, after it has run so
// many events. Next is then the first of all events, and the tree has room for more.
func (v *Vector) Service(events int) error {
	o, t := &v.overflow, &v.overflow.tree
	t.capacity = t.mask
	if err := t.reserve(min(o.growth(), int(o.limit), maxSlots-1-int(t.len)), o.cancelled, o.limit); err != nil {
		return err
	}
	for _, change := range o.ops[:o.posted] {
		if _, err := t.perform(change, o.limit); err != nil {
			return err
		}
	}
	sorted := v.countSorted()
	if err := o.limit.check(sorted + int(t.len)); err != nil {
		return err
	}
	if err := t.trim(events, &o.sparseFor); err != nil {
		return err
	}
	// The next event may post as many ops as the last, unless that was a burst such as Start.
	const mostHeadroom = 1024
	if err := t.reserve(min(o.posted+2, mostHeadroom, maxSlots-1-int(t.len)), o.cancelled, o.limit); err != nil {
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

// takeFromTree gives the sorted events, of which there are so many, what they need to go on.
func (v *Vector) takeFromTree(sorted int) {
	t := &v.overflow.tree
	for ; t.len > 0 && (sorted == 0 || sorted+int(t.len) <= fewEvents); sorted++ {
		v.sorted[sorted] = t.pop()
	}
	v.bound = t.root.bound()
	// A kernel does not check the limit. It returns when its tree is full.
	t.capacity = min(t.mask, int64(v.overflow.limit))
}
