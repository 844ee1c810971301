package eventlist

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// A Vector is the event list of a lane. Its earliest events lie sorted in rows, where
// the lanes of a vector work on them without a gather. Most models have no others.
//
// The rest are in a tree. Add and Cancel are inlined wherever the model calls them, so
// they only post their changes to it. Settle applies those when the event has ended, in
// all lanes together and with one copy of the tree's code.
//
// The loops over the sorted events count alike in all lanes, which is what makes each
// access one load. They store in every turn, since a branch around a store is hard to predict.
type Vector struct {
	// An event belongs in the tree unless it comes before the bound. That is the empty
	// event while the tree has no events and nothing is posted.
	bound event.Event

	// The event that is running keeps the first place. All places behind the last
	// event hold the empty event, and there is always one of those.
	sorted [event.SortedSize + 1]event.Event

	// The last two events that a method adds wait here until it returns, so that its
	// branches share their passes over the sorted events.
	older, newest event.Event

	overflow overflow
}

// Clear comes before the model's Start.
func (v *Vector) Clear() {
	for i := range v.sorted {
		v.sorted[i] = none()
	}
	v.Begin()
}

// Next returns the first of the sorted events. Its time is +Inf if there is none.
func (v *Vector) Next() event.Event { return v.sorted[0] }

// Begin comes before each call of the model.
func (v *Vector) Begin() { v.older, v.newest = none(), none() }

// BeginFinish comes before the model's Finish, whose cancels then need not be posted.
func (v *Vector) BeginFinish() { v.bound, v.older, v.newest = none(), none(), none() }

// Add schedules an event. One whose time is +Inf is dropped.
func (v *Vector) Add(e event.Event) {
	if intrinsic.Seldom(v.older.Fires()) {
		v.insert(v.older)
	}
	v.older, v.newest = v.newest, e
}

// AddEvent is Add as generated code calls it.
func (v *Vector) AddEvent(time float64, tag int64) { v.Add(event.Event{Time: time, Tag: tag}) }

// Cancel removes the first event that has a name, if there is one.
func (v *Vector) Cancel(name int64) {
	intrinsic.MarkCancel()
	if intrinsic.Seldom(v.older.Name() == name && v.older.Fires() || v.newest.Name() == name && v.newest.Fires()) {
		for range 2 {
			v.Add(none())
		}
	}
	found := false
	for i := 1; v.sorted[i].Fires(); i++ {
		kept, next := v.sorted[i], v.sorted[i+1]
		if found = kept.Name() == name || found; found {
			kept = next
		}
		v.sorted[i] = kept
	}
	if intrinsic.Seldom(!found && v.bound.Fires()) {
		v.overflow.cancelled |= kindOf(name)
		v.overflow.post(cancel(name))
	}
}

// Settle removes the event that has just run, and puts the next one first. If the lane needs
// [Vector.Service] before it goes on, Settle makes until negative.
func (v *Vector) Settle(until *float64) {
	if v.older.Before(v.bound) && (!intrinsic.Ranked() || v.older.Fires()) { // a low rank can put +Inf before +Inf
		v.insert(v.older)
		v.older = none()
	}
	if intrinsic.OutOfLine(v.bound.Fires()) {
		v.settleTree(until)
	}
	v.replaceFirst(v.newest)
}

// SettleStart is Settle for the model's Start. It leaves all ops to [Vector.Service], which
// spares that kernel a copy of the tree's code.
func (v *Vector) SettleStart() {
	if v.older.Fires() {
		v.insert(v.older)
	}
	e := v.newest
	if intrinsic.Seldom(v.isLate(e)) {
		v.overflow.post(addLast(e))
		e = none()
	}
	v.replaceFirst(e)
}

// isLate reports whether an event belongs in the tree.
func (v *Vector) isLate(e event.Event) bool { return e.Fires() && !e.Before(v.bound) }

// settleTree applies the posted ops, and adds the waiting events that are late. If the sorted
// events have run out, it also takes the tree's first event, and gives that one's slot to
// the newest. It leaves in newest the event that the caller is to sort in.
func (v *Vector) settleTree(until *float64) {
	o, t := &v.overflow, &v.overflow.tree
	hasRoom := t.hasRoom(o.posted+2) && (!intrinsic.Cancels() || o.cancelled&^t.index.kinds == 0)
	pops := hasRoom && !v.sorted[1].Fires()
	last := v.older // the op that follows the posted ones, and saves a trip through memory
	if last.Fires() && last.Before(v.newest) {
		// The earlier of the two would climb further, so it gets the walk that goes to the root anyway.
		last, v.newest = v.newest, last
	}
	if !pops && v.isLate(v.newest) {
		if intrinsic.Seldom(last.Fires()) {
			o.post(addLast(last))
		}
		last, v.newest = v.newest, none()
	}
	if intrinsic.Seldom(!hasRoom) {
		if last.Fires() {
			o.post(addLast(last))
		}
		if o.posted > o.mostUnapplied {
			*until = min(*until, -1)
		}
		return
	}
	if o.apply(last); pops && t.len > 0 && !v.newest.Before(t.root.bound()) {
		first := t.min()
		t.replaceMin(first, v.newest)
		v.newest = first
	}
	v.bound = t.root.bound()
}

// replaceFirst moves events forward until it finds the place of e, which may be empty.
func (v *Vector) replaceFirst(e event.Event) {
	key := e
	if !e.Fires() {
		key = event.Event{Time: math.MaxFloat64, Tag: math.MaxInt64}
	}
	for i := 0; ; i++ {
		next := v.sorted[i+1]
		found := key.Before(next)
		if found {
			next = e
		}
		if v.sorted[i] = next; found {
			return
		}
	}
}

// insert sorts in an event that fires. If all places are taken, the last event moves to the tree.
func (v *Vector) insert(e event.Event) {
	early, carried := e.Before(v.bound), e
	if early {
		for i := 1; i < event.SortedSize; i++ {
			here := v.sorted[i]
			kept := here
			if e.Before(here) {
				kept, carried = carried, here
			}
			if v.sorted[i] = kept; !here.Fires() {
				break
			}
		}
	}
	if intrinsic.Seldom(carried.Fires()) {
		change := addLast(carried)
		if early {
			v.bound, change = carried, addFirst(carried)
		}
		v.overflow.post(change)
	}
}
