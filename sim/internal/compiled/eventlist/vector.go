package eventlist

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// A Vector is the event list of one lane. Its earliest events are in a sorted array, which a kernel keeps in
// rows (all lanes' copies of a word side by side), so that it needs no gather. Most models have no other events.
//
// The later events are in a tree. Add and Cancel are inlined wherever the model calls them, so they only
// record their changes to the tree as deferred ops. EndEvent applies those in all lanes together, with a
// single copy of the tree's code.
//
// The loops over the sorted array use the same index in all lanes, which makes each access a single vector
// load. They store in every iteration, because a branch around a store is hard to predict.
type Vector struct {
	// A new event belongs in the sorted array if it runs before bound, and otherwise in the tree. bound is the
	// empty event while the tree has no events and no op is deferred. It is only for comparisons, and need
	// not be a pending event.
	bound event.Event

	// sorted[0] is the next event, and stays there while it runs. All elements after the last event hold the
	// empty event, and there is always at least one such element to end a loop. During the model's Start,
	// sorted[0] is empty and stands in for the running event, so the events begin at sorted[1].
	sorted [event.SortedSize + 1]event.Event

	// The last two events that the model's Start or Handle has added are staged here until it returns. All its
	// branches then share the passes over the sorted array that insert the events. Either event may be empty.
	stagedOlder, stagedNewest event.Event

	overflow overflow
}

// BeginStart empties the sorted array and the staged events. It must be called before the model's Start.
func (v *Vector) BeginStart() {
	for i := range v.sorted {
		v.sorted[i] = none()
	}
	v.BeginEvent()
}

// Next returns the first event of the sorted array, or the empty event if there is none.
func (v *Vector) Next() event.Event { return v.sorted[0] }

// BeginEvent empties the staged events. It must be called before each call of the model's Handle.
func (v *Vector) BeginEvent() { v.stagedOlder, v.stagedNewest = none(), none() }

// BeginFinish must be called before the model's Finish. It clears the bound, so that a cancel in Finish defers
// no op.
func (v *Vector) BeginFinish() { v.bound, v.stagedOlder, v.stagedNewest = none(), none(), none() }

// Add schedules e. An event whose time is +Inf is dropped.
func (v *Vector) Add(e event.Event) {
	if intrinsic.Seldom(v.stagedOlder.Exists()) {
		v.insert(v.stagedOlder)
	}
	v.stagedOlder, v.stagedNewest = v.stagedNewest, e
}

// AddEvent is Add with the event's fields as arguments. Generated code calls it.
func (v *Vector) AddEvent(time float64, tag int64) { v.Add(event.Event{Time: time, Tag: tag}) }

// AllAfter reports whether every pending event is later than a time. The running event does not count.
func (v *Vector) AllAfter(time float64) bool {
	return time < v.sorted[1].Time && time < v.bound.Time && time < v.stagedOlder.Time && time < v.stagedNewest.Time
}

// Cancel removes the earliest event with the given name, if there is one.
func (v *Vector) Cancel(name int64) {
	intrinsic.MarkCancel()
	if intrinsic.Seldom(v.stagedOlder.Name() == name && v.stagedOlder.Exists() || v.stagedNewest.Name() == name && v.stagedNewest.Exists()) {
		for range 2 { // push both staged events into the list, where the search finds them
			v.Add(none())
		}
	}
	// Skip the running event, and move every event after the cancelled one forward.
	found := false
	for i := 1; i < event.SortedSize; i++ {
		kept, next := v.sorted[i], v.sorted[i+1]
		if !intrinsic.AnyLane(kept.Exists()) {
			break
		}
		found = kept.Name() == name && kept.Exists() || found
		if found {
			kept = next
		}
		v.sorted[i] = kept
	}
	if intrinsic.Seldom(!found && v.bound.Exists()) {
		v.overflow.cancelledKinds |= kindBit(name)
		v.overflow.deferOp(cancel(name))
	}
}

// EndEvent must be called after each call of the model's Handle. It removes the event that has just run, inserts
// the staged events, and leaves the next event in sorted[0]. If the lane needs [Vector.Maintain] before it can
// go on, EndEvent makes *until negative. The lane's event loop runs only events before *until, so it stops.
func (v *Vector) EndEvent(until *float64) {
	isRoomy := !v.bound.Exists() && !v.sorted[event.SortedSize-1].Exists()
	if intrinsic.AnyLane(v.stagedOlder.Exists()) && !intrinsic.AnyLane(!isRoomy) {
		v.replaceFirstByTwo(v.stagedOlder, v.stagedNewest)
		return
	}
	// With ranks, Before alone does not exclude the empty event: at the time +Inf, a lower rank still wins.
	if v.stagedOlder.Before(v.bound) && (!intrinsic.Ranked() || v.stagedOlder.Exists()) {
		v.insert(v.stagedOlder)
		v.stagedOlder = none()
	}
	if intrinsic.OutOfLine(v.bound.Exists()) {
		v.updateTree(until)
	}
	v.replaceFirst(v.stagedNewest)
}

