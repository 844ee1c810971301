package shared

import "sync"

const degree = 5

// A worker is one node of a DPQ's heap. Its items all come before those of its children,
// which are the workers from degree*id + 1 on, and it has at least as many as each of them.
type worker[T any] struct {
	id       int
	tree     splayTree[T]
	children []link[T]
}

// A link is what a worker has of a child: two channels, and a copy of the child's first
// entry. To take that entry, the worker tells the child to drop it, and need not wait.
type link[T any] struct {
	orders  chan<- order[T]
	reports <-chan entry[T]
	first   entry[T]
	stale   bool // a report of the next first entry is due
}

type order[T any] struct {
	verb   verb
	target int // the worker that gains or loses an item
	entry  entry[T]
}

type verb uint8

const (
	grow     verb = iota // take the entry
	shrink               // drop the first entry, and report
	exchange             // drop the first entry, take this one, and report
)

// roundRobin returns the order in which the workers gain items: level by level, so that
// none has more than its parent, and in turn from each branch, so that their work overlaps.
func roundRobin(workers int) (turns []int) {
	for level := []int{0}; len(level) > 0; {
		turns = append(turns, level...)
		var next []int
		for nth := 1; nth <= degree; nth++ {
			for _, parent := range level {
				if child := degree*parent + nth; child < workers {
					next = append(next, child)
				}
			}
		}
		level = next
	}
	return turns
}

// newWorker starts the goroutines of all the worker's descendants.
func newWorker[T any](id, workers int, group *sync.WaitGroup) *worker[T] {
	w := &worker[T]{id: id}
	for next := degree*id + 1; next < workers && len(w.children) < degree; next++ {
		child := newWorker[T](next, workers, group)
		// One report at most is due, so a child never waits for its parent to read.
		orders, reports := make(chan order[T], inboxSize), make(chan entry[T], 1)
		w.children = append(w.children, link[T]{orders: orders, reports: reports, first: child.tree.first()})
		group.Go(func() { child.follow(orders, reports) })
	}
	return w
}

func (w *worker[T]) follow(orders <-chan order[T], reports chan<- entry[T]) {
	defer w.dismiss()
	for o := range orders {
		switch o.verb {
		case grow:
			w.grow(o.target, o.entry)
			continue
		case shrink:
			w.shrink(o.target)
		case exchange:
			w.tree.deleteEnd(left)
			w.adopt(o.entry, w.earliestChild())
		}
		reports <- w.tree.first()
	}
}

func (w *worker[T]) dismiss() {
	for _, child := range w.children {
		close(child.orders)
	}
}

// grow adds an entry. Each worker on the way to the target passes on its last one.
func (w *worker[T]) grow(target int, e entry[T]) {
	if target == w.id {
		w.adopt(e, w.earliestChild())
		return
	}
	w.tree.insert(e)
	e, child := w.tree.deleteEnd(right), w.toward(target)
	if e.before(child.await().key) {
		child.first = e
	}
	child.orders <- order[T]{grow, target, e}
}

// shrink drops the first entry. Each worker on the way to the target gets the first one of the next.
func (w *worker[T]) shrink(target int) {
	w.tree.deleteEnd(left)
	if target != w.id {
		earliest, child := w.earliestChild(), w.toward(target)
		w.adopt(child.take(order[T]{verb: shrink, target: target}), earliest)
	}
}

// adopt adds an entry to the tree, or gives it to the earliest child for an earlier one.
func (w *worker[T]) adopt(e entry[T], earliest *link[T]) {
	if earliest != nil && earliest.first.before(e.key) {
		e = earliest.take(order[T]{verb: exchange, entry: e})
	}
	w.tree.insert(e)
}

// earliestChild returns the child with the earliest entry, or nil in a leaf.
func (w *worker[T]) earliestChild() (earliest *link[T]) {
	for i := range w.children {
		child := &w.children[i]
		if first := child.await(); earliest == nil || first.before(earliest.first.key) {
			earliest = child
		}
	}
	return earliest
}

// toward returns the child on the way to a descendant.
func (w *worker[T]) toward(target int) *link[T] {
	for (target-1)/degree != w.id {
		target = (target - 1) / degree
	}
	return &w.children[(target-1)%degree]
}

// await returns the child's first entry, once all orders so far are allowed for.
func (l *link[T]) await() entry[T] {
	if l.stale {
		l.first, l.stale = <-l.reports, false
	}
	return l.first
}

// take returns the child's first entry, and sends an order that drops it.
func (l *link[T]) take(o order[T]) entry[T] {
	first := l.await()
	l.orders <- o
	l.first, l.stale = entry[T]{key: first.key}, true // the value is not kept from the collector
	return first
}
