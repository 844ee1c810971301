package shared

import (
	"fmt"
	"math"
	"math/bits"
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// A BCPQ is a [Queue] that is one sorted sequence, split into a circular list for each worker. Each
// list has a lock, and an insertion or deletion holds just one. An insertion finds its list by a
// binary search of the lists' lowest priorities, which takes no lock.
//
// A deletion takes constant time. An insertion moves up to half of its list, so the lists must be
// kept even: see [Balancing].
type BCPQ[T any] struct {
	lists []list[T]
	// lowerBounds holds a lower bound on the priorities of each list, as the bits of a float64. A
	// new item belongs in the last list whose bound is at most its priority. The bounds ascend, and
	// are NaN for the unused lists at the end, so that no priority belongs there. One more bound,
	// after the last list's, is always NaN. A bound changes only while the lists on both sides of
	// it are locked.
	lowerBounds []atomic.Uint64
	automatic   bool
	targetLen   atomic.Int64 // the length that the last balancing aimed at
	closed      atomic.Bool
	_           cpu.CacheLinePad

	// nonEmpty has a bit for each list that has items, which changes only under that list's lock. A
	// deletion takes effect at the moment when it has locked a list and sees that no list nearer to
	// the end at which it deletes has items.
	nonEmpty    atomic.Uint64
	balanceLock lock // one balancing at a time; insertions and deletions never wait for it
}

type list[T any] struct {
	lock
	ring[T]
	_ cpu.CacheLinePad
}

// NewBCPQ returns an empty queue with one list for each of the given number of workers. It starts
// no goroutine, and any number of goroutines may use the queue.
func NewBCPQ[T any](workers int, balancing Balancing) (*BCPQ[T], error) {
	if err := checkWorkers(workers); err != nil {
		return nil, err
	}
	if balancing != Automatic && balancing != OnRequest {
		return nil, fmt.Errorf("the balancing is %d; use Automatic or OnRequest", balancing)
	}
	q := &BCPQ[T]{lists: make([]list[T], workers), lowerBounds: make([]atomic.Uint64, workers+1), automatic: balancing == Automatic && workers > 1}
	for i := range q.lowerBounds {
		q.setLowerBound(i, math.NaN())
	}
	q.setLowerBound(0, math.Inf(-1))
	return q, nil
}

func (q *BCPQ[T]) lowerBound(i int) float64 { return math.Float64frombits(q.lowerBounds[i].Load()) }
func (q *BCPQ[T]) setLowerBound(i int, bound float64) {
	q.lowerBounds[i].Store(math.Float64bits(bound))
}

// lockListFor locks the list in which a priority belongs, and returns its index.
func (q *BCPQ[T]) lockListFor(priority float64) int {
	for {
		i := 0
		for n := len(q.lists); n > 1; n -= n / 2 {
			if q.lowerBound(i+n/2) <= priority {
				i += n / 2
			}
		}
		// A balancing may have changed the bounds during the search, so check them under the lock.
		q.lists[i].Lock()
		if here, further := q.lowerBound(i) <= priority, q.lowerBound(i+1) <= priority; here && !further {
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
		q.nonEmpty.Or(1 << i)
	}
	l.Unlock()
	q.balanceIfNeeded(length)
	return nil
}

// DeleteMin removes and returns the first item.
func (q *BCPQ[T]) DeleteMin() (Item[T], error) { return q.deleteEnd(left) }

// DeleteMax removes and returns the last item: of those with the highest priority, the one that was
// inserted last. Its errors are those of DeleteMin.
func (q *BCPQ[T]) DeleteMax() (Item[T], error) { return q.deleteEnd(right) }

// outermost returns the index of the leftmost or rightmost list that has items, or -1 if none has.
func (q *BCPQ[T]) outermost(side int) int {
	nonEmpty := q.nonEmpty.Load()
	if side == left {
		nonEmpty &= -nonEmpty
	}
	return bits.Len64(nonEmpty) - 1
}

// deleteEnd removes and returns the item at the left or the right end of the queue.
func (q *BCPQ[T]) deleteEnd(side int) (item Item[T], err error) {
	for {
		i := q.outermost(side)
		if i < 0 {
			return item, emptyError(q.closed.Load())
		}
		l := &q.lists[i]
		l.Lock()
		if q.outermost(side) != i {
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
			q.nonEmpty.And(^(1 << i))
		}
		l.Unlock()
		q.balanceIfNeeded(length)
		return item, nil
	}
}

// lockedLen takes the list's lock, which the caller must not hold, to read its length.
func (l *list[T]) lockedLen() int {
	l.Lock()
	defer l.Unlock()
	return l.len
}

// Len returns the number of items. It counts one list after another, so it may miss an
// item that is being moved, or count it twice.
func (q *BCPQ[T]) Len() (n int) {
	for i := range q.lists {
		n += q.lists[i].lockedLen()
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
	q.nonEmpty.Store(0)
	for i := range q.lists {
		l := &q.lists[i]
		for l.len > 0 {
			items = append(items, l.popFront())
		}
		l.ring = ring[T]{}
	}
	return items
}