// EndStart is EndEvent for the model's Start. It leaves all deferred ops to [Vector.Maintain], so that
// Start's kernel needs no copy of the tree's code.
func (v *Vector) EndStart() {
	if v.stagedOlder.Exists() {
		v.insert(v.stagedOlder)
	}
	e := v.stagedNewest
	if intrinsic.Seldom(v.belongsInTree(e)) {
		v.overflow.deferOp(addLast(e))
		e = none()
	}
	v.replaceFirst(e)
}

// belongsInTree reports whether e is a real event that does not run before the bound.
func (v *Vector) belongsInTree(e event.Event) bool { return e.Exists() && !e.Before(v.bound) }

// updateTree is the part of EndEvent for a list that overflows. On entry, stagedOlder is empty or belongs in
// the tree.
//
// It applies the deferred ops, and adds the staged events that belong in the tree. If the running event is the
// only one in the sorted array, it also takes the earliest event out of the tree and reuses that slot for
// stagedNewest, unless stagedNewest is earlier still. It leaves in stagedNewest the event that the caller must
// insert in the sorted array, which may be empty, and it updates the bound.
//
// If the tree lacks room, or its index lacks a cancelled kind, everything stays deferred for Go, and
// updateTree may stop the lane through *until.
func (v *Vector) updateTree(until *float64) {
	o, t := &v.overflow, &v.overflow.tree
	hasRoom := t.hasRoom(o.numDeferred+2) && (!intrinsic.Cancels() || o.cancelledKinds&^t.index.kinds == 0)
	takesFromTree := hasRoom && !v.sorted[1].Exists()
	// last is added to the tree after the deferred ops. Deferring it too would cost a store and a load.
	last := v.stagedOlder
	if last.Exists() && last.Before(v.stagedNewest) {
		// The earlier of the two would climb higher in the tree, so it becomes stagedNewest and gets
		// replaceMin's walk, which goes to the root anyway.
		last, v.stagedNewest = v.stagedNewest, last
	}
	if !takesFromTree && v.belongsInTree(v.stagedNewest) {
		if intrinsic.Seldom(last.Exists()) {
			o.deferOp(addLast(last))
		}
		last, v.stagedNewest = v.stagedNewest, none()
	}
	if intrinsic.Seldom(!hasRoom) {
		if last.Exists() {
			o.deferOp(addLast(last))
		}
		if o.numDeferred > o.maxDeferred {
			*until = min(*until, -1) // keeps the -Inf of a model that has called Stop
		}
		return
	}
	o.applyDeferred(last)
	if takesFromTree && t.len > 0 && !v.stagedNewest.Before(t.root.asBound()) {
		first := t.min()
		t.replaceMin(first, v.stagedNewest)
		v.stagedNewest = first
	}
	v.bound = t.root.asBound()
}

// replaceFirst removes sorted[0] and inserts e, which may be empty, in one pass: it moves events forward by
// one until it reaches the position of e.
func (v *Vector) replaceFirst(e event.Event) {
	key := e
	if !e.Exists() { // search for the end of the events
		key = event.Event{Time: math.MaxFloat64, Tag: math.MaxInt64}
	}
	for i := range event.SortedSize {
		next := v.sorted[i+1]
		found := key.Before(next)
		if found {
			next = e
		}
		v.sorted[i] = next
		if found {
			return
		}
	}
}

// replaceFirstByTwo is replaceFirst for two events, of which older was added first. Either may be empty. The
// sorted array must have room for one more event, and the tree must be empty.
//
// It merges them with the array in one pass. The pass goes to the end of the longest lane's events, which the CPU
// knows long before the new events' times, so that a mispredicted exit costs little.
func (v *Vector) replaceFirstByTwo(older, newest event.Event) {
	first, second := older, newest
	if newest.Before(older) {
		first, second = newest, older
	}
	// Each event is carried until its place is found. From there on, it holds the event that it has displaced.
	carriedFirst, carriedSecond := first, second
	secondIsPlaced, previousExists := false, true
	for i := range event.SortedSize {
		next := v.sorted[i+1]
		kept := next
		if first.Before(next) {
			kept, carriedFirst = carriedFirst, kept
		}
		if secondIsPlaced {
			kept, carriedSecond = carriedSecond, kept
		}
		v.sorted[i] = kept
		if !intrinsic.AnyLane(previousExists) {
			return
		}
		secondIsPlaced, previousExists = second.Before(next), next.Exists()
	}
}

// insert inserts the real event e in the sorted array, after the running event, or defers it for the tree if
// it does not run before the bound. If the array is full, its latest event is deferred for the tree instead,
// and becomes the bound.
func (v *Vector) insert(e event.Event) {
	// carried is the event that still needs a place: e at first, and then each event that is moved back.
	early, carried := e.Before(v.bound), e
	if early {
		for i := 1; i < event.SortedSize; i++ {
			here := v.sorted[i]
			kept := here
			if e.Before(here) {
				kept, carried = carried, here
			}
			v.sorted[i] = kept
			if !here.Exists() {
				break
			}
		}
	}
	if intrinsic.Seldom(carried.Exists()) {
		change := addLast(carried)
		if early {
			v.bound, change = carried, addFirst(carried)
		}
		v.overflow.deferOp(change)
	}
}
