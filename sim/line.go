package sim

import "fmt"

// A Line is a first-in, first-out waiting line. The zero Line is empty, and it
// grows as far as [Options.Limit]. It must not be copied once it is in use.
type Line[T any] struct {
	ring  ring[T]
	limit limit
}

// Len returns the number of values in the line.
func (l *Line[T]) Len() int { return l.ring.len() }

// Push adds a value at the back.
func (l *Line[T]) Push(x T) { l.ring.push(x, l.limit) }

// Pop removes the value at the front, and returns it. It panics if there is none.
func (l *Line[T]) Pop() T {
	checkNotEmpty(l.Len())
	l.ring.from++
	return *l.ring.at(l.ring.from - 1)
}

// At returns the value that has i others ahead of it. It panics if there is none.
func (l *Line[T]) At(i int) T {
	checkPlace(i, l.Len())
	return *l.ring.at(l.ring.from + i)
}

// Remove removes At(i) and returns it, in a time that grows with i.
func (l *Line[T]) Remove(i int) T {
	x, r := l.At(i), &l.ring
	for i += r.from; i != r.from; i-- {
		*r.at(i) = *r.at(i - 1)
	}
	r.from++
	return x
}

// Clear empties the line.
func (l *Line[T]) Clear() { l.ring.clear() }

func checkNotEmpty(length int) {
	if length == 0 {
		panic("sim: the line is empty; test its Len first")
	}
}

func checkPlace(i, length int) {
	if uint(i) >= uint(length) {
		panic(fmt.Sprintf("sim: a line of %d has no place %d; count from 0 to below its Len", length, i))
	}
}
