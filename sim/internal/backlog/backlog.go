// Package backlog keeps, for each lane, the events that follow the sorted ones of
// its event list, when the user has named a queue for them.
//
// Most of them wait in a vector queue, which knows only times. On their way out
// they pass through a small heap, which puts equal times in order. So any queue
// gives the same results, and none has to know of ranks or cancellation.
package backlog

import (
	"math"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/event"
	"github.com/lockstep/lockstep/unified"
)

// A Set is the backlogs of some lanes.
type Set struct {
	lanes    []lane
	newQueue func(width, capacity int) (unified.Queue, error)
	queue    unified.Queue // made when it is first needed

	active lanes.Mask
	times  []float64
	slots  []uint32
}

// A lane's events are each in one of three places.
type lane struct {
	pool
	near   scalarheap.Heap[uint32]
	unsent []uint32 // on their way into the queue
	queued int      // in the queue, or unsent

	far         float64 // no queued event is earlier
	first, last int64   // the range of the serial numbers that have been given
}

// New returns empty backlogs.
func New(width int, newQueue func(width, capacity int) (unified.Queue, error)) *Set {
	return &Set{
		lanes: make([]lane, width), newQueue: newQueue,
		active: lanes.NewMask(width), times: make([]float64, width), slots: make([]uint32, width),
	}
}

// Len returns the number of a lane's events.
func (s *Set) Len(lane int) int { return s.lanes[lane].live }

// EventBytes is about how much memory an event takes, with the slack of its slices.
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
	s.unfile(lane)
	s.lanes[lane].reset()
}

// unfile takes all of a lane's events out of their places, and leaves them in the pool.
func (s *Set) unfile(lane int) {
	l := &s.lanes[lane]
	if l.queued > len(l.unsent) {
		s.active.ClearAll()
		s.active.Set(lane)
		s.queue.Reset(s.active)
	}
	l.near.Reset()
	l.unsent, l.queued = l.unsent[:0], 0
}

// AddLast adds an event behind those of its time and rank.
func (s *Set) AddLast(lane int, e event.Event) {
	l := &s.lanes[lane]
	l.last++
	s.file(l, l.store(e, l.last))
}

// AddFirst adds an event ahead of those of its time and rank.
func (s *Set) AddFirst(lane int, e event.Event) {
	l := &s.lanes[lane]
	l.first--
	s.file(l, l.store(e, l.first))
}

func (s *Set) file(l *lane, slot uint32) {
	if l.queued == 0 {
		l.far = math.Inf(-1)
	}
	if l.slots[slot].Time < l.far {
		l.near.Insert(l.key(slot), slot)
		return
	}
	l.unsent = append(l.unsent, slot)
	l.queued++
}

// Cancel removes the first of a lane's events that has a name, if any has, and returns it.
func (s *Set) Cancel(lane int, name int64) (e event.Event, found bool) {
	// A cancelled event stays in its place until it comes up, or until such events
	// are the majority. The slack spares a small backlog from being filed often.
	const slack = 64
	l := &s.lanes[lane]
	e, found = l.cancel(name)
	if l.near.Len()+l.queued > 2*l.live+slack {
		s.unfile(lane)
		for slot := range l.sweep() {
			s.file(l, slot)
		}
	}
	return e, found
}

// Take moves the first events of each wanted lane to the end of out[lane], until
// that is at its capacity or the lane is empty. It clears wanted. It fails if the
// queue has no room, and the lanes must then be reset.
func (s *Set) Take(wanted lanes.Mask, out [][]event.Event) error {
	if err := s.send(); err != nil {
		return err
	}
	for {
		for lane := range wanted.Active() {
			l := &s.lanes[lane]
			if out[lane] = l.take(out[lane]); len(out[lane]) == cap(out[lane]) || l.queued == 0 {
				wanted.Clear(lane)
			}
		}
		if !wanted.Any() {
			return nil
		}
		s.queue.DeleteMin(wanted, wanted, s.times, s.slots)
		for lane := range wanted.Active() {
			l := &s.lanes[lane]
			l.near.Insert(l.key(s.slots[lane]), s.slots[lane])
			l.far, l.queued = s.times[lane], l.queued-1
		}
	}
}

// take appends the events that are sure to come before all in the queue.
func (l *lane) take(out []event.Event) []event.Event {
	for len(out) < cap(out) && l.near.Len() > 0 {
		if l.near.HasHole() {
			l.near.FillHole()
		}
		key, slot := l.near.Root()
		if l.queued > 0 && key.Time() >= l.far {
			break
		}
		l.near.MarkRoot(true)
		if e, live := l.release(slot); live {
			out = append(out, e)
		}
	}
	return out
}

// send puts the unsent events of all lanes into the queue.
func (s *Set) send() (err error) {
	for err == nil {
		s.active.ClearAll()
		for i := range s.lanes {
			if l := &s.lanes[i]; len(l.unsent) > 0 {
				s.slots[i], l.unsent = l.unsent[len(l.unsent)-1], l.unsent[:len(l.unsent)-1]
				s.times[i] = l.slots[s.slots[i]].Time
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
		err = s.queue.Insert(s.active, s.times, s.slots)
	}
	return err
}
