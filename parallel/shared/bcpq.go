package shared

import (
	"fmt"
	"math"
	"math/bits"
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// A BCPQ is a [Queue] that is one sorted list, cut into a circular list for each worker. Each of
// those has a lock, and an insertion or deletion holds just one. An insertion finds its list
// by a search of the lists' lowest priorities that takes no lock.
//
// A deletion takes constant time. An insertion moves up to half of its list, so the lists
// must be kept even: see [Balancing].
type BCPQ[T any] struct {
	lists []list[T]
	// A new item belongs in the last list whose floor is at most its priority. The floors rise, and
	// end in NaN for lists that are not in use. One changes only with both lists beside it locked.
	floors    []atomic.Uint64
	automatic bool
	share     atomic.Int64 // the length that the last balancing aimed at
	closed    atomic.Bool
	_         cpu.CacheLinePad

	// filled has a bit for each list that has items, which changes under that list's lock. A
	// deletion takes effect when it finds, with a list locked, that no list beyond it has any.
	filled    atomic.Uint64
	balancing lock // one balancing at a time; insertions and deletions never wait for it
}

type list[T any] struct {
	lock
	ring[T]
	_ cpu.CacheLinePad
}

// NewBCPQ returns an empty queue with a list for each of so many workers. It starts
// no goroutine, and any number may call it.
func NewBCPQ[T any](workers int, balancing Balancing) (*BCPQ[T], error) {
	if err := checkWorkers(workers); err != nil {
		return nil, err
	}
	if balancing != Automatic && balancing != OnRequest {
		return nil, fmt.Errorf("the balancing is %d; use Automatic or OnRequest", balancing)
	}
	q := &BCPQ[T]{lists: make([]list[T], workers), floors: make([]atomic.Uint64, workers+1), automatic: balancing == Automatic && workers > 1}
	for i := range q.floors {
		q.setFloor(i, math.NaN())
	}
	q.setFloor(0, math.Inf(-1))
	return q, nil
}

func (q *BCPQ[T]) floor(i int) float64           { return math.Float64frombits(q.floors[i].Load()) }
func (q *BCPQ[T]) setFloor(i int, floor float64) { q.floors[i].Store(math.Float64bits(floor)) }

// lockListFor returns the list for a priority, locked.
func (q *BCPQ[T]) lockListFor(priority float64) int {
	for {
		i := 0
		for n := len(q.lists); n > 1; n -= n / 2 {
			if q.floor(i+n/2) <= priority {
				i += n / 2
			}
		}
		// A balancing may have moved the floors since.
		q.lists[i].Lock()
		if here, further := q.floor(i) <= priority, q.floor(i+1) <= priority; here && !further {
			return i
		}
		q.lists[i].Unlock()
	}
}

// Insert adds an item.
func (q *BCPQ[T]) Insert(priority float64, value T) error {
	if math.IsNaN(priority) {
		return ErrNaN
	}
	i := q.lockListFor(priority)
	l := &q.lists[i]
	if q.closed.Load() {
		l.Unlock()
		return ErrClosed
	}
	l.insert(Item[T]{priority, value})
	length := l.len
	if length == 1 {
		q.filled.Or(1 << i)
	}
	l.Unlock()
	q.keepEven(length)
	return nil
}

// DeleteMin removes and returns the first item.
func (q *BCPQ[T]) DeleteMin() (Item[T], error) { return q.deleteEnd(left) }

// DeleteMax removes and returns the last item: of those with the highest priority, the one
// that came last. Its errors are those of DeleteMin.
func (q *BCPQ[T]) DeleteMax() (Item[T], error) { return q.deleteEnd(right) }

// outermost returns the list with items that is furthest to one side, or -1.
func (q *BCPQ[T]) outermost(side int) int {
	filled := q.filled.Load()
	if side == left {
		filled &= -filled
	}
	return bits.Len64(filled) - 1
}

func (q *BCPQ[T]) deleteEnd(side int) (item Item[T], err error) {
	for {
		i := q.outermost(side)
		if i < 0 {
			return item, whyNone(q.closed.Load())
		}
		l := &q.lists[i]
		if l.Lock(); q.outermost(side) != i {
			l.Unlock()
			continue
		}
		if side == left {
			item = l.popFront()
		} else {
			item = l.popBack()
		}
		length := l.len
		if length == 0 {
			q.filled.And(^(1 << i))
		}
		l.Unlock()
		q.keepEven(length)
		return item, nil
	}
}

func (l *list[T]) length() int {
	l.Lock()
	defer l.Unlock()
	return l.len
}

// Len returns the number of items. It counts one list after another, so it may miss an
// item that is being moved, or count it twice.
func (q *BCPQ[T]) Len() (n int) {
	for i := range q.lists {
		n += q.lists[i].length()
	}
	return n
}

// Close removes and returns all items, in order.
func (q *BCPQ[T]) Close() (items []Item[T]) {
	for i := range q.lists {
		l := &q.lists[i]
		l.Lock()
		defer l.Unlock()
	}
	q.closed.Store(true) // first, so that no deletion finds the queue empty and open
	q.filled.Store(0)
	for i := range q.lists {
		l := &q.lists[i]
		for l.len > 0 {
			items = append(items, l.popFront())
		}
		l.ring = ring[T]{}
	}
	return items
}
