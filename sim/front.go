package sim

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/event"
	"github.com/lockstep/lockstep/internal/intrinsic"
)

// The event list has two parts. The earliest events lie sorted in the front, where
// lanes work on them without a gather. The rest are in a backlog that the driver
// keeps, and of which a step knows only the bound. Most models never have one.
//
// The loops here count alike in all lanes, which is what makes each access one load.
// They store in every turn, since a branch around a store is hard to predict.

const frontSize = event.FrontSize

type front struct {
	// An event belongs in the backlog unless it comes before the bound.
	bound  event.Event
	orders []order
	posted int // how many of them are in use

	// The last two events that a method schedules wait here until it returns, so
	// that its branches share their passes over the sorted events.
	older, newest event.Event

	// The event that is running keeps the first place. All places behind the last
	// event hold none, and there is always one of those.
	sorted [frontSize + 1]event.Event
}

// An order is something for the driver to do to the backlog.
type order struct {
	event event.Event
	verb  verb
}

type verb int64

const (
	addLast  verb = iota // behind the events of its time and rank
	addFirst             // ahead of all events
	cancel
)

// ordersAtOnce is how many orders make advance return after the running event.
const ordersAtOnce = 256

func none() event.Event { return event.Event{Time: math.Inf(1)} }

func fires(e event.Event) bool { return e.Time <= math.MaxFloat64 }

func (f *front) clearWaiting() { f.older, f.newest = none(), none() }

func (s *Sim) add(e event.Event) {
	f := &s.front
	if intrinsic.Seldom(fires(f.older)) {
		s.insert(f.older)
	}
	f.older, f.newest = f.newest, e
}

// settle drops the event that has run, and sorts in those that wait.
func (s *Sim) settle() {
	f := &s.front
	if fires(f.older) {
		s.insert(f.older)
	}
	e := f.newest
	if intrinsic.Seldom(fires(e) && !e.Before(f.bound)) {
		s.post(e, addLast)
		e = none()
	}
	f.replaceFirst(e)
}

// replaceFirst moves events forward until it finds the place of e, which may be none.
func (f *front) replaceFirst(e event.Event) {
	key := e
	if !fires(e) {
		key = event.Event{Time: math.MaxFloat64, Tag: math.MaxInt64}
	}
	for i := 0; ; i++ {
		next := f.sorted[i+1]
		found := key.Before(next)
		if found {
			next = e
		}
		if f.sorted[i] = next; found {
			return
		}
	}
}

// insert sorts in an event that fires. A full front gives up its last.
func (s *Sim) insert(e event.Event) {
	f, how := &s.front, addLast
	if e.Before(f.bound) {
		shifting := false
		for i := 1; i < frontSize; i++ {
			here := f.sorted[i]
			kept := here
			if shifting = e.Before(here) || shifting; shifting {
				kept, e = e, here
			}
			if f.sorted[i] = kept; !fires(here) {
				return
			}
		}
		how = addFirst
	}
	if intrinsic.Seldom(fires(e)) {
		s.post(e, how)
	}
}

func (s *Sim) remove(name int64) {
	f := &s.front
	has := f.older.Name() == name && fires(f.older) || f.newest.Name() == name && fires(f.newest)
	watched := f.bound.Time < 0 // then the orders must be in the model's own order
	if intrinsic.Seldom(has || watched) {
		for range 2 {
			s.add(none())
		}
	}
	found := false
	for i := 1; fires(f.sorted[i]); i++ {
		kept, next := f.sorted[i], f.sorted[i+1]
		if found = kept.Name() == name || found; found {
			kept = next
		}
		f.sorted[i] = kept
	}
	if intrinsic.Seldom(!found && fires(f.bound)) {
		s.post(event.Event{Tag: name}, cancel)
	}
}

func (s *Sim) post(e event.Event, how verb) {
	f, c := &s.front, &s.control
	if how == addFirst {
		f.bound = e
	}
	if f.posted >= ordersAtOnce {
		c.until = math.Inf(-1)
	}
	if f.posted == len(f.orders) {
		if f.posted >= c.limit.perInstant() {
			panic(fmt.Sprintf("sim: one event schedules or cancels over %d others; end its loop, or raise Options.Limit", f.posted))
		}
		intrinsic.Grow(&f.orders, max(2*f.posted, leastRing))
	}
	f.orders[f.posted] = order{e, how}
	f.posted++
}
