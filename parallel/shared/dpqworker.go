package shared

import "sync"

// degree is the maximum number of children of a worker.
const degree = 5

// A worker is one node of a DPQ's heap. Its children are the workers from degree*id + 1 on. All its
// items come before those of its children, and it has at least as many items as each child.
type worker[T any] struct {
	id       int
	tree     splayTree[T]
	children []childLink[T]
}

// A childLink is a worker's connection to one child: a channel in each direction, and a copy of the
// child's first entry. To take that entry, the worker uses the copy and tells the child to drop the
// original, so it need not wait.
type childLink[T any] struct {
	ops     chan<- operation[T]
	reports <-chan entry[T]
	first   entry[T]
	stale   bool // first is out of date, and the child will report the new one
}

// An operation is a message from a worker to a child.
type operation[T any] struct {
	kind   opKind
	target int      // for opGrow and opShrink, the worker that gains or loses an item
	entry  entry[T] // for opGrow and opExchange, the entry to add
}

type opKind uint8

const (
	opGrow     opKind = iota // add the entry
	opShrink                 // drop the first entry, and report the new first
	opExchange               // drop the first entry, add this one, and report the new first
)

// roundRobin returns the order in which the workers gain items. It goes level by level, so that no
// worker has more items than its parent. Within a level it alternates between the parents, so that
// consecutive operations run in different subtrees and overlap.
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

// newWorker returns worker number id out of workers. It makes all its descendants too, and starts
// their goroutines in group.
func newWorker[T any](id, workers int, group *sync.WaitGroup) *worker[T] {
	w := &worker[T]{id: id}
	for next := degree*id + 1; next < workers && len(w.children) < degree; next++ {
		child := newWorker[T](next, workers, group)
		// At most one report is outstanding, so a child never waits for its parent to read.
		ops, reports := make(chan operation[T], inboxSize), make(chan entry[T], 1)
		w.children = append(w.children, childLink[T]{ops: ops, reports: reports, first: child.tree.first()})
		group.Go(func() { child.serveParent(ops, reports) })
	}
	return w
}

// serveParent is the loop of every worker but the root. It applies operations until ops is closed.
func (w *worker[T]) serveParent(ops <-chan operation[T], reports chan<- entry[T]) {
	defer w.stopChildren()
	for o := range ops {
		switch o.kind {
		case opGrow:
			w.grow(o.target, o.entry)
			continue // no report: the parent has updated its copy of the first entry itself
		case opShrink:
			w.shrink(o.target)
		case opExchange:
			w.tree.deleteEnd(left)
			w.insertOrExchange(o.entry, w.earliestChild())
		}
		reports <- w.tree.first()
	}
}

func (w *worker[T]) stopChildren() {
	for _, child := range w.children {
		close(child.ops)
	}
}

// grow adds e to w's subtree, so that worker target has one item more and every other worker as
// many as before. Each worker on the path to the target keeps the new entry in its tree, and passes
// its last entry down.
func (w *worker[T]) grow(target int, e entry[T]) {
	if target == w.id {
		w.insertOrExchange(e, w.earliestChild())
		return
	}
	w.tree.insert(e)
	e, child := w.tree.deleteEnd(right), w.childToward(target)
	if e.before(child.awaitFirst().key) {
		child.first = e
	}
	child.ops <- operation[T]{opGrow, target, e}
}

// shrink drops w's first entry, so that worker target has one item less and every other worker as
// many as before. Each worker on the path to the target takes the first entry of the next one on
// the path.
func (w *worker[T]) shrink(target int) {
	w.tree.deleteEnd(left)
	if target != w.id {
		earliest, child := w.earliestChild(), w.childToward(target)
		w.insertOrExchange(child.takeFirst(operation[T]{kind: opShrink, target: target}), earliest)
	}
}

// insertOrExchange adds one entry to w's tree. earliest is the child with the earliest entry, or
// nil in a leaf. If that entry comes before e, w takes it and gives the child e in exchange.
// Otherwise w keeps e.
func (w *worker[T]) insertOrExchange(e entry[T], earliest *childLink[T]) {
	if earliest != nil && earliest.first.before(e.key) {
		e = earliest.takeFirst(operation[T]{kind: opExchange, entry: e})
	}
	w.tree.insert(e)
}

// earliestChild returns the child with the earliest entry, or nil in a leaf. It waits for the
// outstanding reports of all children.
func (w *worker[T]) earliestChild() (earliest *childLink[T]) {
	for i := range w.children {
		child := &w.children[i]
		if first := child.awaitFirst(); earliest == nil || first.before(earliest.first.key) {
			earliest = child
		}
	}
	return earliest
}

// childToward returns the child on the path to the descendant target.
func (w *worker[T]) childToward(target int) *childLink[T] {
	for (target-1)/degree != w.id {
		target = (target - 1) / degree
	}
	return &w.children[(target-1)%degree]
}

// awaitFirst returns the child's first entry after all operations sent so far. It waits for the
// child's report if one is outstanding.
func (l *childLink[T]) awaitFirst() entry[T] {
	if l.stale {
		l.first, l.stale = <-l.reports, false
	}
	return l.first
}

// takeFirst returns the child's first entry, and sends the child o, which must drop that entry.
func (l *childLink[T]) takeFirst(o operation[T]) entry[T] {
	first := l.awaitFirst()
	l.ops <- o
	l.first, l.stale = entry[T]{key: first.key}, true // drop the value, so that it can be garbage collected
	return first
}
