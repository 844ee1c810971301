package shared

import (
	"cmp"
	"math"
	"sync"
)

// A DPQ is a [Queue] that is Mans's distributed priority queue: a 5-ary heap of goroutines, the
// workers, each of which owns a splay tree, and which share nothing but messages. Every call goes
// to the root, and takes effect as it joins the root's inbox. Insert does not wait for a reply.
//
// The goroutines run until Close is called.
type DPQ[T any] struct {
	closeMu   sync.RWMutex // senders hold it for reading, and Close for writing while it closes the inbox
	closed    bool
	inbox     chan request[T]
	replies   sync.Pool // of chan reply[T]
	workers   sync.WaitGroup
	remaining []Item[T] // written by the root as it ends
}

// A request is a call on its way to the root. It is an Insert of item if reply is nil. Otherwise it
// is a DeleteMin if deletion is set, and a Len if not.
type request[T any] struct {
	item     Item[T]
	reply    chan<- reply[T]
	deletion bool
}

type reply[T any] struct {
	item Item[T] // the first item; meaningless if size is 0
	size int     // the number of items before the request
}

// inboxSize is the capacity of a worker's channel, and so how far a sender can run ahead of the
// worker.
const inboxSize = 64

// NewDPQ returns an empty queue, and starts the given number of goroutines for it.
func NewDPQ[T any](workers int) (*DPQ[T], error) {
	if err := checkWorkers(workers); err != nil {
		return nil, err
	}
	q := &DPQ[T]{inbox: make(chan request[T], inboxSize)}
	root := newWorker[T](0, workers, &q.workers)
	q.workers.Go(func() { q.remaining = root.serveCallers(q.inbox, roundRobin(workers)) })
	return q, nil
}

// serveCallers is the root's loop. It serves requests until the inbox is closed, and returns the
// items that remain, in order.
//
// turns lists the ids of all workers. They gain items in that order, cyclically, and lose them in
// the opposite order, so their sizes differ by at most one.
func (w *worker[T]) serveCallers(inbox <-chan request[T], turns []int) (remaining []Item[T]) {
	defer w.stopChildren()
	size, lastSeq := 0, uint64(0)
	deleteMin := func() {
		size--
		w.shrink(turns[size%len(turns)])
	}
	for r := range inbox {
		if r.reply == nil {
			lastSeq++
			w.grow(turns[size%len(turns)], entry[T]{r.item.Value, key{r.item.Priority, lastSeq}})
			size++
			continue
		}
		r.reply <- reply[T]{w.tree.first().item(), size}
		if r.deletion && size > 0 {
			deleteMin()
		}
	}
	remaining = makeItems[T](size)
	for i := range remaining {
		remaining[i] = w.tree.first().item()
		deleteMin()
	}
	return remaining
}

func (q *DPQ[T]) send(r request[T]) error {
	yieldInTests()
	q.closeMu.RLock()
	defer q.closeMu.RUnlock()
	if q.closed {
		return ErrClosed
	}
	if q.inbox == nil {
		panic("shared: the zero DPQ has no workers; use NewDPQ")
	}
	q.inbox <- r
	return nil
}

// query sends a DeleteMin, or a Len if deletion is false, and waits for the reply.
func (q *DPQ[T]) query(deletion bool) (reply[T], error) {
	replies, ok := q.replies.Get().(chan reply[T])
	if !ok {
		replies = make(chan reply[T], 1)
	}
	defer q.replies.Put(replies)
	if err := q.send(request[T]{reply: replies, deletion: deletion}); err != nil {
		return reply[T]{}, err
	}
	return <-replies, nil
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
	a, err := q.query(true)
	if a.size == 0 {
		return Item[T]{}, cmp.Or(err, ErrEmpty)
	}
	return a.item, nil
}

// Len returns the number of items.
func (q *DPQ[T]) Len() int {
	a, _ := q.query(false) // a closed queue has none
	return a.size
}

// Close removes and returns all items, in order, and waits for the goroutines to end.
func (q *DPQ[T]) Close() (items []Item[T]) {
	q.closeMu.Lock()
	defer q.closeMu.Unlock()
	if !q.closed {
		q.closed = true
		close(q.inbox)
		q.workers.Wait()
		items, q.remaining = q.remaining, nil
	}
	return items
}
