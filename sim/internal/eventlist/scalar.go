package eventlist

import "github.com/lockstep/lockstep/internal/event"

// A Scalar is the event list of ordinary Go. All its events are in a sorted array while
// they are few, and else all are in a tree. Its methods panic with an error if it
// cannot grow, or is past its limit.
type Scalar struct {
	sorted [arraySize]event.Event // the latest first
	count  int

	inTree bool
	tree   tree
	// running is the event that Pop has returned, while it still has the tree's root. The
	// first event that it schedules takes its slot, which saves one walk of two.
	running   event.Event
	ops       int // that the running event has made
	sparseFor int // see trim
	limit     limit

	// Watch, if it is set before Reset, gets each event that is added or cancelled.
	Watch func(e event.Event, cancelled bool)
}

// A list moves to the tree when it has more than arraySize events, and back at backToArray.
const (
	arraySize   = 16
	backToArray = 8
)

// Reset readies a list for a replication with a limit on its pending events.
func (s *Scalar) Reset(mostPending int) {
	s.count, s.running, s.ops, s.limit = 0, none(), 0, limit(mostPending)
	s.tree.clear()
	if s.inTree = s.Watch != nil; s.inTree { // which keeps the test for it off the short path
		must(s.tree.reserve(1, 0, s.limit))
	}
}

// Next returns the first event, between two events. Its time is +Inf if there is none.
func (s *Scalar) Next() event.Event {
	switch {
	case s.inTree:
		return s.tree.min()
	case s.count > 0:
		return s.sorted[s.count-1]
	}
	return none()
}

// Pop removes the first event, which the caller has from Next.
func (s *Scalar) Pop(first event.Event) {
	if s.inTree {
		s.running = first
	} else {
		s.count--
	}
}

// Add schedules an event. One whose time is +Inf is dropped.
func (s *Scalar) Add(e event.Event) {
	switch {
	case !e.Fires():
	case s.inTree || s.count == arraySize:
		s.addToTree(e)
	default:
		i := s.count
		for ; i > 0 && !e.Before(s.sorted[i-1]); i-- {
			s.sorted[i] = s.sorted[i-1]
		}
		s.sorted[i], s.count = e, s.count+1
	}
}

func (s *Scalar) addToTree(e event.Event) {
	t := &s.tree
	for s.inTree = true; s.count > 0; s.count-- {
		s.perform(addLast(s.sorted[s.count-1]))
	}
	if s.countOp(); s.Watch != nil {
		s.Watch(e, false)
	}
	if first := s.running; first.Fires() && t.serial > 0 {
		s.running = none()
		t.replaceMin(first, e)
		return
	}
	s.dropRunning()
	s.perform(addLast(e))
}

// Cancel removes the first event that has a name, if there is one.
func (s *Scalar) Cancel(name int64) {
	if s.inTree {
		s.cancelInTree(name)
		return
	}
	for i := s.count - 1; i >= 0; i-- {
		if s.sorted[i].Name() == name {
			for s.count--; i < s.count; i++ {
				s.sorted[i] = s.sorted[i+1]
			}
			return
		}
	}
}

func (s *Scalar) cancelInTree(name int64) {
	s.countOp()
	// The running event is in the index too, and a rebuild would take it for pending.
	if s.running.Name() == name || s.tree.index.kinds&kindOf(name) == 0 {
		s.dropRunning()
	}
	if e := s.perform(cancel(name)); s.Watch != nil && e.Fires() {
		s.Watch(e, true)
	}
}

// Settle comes after each call of the model.
func (s *Scalar) Settle() {
	if s.inTree {
		s.settleTree()
	}
}

func (s *Scalar) settleTree() {
	s.dropRunning()
	s.ops = 0
	switch t := &s.tree; {
	case t.len <= backToArray && s.Watch == nil:
		for s.inTree, s.count = false, int(t.len); t.len > 0; {
			e := t.pop()
			s.sorted[t.len] = e
		}
	case t.len > int64(s.limit):
		must(s.limit.check(int(t.len)))
	}
}

// Trim counts events that have run, and lets the tree shrink.
func (s *Scalar) Trim(events int) { must(s.tree.trim(events, &s.sparseFor)) }

func (s *Scalar) dropRunning() {
	if first := s.running; first.Fires() {
		s.running = none()
		s.tree.replaceMin(first, none())
	}
}

// countOp leaves out the changes to a list so short that a Vector would post none.
func (s *Scalar) countOp() {
	if s.tree.len > event.SortedSize || s.Watch != nil {
		if s.ops >= s.limit.mostOps() {
			panic(TooManyOps(s.ops))
		}
		s.ops++
	}
}

func (s *Scalar) perform(o op) (cancelled event.Event) {
	cancelled, err := s.tree.perform(o, s.limit)
	must(err)
	return cancelled
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
