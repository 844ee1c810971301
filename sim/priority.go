package sim

import "math"

// A PriorityLine is a waiting line in which a higher priority goes first, and
// equal priorities go in the order in which they came. The zero PriorityLine is
// empty, and it grows as far as [Options.Limit]. It must not be copied once it is
// in use.
type PriorityLine[T any] struct {
	heap   ring[prioritized[T]] // binary, from index 0
	pushed int64
	limit  limit
}

type prioritized[T any] struct {
	place
	value T
}

type place struct {
	priority float64
	number   int64
}

func (p place) ahead(of place) bool {
	return p.priority > of.priority || p.priority == of.priority && p.number < of.number
}

func checkPriority(priority float64) {
	if math.IsNaN(priority) {
		panic("sim: the priority is NaN; use a number")
	}
}

// Len returns the number of values in the line.
func (l *PriorityLine[T]) Len() int { return l.heap.to }

// Push adds a value. It panics if the priority is NaN.
func (l *PriorityLine[T]) Push(priority float64, x T) {
	checkPriority(priority)
	entry := prioritized[T]{place{priority, l.pushed}, x}
	l.pushed++
	l.heap.push(entry, l.limit)
	l.rise(l.Len()-1, entry)
}

// Pop removes the value at the front, and returns it. It panics if there is none.
func (l *PriorityLine[T]) Pop() T {
	checkNotEmpty(l.Len())
	return l.Remove(0)
}

// At returns value number i, or panics if there is none. At(0) is the front. The
// rest are not in the line's order, but in one that is the same in every run.
func (l *PriorityLine[T]) At(i int) T {
	checkPlace(i, l.Len())
	return l.heap.items[i].value
}

// Remove removes At(i) and returns it.
func (l *PriorityLine[T]) Remove(i int) T {
	x, items := l.At(i), l.heap.items
	l.heap.to--
	// The hole sinks to a leaf, from which the last entry rises.
	for child := 2*i + 1; child < l.Len(); i, child = child, 2*child+1 {
		if child+1 < l.Len() && items[child+1].ahead(items[child].place) {
			child++
		}
		items[i] = items[child]
	}
	if i < l.Len() {
		l.rise(i, items[l.Len()])
	}
	return x
}

// Clear empties the line.
func (l *PriorityLine[T]) Clear() { l.heap.clear() }

// rise puts an entry into the hole at i, or above it.
func (l *PriorityLine[T]) rise(i int, entry prioritized[T]) {
	items := l.heap.items
	for ; i > 0 && entry.ahead(items[(i-1)>>1].place); i = (i - 1) >> 1 {
		items[i] = items[(i-1)>>1]
	}
	items[i] = entry
}
