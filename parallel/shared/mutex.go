package shared

import (
	"math"
	"sync"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A Mutex is a [Queue] that is a binary heap behind one lock. Its calls take turns.
type Mutex[T any] struct {
	mu     sync.Mutex
	heap   scalarheap.Stable[T]
	closed bool
}

// NewMutex returns an empty queue.
func NewMutex[T any]() *Mutex[T] { return new(Mutex[T]) }

// Insert adds an item.
func (q *Mutex[T]) Insert(priority float64, value T) error {
	if math.IsNaN(priority) {
		return ErrNaN
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return ErrClosed
	}
	q.heap.Insert(priority, value)
	return nil
}

// DeleteMin removes and returns the first item.
func (q *Mutex[T]) DeleteMin() (item Item[T], err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.heap.Len() == 0 {
		return item, emptyError(q.closed)
	}
	item.Priority, item.Value = q.heap.DeleteMin()
	return item, nil
}

// Len returns the number of items.
func (q *Mutex[T]) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.heap.Len()
}

// Close removes and returns all items, in order.
func (q *Mutex[T]) Close() []Item[T] {
	q.mu.Lock()
	defer q.mu.Unlock()
	items := makeItems[T](q.heap.Len())
	for i := range items {
		items[i].Priority, items[i].Value = q.heap.DeleteMin()
	}
	q.heap, q.closed = scalarheap.Stable[T]{}, true
	return items
}
