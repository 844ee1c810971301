package eventlist

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// An overflow is the part of a Vector for the events that do not fit in the sorted array: the tree, and the
// ops that wait to be applied to it. A model with few pending events never touches it.
type overflow struct {
	_ intrinsic.InMemory

	deferred       []op // a buffer, of which the first numDeferred ops are in use
	numDeferred    int
	cancelledKinds kindSet // the kinds for which a cancel has ever been deferred; the index must cover them
	// maxDeferred is how many ops may wait for Go to apply them before the lane stops. It is 0 except with a
	// NamedQueue, which gets its ops in batches.
	maxDeferred int
	limit       limit

	tree         tree
	sparseEvents int // see shrinkIfSparse
}

const minDeferredOps = 8

// deferOp appends change to the deferred ops. It panics if the running event has deferred too many.
func (o *overflow) deferOp(change op) {
	n := o.numDeferred
	if intrinsic.Seldom(n == len(o.deferred)) {
		if n >= o.limit.maxOps() {
			panic(fmt.Sprintf("sim: "+tooManyOpsFormat, n))
		}
		intrinsic.Grow(&o.deferred, max(2*n, minDeferredOps))
	}
	o.deferred[n], o.numDeferred = change, n+1
}

// applyDeferred applies the deferred ops to the tree, and then adds the event last, which may be empty. The
// tree must have room. An insertion that follows a cancel reuses the cancelled event's slot, so that the two
// share one walk up the tree.
func (o *overflow) applyDeferred(last event.Event) {
	count := o.numDeferred
	if last.Exists() {
		count++
	}
	for i := 0; i < count; i++ {
		change, slot := o.opAt(i, last), int64(0)
		if intrinsic.Cancels() && change.cancels() {
			slot = o.tree.removeFromIndex(change.Tag)
			if next := o.opAt(i+1, last); !next.cancels() {
				change, i = next, i+1
			}
			if slot == 0 && !change.event().Exists() { // nothing to remove, and nothing to add
				continue
			}
		}
		o.tree.put(slot, change.event(), change.goesFirst()) // an empty event, as a cancel's is, frees the slot
	}
	o.numDeferred = 0
}

// opAt returns deferred op i. If i is past the deferred ops, it returns the op that adds the event last.
func (o *overflow) opAt(i int, last event.Event) op {
	change := addLast(last)
	if i < o.numDeferred {
		change = o.deferred[i]
	}
	return change
}
