package eventlist

import "github.com/lockstep/lockstep/sim/internal/event"

// A Scalar is the event list of ordinary Go. A long list is a tree, and its shortList
// then takes only the new events that come before all of the tree's. Its
// methods panic with an error if it cannot grow, or is past its limit.
type Scalar struct {
	short shortList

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

// A full shortList moves to the tree, and a list moves back when it is down to this many events.
const backToShort = 20

// Reset readies a list for a replication with a limit on its pending events.
func (s *Scalar) Reset(mostPending int) {
	s.running = none()
	s.vacateSlots() // the model's Finish may have cancelled an event
	s.ops, s.limit = 0, limit(mostPending)
	s.short.clear()
	s.tree.clear()
	// A watched list keeps all its events in the tree, so the shortList's code need not test for Watch.
	if s.usesTree = s.Watch != nil; s.usesTree {
		must(s.tree.reserve(1, 0, s.limit))
	}
}

// Next returns the first event, between two events. Its time is +Inf if there is none.
func (s *Scalar) Next() event.Event {
	switch {
	case s.short.count > 0:
		return s.short.first()
	case s.usesTree:
		return s.tree.min()
	}
	return none()
}

// Pop removes the first event, which the caller has from Next.
func (s *Scalar) Pop(first event.Event) {
	if s.short.count > 0 {
		s.short.removeFirst()
	} else {
		s.running = first
	}
}

// IsShort reports whether the list has no tree. It then needs no Settle, and has NextShort and PopShort, which Go inlines.
func (s *Scalar) IsShort() bool { return !s.usesTree }

// NextShort is Next, except that the time is NaN if there is no event.
func (s *Scalar) NextShort() event.Event { return s.short.first() }

// PopShort is Pop.
func (s *Scalar) PopShort() { s.short.removeFirst() }

// Add schedules an event. One whose time is +Inf is dropped.
func (s *Scalar) Add(e event.Event) { s.AddEvent(e.Time, e.Tag) }

// AddEvent is Add as generated code calls it.
func (s *Scalar) AddEvent(time float64, tag int64) {
	switch e := (event.Event{Time: time, Tag: tag}); {
	case !e.Fires():
	case s.usesTree && (!e.Before(s.tree.root.bound()) || s.Watch != nil):
		s.addToTree(e)
	case s.short.count == shortSize:
		s.moveShortToTree()
		s.addToTree(e)
	default:
		s.short.add(e)
	}
}

func (s *Scalar) moveShortToTree() {
	s.vacateSlots()
	for i := s.short.count - 1; i >= 0; i-- {
		s.grow(addFirst(s.short.at(i)))
	}
	s.usesTree = true
	s.short.clear()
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
	if !s.short.cancel(name) && s.usesTree {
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
	switch t, pending := &s.tree, s.short.count+int(s.tree.len); {
	case pending <= backToShort && s.Watch == nil:
		for s.usesTree = false; t.len > 0; {
			s.short.add(t.pop())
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
