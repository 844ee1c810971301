package shared

import (
	"cmp"
	"math"
	"sync"
)

// A DPQ is a [Queue] that is Mans's distributed priority queue: a 5-ary heap of goroutines,
// each of which owns a splay tree, and which share nothing but messages. Every call goes to the
// root, and takes effect as it joins the root's inbox. Insert does not wait for an answer.
//
// The goroutines run until Close is called.
type DPQ[T any] struct {
	gate    sync.RWMutex // callers share it, and Close takes it to shut the inbox
	closed  bool
	inbox   chan request[T]
	answers sync.Pool // of chan answer[T]
	workers sync.WaitGroup
	remains []Item[T] // written by the root as it ends
}

// A request is an insertion if it wants no answer.
type request[T any] struct {
	item     Item[T]
	answer   chan<- answer[T]
	deletion bool
}

type answer[T any] struct {
	item Item[T]
	size int // before the request
}

// inboxSize is how far a sender can run ahead of a worker.
const inboxSize = 64

// NewDPQ returns an empty queue that is spread over so many goroutines of its own.
func NewDPQ[T any](workers int) (*DPQ[T], error) {
	if err := checkWorkers(workers); err != nil {
		return nil, err
	}
	q := &DPQ[T]{inbox: make(chan request[T], inboxSize)}
	root := newWorker[T](0, workers, &q.workers)
	q.workers.Go(func() { q.remains = root.lead(q.inbox, roundRobin(workers)) })
	return q, nil
}

// lead answers requests until the inbox is shut, and returns the items that are left.
// The workers take turns to gain an item, and lose one in the opposite order.
func (w *worker[T]) lead(inbox <-chan request[T], turns []int) (remains []Item[T]) {
	defer w.dismiss()
	size, tickets := 0, uint64(0)
	deleteMin := func() {
		size--
		w.shrink(turns[size%len(turns)])
	}
	for r := range inbox {
		if r.answer == nil {
			tickets++
			w.grow(turns[size%len(turns)], entry[T]{r.item.Value, key{r.item.Priority, tickets}})
			size++
			continue
		}
		r.answer <- answer[T]{w.tree.first().item(), size}
		if r.deletion && size > 0 {
			deleteMin()
		}
	}
	remains = makeItems[T](size)
	for i := range remains {
		remains[i] = w.tree.first().item()
		deleteMin()
	}
	return remains
}

func (q *DPQ[T]) send(r request[T]) error {
	yieldInTests()
	q.gate.RLock()
	defer q.gate.RUnlock()
	if q.closed {
		return ErrClosed
	}
	if q.inbox == nil {
		panic("shared: the zero DPQ has no workers; use NewDPQ")
	}
	q.inbox <- r
	return nil
}

func (q *DPQ[T]) ask(deletion bool) (answer[T], error) {
	answers, ok := q.answers.Get().(chan answer[T])
	if !ok {
		answers = make(chan answer[T], 1)
	}
	defer q.answers.Put(answers)
	if err := q.send(request[T]{answer: answers, deletion: deletion}); err != nil {
		return answer[T]{}, err
	}
	return <-answers, nil
}

// Insert adds an item.
func (q *DPQ[T]) Insert(priority float64, value T) error {
	if math.IsNaN(priority) {
		return ErrNaN
	}
	return q.send(request[T]{item: Item[T]{priority, value}})
}

// DeleteMin removes and returns the first item.
func (q *DPQ[T]) DeleteMin() (Item[T], error) {
	a, err := q.ask(true)
	if a.size == 0 {
		return Item[T]{}, cmp.Or(err, ErrEmpty)
	}
	return a.item, nil
}

// Len returns the number of items.
func (q *DPQ[T]) Len() int {
	a, _ := q.ask(false) // a closed queue has none
	return a.size
}

// Close removes and returns all items, in order, and waits for the goroutines to end.
func (q *DPQ[T]) Close() (items []Item[T]) {
	q.gate.Lock()
	defer q.gate.Unlock()
	if !q.closed {
		q.closed = true
		close(q.inbox)
		q.workers.Wait()
		items, q.remains = q.remains, nil
	}
	return items
}
