package sim

import (
	"math"

	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
)

// A PriorityLine is a waiting line in which a higher priority goes first, and
// equal priorities go in the order in which they came. The zero PriorityLine is
// empty, and it grows as far as [Options.Limit]. It must not be copied once it is
// in use.
type PriorityLine[T any] struct {
	heap   storage.Ring[prioritized[T]] // a binary heap in Items[:To]
	pushed int64                        // how many values have ever been pushed
	limit  storage.Limit
}

type prioritized[T any] struct {
	place
	value T
}

// A place is what orders the entries of a PriorityLine.
type place struct {
	priority float64
	number   int64 // the sequence number, which breaks ties
}

func (p place) goesBefore(other place) bool {
	return p.priority > other.priority || p.priority == other.priority && p.number < other.number
}

func checkPriority(priority float64) {
	if math.IsNaN(priority) {
		panic("sim: the priority is NaN; use a number")
	}
}

// Len returns the number of values in the line.
func (l *PriorityLine[T]) Len() int { return l.heap.To }

// Push adds a value. It panics if the priority is NaN.
func (l *PriorityLine[T]) Push(priority float64, x T) {
	checkPriority(priority)
	entry := prioritized[T]{place{priority, l.pushed}, x}
	l.pushed++
	l.heap.Push(entry, l.limit)
	l.siftUp(l.Len()-1, entry)
}

// Pop removes the value at the front, and returns it. It panics if there is none.
func (l *PriorityLine[T]) Pop() T {
	checkNotEmpty(l.Len())
	return l.Remove(0)
}

// At returns value number i, or panics if there is none. At(0) is the front. The
// rest are not in the line's order, but in one that is the same in every run.
func (l *PriorityLine[T]) At(i int) T {
	checkIndex(i, l.Len())
	return l.heap.Items[i].value
}

// Remove removes At(i) and returns it.
func (l *PriorityLine[T]) Remove(i int) T {
	x, items := l.At(i), l.heap.Items
	l.heap.To--
	// Index i is now a hole, a place without an entry. Move it down to a leaf, and then sift the last entry up from there.
	for child := 2*i + 1; child < l.Len(); i, child = child, 2*child+1 {
		if child+1 < l.Len() && items[child+1].goesBefore(items[child].place) {
			child++
		}
		items[i] = items[child]
	}
	if i < l.Len() {
		l.siftUp(i, items[l.Len()])
	}
	return x
}

// Clear empties the line.
func (l *PriorityLine[T]) Clear() { l.heap.Clear() }

// siftUp puts an entry at index i, whose old entry is no longer needed, and moves it up to where it belongs.
func (l *PriorityLine[T]) siftUp(i int, entry prioritized[T]) {
	items := l.heap.Items
	for ; i > 0 && entry.goesBefore(items[(i-1)>>1].place); i = (i - 1) >> 1 {
		items[i] = items[(i-1)>>1]
	}
	items[i] = entry
}
