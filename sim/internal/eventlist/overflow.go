package eventlist

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// overflow is the part of a Vector that a short list does not touch.
type overflow struct {
	_ intrinsic.InMemory

	ops       []op
	posted    int     // how many of them are in use
	cancelled kindSet // the kinds for which a cancel has been posted
	// mostUnapplied is how many ops may wait for Go before the lane returns to it. It is 0
	// unless a queue is named, which gets them in batches.
	mostUnapplied int
	limit         limit

	tree      tree
	sparseFor int // see shrinkIfSparse
}

const minOps = 8

func (o *overflow) post(change op) {
	n := o.posted
	if intrinsic.Seldom(n == len(o.ops)) {
		if n >= o.limit.mostOps() {
			panic(fmt.Sprintf("sim: "+tooManyOps, n))
		}
		intrinsic.Grow(&o.ops, max(2*n, minOps))
	}
	o.ops[n], o.posted = change, n+1
}

// apply makes the posted changes, and then adds an event, which may be empty. The tree must
// have room. An event that follows a cancel takes its slot, and the two share a walk.
func (o *overflow) apply(last event.Event) {
	count := o.posted
	if last.Fires() {
		count++
	}
	for i := 0; i < count; i++ {
		change, slot := o.opAt(i, last), int64(0)
		if intrinsic.Cancels() && change.cancels() {
			slot = o.tree.unindex(change.Tag)
			if next := o.opAt(i+1, last); !next.cancels() {
				change, i = next, i+1
			}
			if slot == 0 && !change.event().Fires() {
				continue
			}
		}
		o.tree.put(slot, change.event(), change.goesFirst())
	}
	o.posted = 0
}

func (o *overflow) opAt(i int, last event.Event) op {
	change := addLast(last)
	if i < o.posted {
		change = o.ops[i]
	}
	return change
}
