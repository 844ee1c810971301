package eventlist

import "github.com/lockstep/lockstep/internal/event"

// A Scalar is the event list of ordinary Go. A short list is a sorted array. A long one is a
// tree, and the array then takes only the new events that come before all of the tree's. Its
// methods panic with an error if it cannot grow, or is past its limit.
type Scalar struct {
	sorted [arraySize]event.Event // the latest first
	count  int

	usesTree bool
	tree     tree
	// Two events keep their slots until Settle, so that a new event can take one over and save
	// a walk of the tree: the running one, which is at the root, and the last to be cancelled.
	running       event.Event
	cancelledSlot int64

	ops       int // that the running event has made in the tree
	sparseFor int // see shrinkIfSparse
	limit     limit

	// Watch, if it is set before Reset, gets each event that is added or cancelled.
	Watch func(e event.Event, cancelled bool)
}

// A full array moves to the tree, and a list moves back when it is down to backToArray events.
const (
	arraySize   = 16
	backToArray = 8
)

// Reset readies a list for a replication with a limit on its pending events.
func (s *Scalar) Reset(mostPending int) {
	s.running = none()
	s.vacateSlots() // the model's Finish may have cancelled an event
	s.count, s.ops, s.limit = 0, 0, limit(mostPending)
	s.tree.clear()
	// A watched list keeps all its events in the tree, so the array's code need not test for Watch.
	if s.usesTree = s.Watch != nil; s.usesTree {
		must(s.tree.reserve(1, 0, s.limit))
	}
}

// Next returns the first event, between two events. Its time is +Inf if there is none.
func (s *Scalar) Next() event.Event {
	switch {
	case s.count > 0:
		return s.sorted[s.count-1]
	case s.usesTree:
		return s.tree.min()
	}
	return none()
}

// Pop removes the first event, which the caller has from Next.
func (s *Scalar) Pop(first event.Event) {
	if s.count > 0 {
		s.count--
	} else {
		s.running = first
	}
}

// Add schedules an event. One whose time is +Inf is dropped.
func (s *Scalar) Add(e event.Event) {
	switch {
	case !e.Fires():
	case s.usesTree && (!e.Before(s.tree.root.bound()) || s.Watch != nil):
		s.addToTree(e)
	case s.count == arraySize:
		s.moveArrayToTree()
		s.addToTree(e)
	default:
		i := s.count
		for ; i > 0 && !e.Before(s.sorted[i-1]); i-- {
			s.sorted[i] = s.sorted[i-1]
		}
		s.sorted[i], s.count = e, s.count+1
	}
}

func (s *Scalar) moveArrayToTree() {
	s.vacateSlots()
	for _, e := range s.sorted[:s.count] {
		s.grow(addFirst(e))
	}
	s.usesTree, s.count = true, 0
}

func (s *Scalar) addToTree(e event.Event) {
	if s.countOp(); s.Watch != nil {
		s.Watch(e, false)
	}
	switch t, first, slot := &s.tree, s.running, s.cancelledSlot; {
	case t.serial > 0 && first.Fires():
		s.running = none()
		t.replaceMin(first, e)
	case t.serial > 0 && slot != 0:
		s.cancelledSlot = 0
		t.put(slot, e, false)
	case t.hasRoom(1) && t.len < int64(s.limit):
		t.put(0, e, false)
	default:
		s.vacateSlots()
		s.grow(addLast(e))
	}
}

// grow adds an event in a slot that is free.
func (s *Scalar) grow(o op) {
	if s.limit.isRunaway(int(s.tree.len)) {
		panic(TooManyOps(s.limit.mostAdded()))
	}
	must(s.tree.perform(o, s.limit))
}

// Cancel removes the first event that has a name, if there is one.
func (s *Scalar) Cancel(name int64) {
	for i := s.count - 1; i >= 0; i-- {
		if s.sorted[i].Name() == name {
			for s.count--; i < s.count; i++ {
				s.sorted[i] = s.sorted[i+1]
			}
			return
		}
	}
	if s.usesTree {
		s.cancelInTree(name)
	}
}

func (s *Scalar) cancelInTree(name int64) {
	t := &s.tree
	// The running event is in the index too, and a rebuild would take it for pending.
	if s.countOp(); s.running.Name() == name && s.running.Fires() || s.cancelledSlot != 0 || !t.index.covers(name) {
		s.vacateSlots()
		must(t.reserve(0, kindOf(name), s.limit))
	}
	if s.cancelledSlot = t.unindex(name); s.Watch != nil && s.cancelledSlot != 0 {
		s.Watch(t.eventAt(s.cancelledSlot), true)
	}
}

// Settle comes after each call of the model.
func (s *Scalar) Settle() {
	if s.usesTree {
		s.settleTree()
	}
}

func (s *Scalar) settleTree() {
	s.vacateSlots()
	s.ops = 0
	switch t, pending := &s.tree, s.count+int(s.tree.len); {
	case pending <= backToArray && s.Watch == nil:
		copy(s.sorted[t.len:], s.sorted[:s.count])
		for s.usesTree, s.count = false, pending; t.len > 0; {
			e := t.pop()
			s.sorted[t.len] = e
		}
	case pending > int(s.limit):
		must(s.limit.check(pending))
	}
}

// Bytes returns the size of the tree's storage.
func (s *Scalar) Bytes() uint64 { return s.tree.bytes() }

// ShrinkIfSparse lets the tree give up storage. It takes the number of events that have run since the last call.
func (s *Scalar) ShrinkIfSparse(events int) { must(s.tree.shrinkIfSparse(events, &s.sparseFor)) }

// vacateSlots frees the slots that no new event has taken over.
func (s *Scalar) vacateSlots() {
	if first := s.running; first.Fires() {
		s.tree.replaceMin(first, none())
	}
	if s.cancelledSlot != 0 {
		s.tree.put(s.cancelledSlot, none(), false)
	}
	s.running, s.cancelledSlot = none(), 0
}

func (s *Scalar) countOp() {
	if s.ops++; s.ops > s.limit.mostOps() {
		panic(TooManyOps(s.limit.mostOps()))
	}
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
