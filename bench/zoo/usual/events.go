package usual

import "container/heap"

// A kind says what an event does. Each simulator declares its own.
type kind int

// An event happens to a subject of type T.
type event[T any] struct {
	time    float64
	order   int64 // breaks ties: the rank in the high bits, and a sequence number in the low ones
	index   int   // in the heap
	kind    kind
	subject T
}

type eventHeap[T any] []*event[T]

func (h eventHeap[T]) Len() int { return len(h) }

func (h eventHeap[T]) Less(i, j int) bool {
	a, b := h[i], h[j]
	return a.time < b.time || a.time == b.time && a.order < b.order
}

func (h eventHeap[T]) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *eventHeap[T]) Push(x any) {
	e := x.(*event[T])
	e.index = len(*h)
	*h = append(*h, e)
}

func (h *eventHeap[T]) Pop() any {
	last := len(*h) - 1
	e := (*h)[last]
	*h = (*h)[:last]
	return e
}

// An eventList is the clock and the pending events. Events with equal times run by their
// rank, the lowest first, and then in the order in which they were scheduled.
type eventList[T any] struct {
	now            float64
	pending        eventHeap[T]
	scheduled, ran int64 // numbers of events; scheduled also gives the sequence numbers
}

func (l *eventList[T]) schedule(delay float64, k kind, subject T) *event[T] {
	return l.scheduleRanked(delay, k, subject, 0)
}

func (l *eventList[T]) scheduleRanked(delay float64, k kind, subject T, rank int) *event[T] {
	l.scheduled++
	e := &event[T]{time: l.now + delay, order: int64(rank)<<48 | l.scheduled, kind: k, subject: subject}
	heap.Push(&l.pending, e)
	return e
}

// reschedule moves a pending event, and gives it the rank 0.
func (l *eventList[T]) reschedule(e *event[T], delay float64) {
	l.scheduled++
	e.time, e.order = l.now+delay, l.scheduled
	heap.Fix(&l.pending, e.index)
}

// cancel removes a pending event.
func (l *eventList[T]) cancel(e *event[T]) { heap.Remove(&l.pending, e.index) }

// next removes the earliest event and moves the clock to it. It returns nil if no event
// is left before the horizon.
func (l *eventList[T]) next(horizon float64) *event[T] {
	if len(l.pending) == 0 || l.pending[0].time >= horizon {
		return nil
	}
	e := heap.Pop(&l.pending).(*event[T])
	l.now = e.time
	l.ran++
	return e
}
