// Package backlog holds the later events of each lane's event list when the user has chosen a vector
// queue (a [unified.Queue]) for them. The event list keeps only a lane's earliest events, in a sorted
// array, and refills that array from the backlog.
//
// Most events wait in the vector queue, which orders them by time alone. On their way out they pass
// through a small scalar heap, which orders equal times by rank and sequence number. So every queue
// gives the same results, and none has to support ranks or cancellation. Package event defines an
// event's rank, and the name by which it is cancelled.
package backlog

import (
	"math"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/unified"
)

// A Set holds one backlog for each lane. No event's time may be negative, not even -0.
type Set struct {
	lanes    []lane
	newQueue func(width, capacity int) (unified.Queue, error)
	queue    unified.Queue // made when it is first needed

	// The arguments of the calls to the queue, by lane. The queue's id for an event is its slot in the lane's pool.
	active lanes.Mask
	times  []float64
	ids    []uint32
}

// A lane is one backlog. The pool stores its events, and the slot number of each is in one of three
// places: earliest, toInsert, or the vector queue.
type lane struct {
	pool
	earliest scalarheap.Heap[uint32] // events that have left the queue, or were too early to enter it
	toInsert []uint32                // events that the next flush inserts into the queue
	queued   int                     // the number of events in the queue and in toInsert, cancelled ones included

	queueBound     float64 // no queued event is earlier: the time that last left the queue, or -Inf
	minSeq, maxSeq int64   // the range of the sequence numbers given so far
}

// New returns width empty backlogs. It calls newQueue when the first event has to be queued.
func New(width int, newQueue func(width, capacity int) (unified.Queue, error)) *Set {
	return &Set{
		lanes: make([]lane, width), newQueue: newQueue,
		active: lanes.NewMask(width), times: make([]float64, width), ids: make([]uint32, width),
	}
}

// Len returns the number of a lane's events that are not cancelled.
func (s *Set) Len(lane int) int { return s.lanes[lane].live }

// EventBytes is about how much memory an event takes, including the unused capacity of slices.
const EventBytes = 80

// Bytes returns about how much memory the events of all lanes take.
func (s *Set) Bytes() (total uint64) {
	for i := range s.lanes {
		total += EventBytes * uint64(len(s.lanes[i].slots))
	}
	return total
}

// Reset empties a lane.
func (s *Set) Reset(lane int) {
	s.unplaceAll(lane)
	s.lanes[lane].reset()
}

// unplaceAll removes all of a lane's events from their three places. They stay in the pool.
func (s *Set) unplaceAll(lane int) {
	l := &s.lanes[lane]
	if l.queued > len(l.toInsert) {
		s.active.ClearAll()
		s.active.Set(lane)
		s.queue.Reset(s.active)
	}
	l.earliest.Reset()
	l.toInsert, l.queued = l.toInsert[:0], 0
}

// AddLast adds an event after all others with the same time and rank.
func (s *Set) AddLast(lane int, e event.Event) {
	l := &s.lanes[lane]
	l.maxSeq++
	s.place(l, l.store(e, l.maxSeq))
}

// AddFirst adds an event before all others with the same time and rank.
func (s *Set) AddFirst(lane int, e event.Event) {
	l := &s.lanes[lane]
	l.minSeq--
	s.place(l, l.store(e, l.minSeq))
}

// place puts the event in a slot into the lane's heap if it is earlier than queueBound, and otherwise into
// toInsert. While nothing is queued there is no bound, so the event goes into toInsert.
func (s *Set) place(l *lane, slot uint32) {
	if l.queued == 0 {
		l.queueBound = math.Inf(-1)
	}
	if l.slots[slot].Time < l.queueBound {
		l.earliest.Insert(l.key(slot), slot)
		return
	}
	l.toInsert = append(l.toInsert, slot)
	l.queued++
}

// Cancel removes and returns the earliest of a lane's events with the given name, if there is one.
func (s *Set) Cancel(lane int, name int64) (e event.Event, found bool) {
	// A cancelled event stays in its place until it is the earliest, or until cancelled events are
	// the majority. Then the live events are all placed again. The slack keeps such a rebuild rare
	// in a small backlog.
	const slack = 64
	l := &s.lanes[lane]
	e, found = l.cancel(name)
	if l.earliest.Len()+l.queued > 2*l.live+slack {
		s.unplaceAll(lane)
		for slot := range l.sweep() {
			s.place(l, slot)
		}
	}
	return e, found
}

// Take moves the earliest events of each wanted lane, in order, to the end of out[lane], until that
// slice is at its capacity or the lane is empty. It clears wanted. First it flushes every lane,
// wanted or not. It fails if the queue cannot be made or cannot grow, and the lanes must then be reset.
func (s *Set) Take(wanted lanes.Mask, out [][]event.Event) error {
	if err := s.flush(); err != nil {
		return err
	}
	for {
		for lane := range wanted.Active() {
			l := &s.lanes[lane]
			out[lane] = l.take(out[lane])
			if len(out[lane]) == cap(out[lane]) || l.queued == 0 {
				wanted.Clear(lane)
			}
		}
		if !wanted.Any() {
			return nil
		}
		s.queue.DeleteMin(wanted, wanted, s.times, s.ids) // the second mask is an output: the lanes that had an event
		for lane := range wanted.Active() {
			l := &s.lanes[lane]
			l.earliest.Insert(l.key(s.ids[lane]), s.ids[lane])
			l.queueBound, l.queued = s.times[lane], l.queued-1
		}
	}
}

// take moves events from the lane's heap to out, for as long as out has capacity and they are
// certain to come before all queued events. It drops cancelled events, and returns the extended out.
func (l *lane) take(out []event.Event) []event.Event {
	for len(out) < cap(out) && l.earliest.Len() > 0 {
		if l.earliest.HasHole() { // the heap has not yet replaced the root that was last removed
			l.earliest.FillHole()
		}
		key, slot := l.earliest.Root()
		if l.queued > 0 && key.Time() >= l.queueBound {
			break
		}
		l.earliest.MarkRoot(true) // removes the root
		if e, live := l.release(slot); live {
			out = append(out, e)
		}
	}
	return out
}

// flush inserts the events of every lane's toInsert into the queue, one for each lane at a time.
func (s *Set) flush() (err error) {
	for err == nil {
		s.active.ClearAll()
		for i := range s.lanes {
			if l := &s.lanes[i]; len(l.toInsert) > 0 {
				s.ids[i], l.toInsert = l.toInsert[len(l.toInsert)-1], l.toInsert[:len(l.toInsert)-1]
				s.times[i] = l.slots[s.ids[i]].Time
				s.active.Set(i)
			}
		}
		if !s.active.Any() {
			break
		}
		if s.queue == nil {
			const capacity = 64
			if s.queue, err = s.newQueue(len(s.lanes), capacity); err != nil {
				break
			}
		}
		err = s.queue.Insert(s.active, s.times, s.ids)
	}
	return err
}
