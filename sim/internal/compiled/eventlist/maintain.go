package eventlist

import (
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// This file holds the methods of Vector that Go calls between two calls of a kernel.

// These are byte offsets within a Vector. A kernel works on its own copy of each Vector, in rows (see the
// package's documentation). Go uses the offsets to copy only the part that it needs to and from the rows.
const (
	// HeadEnd is the end of the head: the fields that [Vector.Next] and [Vector.Overflows] read.
	HeadEnd = unsafe.Offsetof(Vector{}.sorted) + unsafe.Sizeof(event.Event{})
	// RefillEnd is the end of the fields that [NamedQueue.Refill] writes.
	RefillEnd = unsafe.Offsetof(Vector{}.sorted) + refillSize*unsafe.Sizeof(event.Event{})
	// OverflowStart and TreeStart are where the field overflow and its tree begin. End is the size of a Vector.
	OverflowStart = unsafe.Offsetof(Vector{}.overflow)
	TreeStart     = OverflowStart + unsafe.Offsetof(overflow{}.tree)
	End           = unsafe.Sizeof(Vector{})
)

// Reset prepares the list for a new replication, which may have about maxPending pending events. It writes
// only the head (see [HeadEnd]) and the field overflow, and does not write to a tree that has no storage.
// [Vector.BeginStart] empties the sorted array.
func (v *Vector) Reset(maxPending int) {
	o := &v.overflow
	v.bound, o.numDeferred, o.maxDeferred, o.limit = none(), 0, 0, limit(maxPending)
	o.tree.clear()
}

// DiscardTree drops the tree and its storage. It is for use after a panic in a kernel, which may have left the
// tree half changed.
func (v *Vector) DiscardTree() { v.overflow.tree = tree{} }

// Overflows reports whether the list may have events outside the sorted array.
func (v *Vector) Overflows() bool { return v.bound.Exists() }

// Bytes returns the size of the tree's storage.
func (v *Vector) Bytes() uint64 { return v.overflow.tree.bytes() }

// countSorted returns the number of events in the sorted array.
func (v *Vector) countSorted() int {
	return slices.IndexFunc(v.sorted[:], func(e event.Event) bool { return !e.Exists() })
}

// Maintain does the work that a kernel cannot, for a list that [Vector.Overflows]: it grows or shrinks the
// tree, applies the deferred ops, and checks the limit. Afterwards, Next returns the earliest of all events,
// and the tree has room for more. events is the number of events that have run since the last call.
func (v *Vector) Maintain(events int) error {
	o, t := &v.overflow, &v.overflow.tree
	t.capacity = t.mask // every slot, until refillFromTree applies the limit again
	growth := o.growth()
	if err := t.reserve(min(growth, int(o.limit), maxSlots-1-int(t.len)), o.cancelledKinds, o.limit); err != nil {
		return err
	}
	for _, change := range o.deferred[:o.numDeferred] {
		if err := t.applyGrowing(change, o.limit); err != nil {
			return err
		}
	}
	numSorted := v.countSorted()
	if err := o.limit.check(numSorted + int(t.len)); err != nil {
		return err
	}
	if err := t.shrinkIfSparse(events, &o.sparseEvents); err != nil {
		return err
	}
	// A kernel applies ops only if the tree has a free slot for each, and for the two staged events. Expect
	// the next event to defer as many ops as the last one did, unless its ops were a burst that lengthened the
	// list, as in a model's Start.
	const burst = 1024
	headroom := 2 + max(min(o.numDeferred, burst), min(o.numDeferred-growth, 2*int(t.len)))
	if err := t.reserve(min(headroom, maxSlots-1-int(t.len)), o.cancelledKinds, o.limit); err != nil {
		return err
	}
	o.numDeferred = 0
	v.refillFromTree(numSorted)
	return nil
}

// growth returns a lower bound on the number of events by which the deferred ops lengthen the tree.
func (o *overflow) growth() (events int) {
	for _, change := range o.deferred[:o.numDeferred] {
		if change.cancels() {
			events--
		} else {
			events++
		}
	}
	return max(events, 0)
}

// backToSorted is the length at or below which a list moves all events from its tree to the sorted array.
const backToSorted = event.SortedSize * 3 / 4

// refillFromTree prepares the list for a kernel. numSorted is the number of events in the sorted array. If the
// array is empty, it gets the tree's earliest event, and if the whole list is short, all the tree's events.
// refillFromTree also sets the bound and the tree's capacity.
func (v *Vector) refillFromTree(numSorted int) {
	t := &v.overflow.tree
	for ; t.len > 0 && (numSorted == 0 || numSorted+int(t.len) <= backToSorted); numSorted++ {
		v.sorted[numSorted] = t.pop()
	}
	v.bound = t.root.asBound()
	// A kernel does not check the limit, but it does return to Go when its tree is at capacity.
	t.capacity = min(t.mask, int64(v.overflow.limit))
}
