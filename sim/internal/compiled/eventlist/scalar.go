package eventlist

import "github.com/lockstep/lockstep/sim/internal/compiled/event"

// A Scalar is the event list of a replication that runs as ordinary Go. While it has few events, all are in a
// shortList. When that overflows they move to a tree, and the shortList then takes only those new events that
// run before all of the tree's.
//
// Its methods panic with an error if the list cannot grow or is past its limit.
type Scalar struct {
	short shortList

	usesTree bool
	tree     tree
	// Two removed events keep their slots in the tree until EndEvent, so that a new event can reuse a slot and
	// save one walk up the tree. They are the running event, which is still at the root, and the event that
	// was cancelled last. The fields are none() and 0 when there is no such kept slot, as for an event that
	// was in the shortList. tree.len still counts a kept slot.
	running       event.Event
	cancelledSlot int64

	treeOps      int // the changes that the running event has made to the tree
	sparseEvents int // see shrinkIfSparse
	limit        limit

	// Watch, if not nil, is called for each event that is added or cancelled. It must be set before Reset.
	Watch func(e event.Event, cancelled bool)
}

// backToShort is the length at or below which a Scalar moves its events from the tree back to the shortList.
const backToShort = 20

// Reset empties the list for a new replication, which may have about maxPending pending events.
func (s *Scalar) Reset(maxPending int) {
	s.running = none()
	s.releaseSlots() // the model's Finish may have cancelled an event
	s.treeOps, s.limit = 0, limit(maxPending)
	s.short.clear()
	s.tree.clear()
	// A watched list keeps all its events in the tree, so the shortList's code need not test for Watch.
	s.usesTree = s.Watch != nil
	if s.usesTree {
		must(s.tree.reserve(1, 0, s.limit))
	}
}

// Next returns the earliest event, or the empty event if there is none. It may be called only between two
// events.
func (s *Scalar) Next() event.Event {
	switch {
	case s.short.count > 0:
		return s.short.first()
	case s.usesTree:
		return s.tree.min()
	}
	return none()
}

// Pop removes the earliest event, first, which the caller has got from Next. An event in the tree keeps its
// slot until EndEvent.
func (s *Scalar) Pop(first event.Event) {
	if s.short.count > 0 {
		s.short.removeFirst()
	} else {
		s.running = first
	}
}

// IsShort reports whether the list is not using its tree. The caller may then skip EndEvent, and call
// NextShort and PopShort, which are small enough for Go to inline.
func (s *Scalar) IsShort() bool { return !s.usesTree }

// NextShort is Next for a list that IsShort, except that the time is NaN if there is no event.
func (s *Scalar) NextShort() event.Event { return s.short.first() }

// PopShort is Pop for a list that IsShort.
func (s *Scalar) PopShort() { s.short.removeFirst() }

// AllAfter reports whether every pending event is later than a time. The running event does not count.
func (s *Scalar) AllAfter(time float64) bool {
	if s.usesTree {
		s.releaseSlots()
	}
	return time < s.Next().Time
}

// Add schedules e. An event whose time is +Inf is dropped.
func (s *Scalar) Add(e event.Event) { s.AddEvent(e.Time, e.Tag) }

// AddEvent is Add with the event's fields as arguments. Generated code calls it.
func (s *Scalar) AddEvent(time float64, tag int64) {
	switch e := (event.Event{Time: time, Tag: tag}); {
	case !e.Exists():
	case s.usesTree && (!e.Before(s.tree.root.asBound()) || s.Watch != nil):
		s.addToTree(e)
	case s.short.count == shortSize:
		s.moveShortToTree()
		s.addToTree(e)
	default:
		s.short.add(e)
	}
}

// moveShortToTree empties the shortList into the tree. Its events must run ahead of any that they tie with
// there, so they are added with addFirst, from the latest to the earliest.
func (s *Scalar) moveShortToTree() {
	s.releaseSlots()
	for i := s.short.count - 1; i >= 0; i-- {
		s.addGrowing(addFirst(s.short.at(i)))
	}
	s.usesTree = true
	s.short.clear()
}

// addToTree adds e to the tree, in the slot of the running or the cancelled event if it can. Reusing a slot
// still takes a serial number, of which t.serial are left.
func (s *Scalar) addToTree(e event.Event) {
	s.countOp()
	if s.Watch != nil {
		s.Watch(e, false)
	}
	switch t, first, slot := &s.tree, s.running, s.cancelledSlot; {
	case t.serial > 0 && first.Exists():
		s.running = none()
		t.replaceMin(first, e)
	case t.serial > 0 && slot != 0:
		s.cancelledSlot = 0
		t.put(slot, e, false)
	case t.hasRoom(1) && t.len < int64(s.limit):
		t.put(0, e, false)
	default:
		s.releaseSlots()
		s.addGrowing(addLast(e))
	}
}

// addGrowing applies the insertion o in a free slot, and grows the tree if it has none.
func (s *Scalar) addGrowing(o op) {
	if s.limit.isRunaway(int(s.tree.len)) {
		panic(TooManyOps(s.limit.maxAdded()))
	}
	must(s.tree.applyGrowing(o, s.limit))
}

// Cancel removes the earliest event with the given name, if there is one.
func (s *Scalar) Cancel(name int64) {
	if !s.short.cancel(name) && s.usesTree {
		s.cancelInTree(name)
	}
}

func (s *Scalar) cancelInTree(name int64) {
	t := &s.tree
	s.countOp()
	// The slots of the running and the cancelled event must be released first in three cases:
	//   - The running event has this name. It is still in the index, so the search would find it.
	//   - A cancelled event's slot is being kept already, and only one can be.
	//   - The index must be extended to this kind, which would add the events in those slots as if pending.
	if s.running.Name() == name && s.running.Exists() || s.cancelledSlot != 0 || !t.index.covers(name) {
		s.releaseSlots()
		must(t.reserve(0, kindBit(name), s.limit))
	}
	s.cancelledSlot = t.removeFromIndex(name)
	if s.Watch != nil && s.cancelledSlot != 0 {
		s.Watch(t.eventAt(s.cancelledSlot), true)
	}
}

// EndEvent must be called after each call of the model's Start or Handle. It frees the slots that were kept for
// reuse, goes back to the shortList if few events are left, and checks the limit.
func (s *Scalar) EndEvent() {
	if s.usesTree {
		s.endEventInTree()
	}
}

func (s *Scalar) endEventInTree() {
	s.releaseSlots()
	s.treeOps = 0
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

// ShrinkIfSparse shrinks the tree if it has long been nearly empty. events is the number of events that have
// run since the last call.
func (s *Scalar) ShrinkIfSparse(events int) { must(s.tree.shrinkIfSparse(events, &s.sparseEvents)) }

// releaseSlots frees the slots of the running and the cancelled event, unless new events have reused them.
func (s *Scalar) releaseSlots() {
	if first := s.running; first.Exists() {
		s.tree.replaceMin(first, none())
	}
	if s.cancelledSlot != 0 {
		s.tree.put(s.cancelledSlot, none(), false)
	}
	s.running, s.cancelledSlot = none(), 0
}

// countOp counts a change to the tree, and panics if the running event has made too many.
func (s *Scalar) countOp() {
	s.treeOps++
	if s.treeOps > s.limit.maxOps() {
		panic(TooManyOps(s.limit.maxOps()))
	}
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
