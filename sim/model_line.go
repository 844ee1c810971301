package sim

import (
	"fmt"

	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
)

// A Line is a first-in, first-out waiting line. The zero Line is empty, and it
// grows as far as [Options.Limit]. It must not be copied once it is in use.
type Line[T any] struct {
	ring  storage.Ring[T]
	limit storage.Limit
}

// Len returns the number of values in the line.
func (l *Line[T]) Len() int { return l.ring.Len() }

// Push adds a value at the back.
func (l *Line[T]) Push(x T) { l.ring.Push(x, l.limit) }

// Pop removes the value at the front, and returns it. It panics if there is none.
func (l *Line[T]) Pop() T {
	checkNotEmpty(l.Len())
	l.ring.From++
	return *l.ring.At(l.ring.From - 1)
}

// PushFront adds a value at the front, so that the next Pop returns it.
func (l *Line[T]) PushFront(x T) { l.ring.PushFront(x, l.limit) }

// PopBack removes the value at the back, and returns it. It panics if there is none.
func (l *Line[T]) PopBack() T {
	checkNotEmpty(l.Len())
	l.ring.To--
	return *l.ring.At(l.ring.To)
}

// At returns the value at position i, where 0 is the front. It panics if there is none.
func (l *Line[T]) At(i int) T {
	checkIndex(i, l.Len())
	return *l.ring.At(l.ring.From + i)
}

// Set replaces the value at position i. It panics if there is none.
func (l *Line[T]) Set(i int, x T) {
	checkIndex(i, l.Len())
	*l.ring.At(l.ring.From + i) = x
}

// Remove removes At(i) and returns it. It moves the i values ahead of it, so its cost is O(i).
func (l *Line[T]) Remove(i int) T {
	x, r := l.At(i), &l.ring
	for i += r.From; i != r.From; i-- {
		*r.At(i) = *r.At(i - 1)
	}
	r.From++
	return x
}

// Clear empties the line.
func (l *Line[T]) Clear() { l.ring.Clear() }

func checkNotEmpty(length int) {
	if length == 0 {
		panic("sim: the line is empty; test its Len first")
	}
}

func checkIndex(i, length int) {
	if uint(i) >= uint(length) {
		panic(fmt.Sprintf("sim: a line of %d has no place %d; count from 0 to below its Len", length, i))
	}
}
