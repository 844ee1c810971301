package storage

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// A Ring is a growable ring buffer. It holds the values with the indexes From to To-1.
// The indexes do not wrap around: [Ring.At] takes them modulo the number of Items.
type Ring[T any] struct {
	// Items has a length of 0 or a power of two. An unused item is zero, or holds an old value.
	// This must be the first field, as the runner uses a Ring's address as the slice's address.
	Items    []T
	From, To int
}

// MinRingSize is the number of Items with which a Ring starts.
const MinRingSize = 16

// Len returns the number of values in the ring.
func (r *Ring[T]) Len() int { return r.To - r.From }

// At returns the item for index i.
func (r *Ring[T]) At(i int) *T { return &r.Items[i&(len(r.Items)-1)] }

// Clear empties the ring, and keeps its Items.
func (r *Ring[T]) Clear() { r.From, r.To = 0, 0 }

// Push adds x at the back. It panics if the ring is full and has reached the limit, which is tested only then.
func (r *Ring[T]) Push(x T, limit Limit) {
	r.makeRoom(limit)
	*r.At(r.To) = x
	r.To++
}

// PushFront is like Push, but adds x at the front. From may become negative.
func (r *Ring[T]) PushFront(x T, limit Limit) {
	r.makeRoom(limit)
	r.From--
	*r.At(r.From) = x
}

func (r *Ring[T]) makeRoom(limit Limit) {
	if intrinsic.Seldom(r.Len() == len(r.Items)) {
		if maxLen := limit.MaxLen(); r.Len() >= maxLen {
			if limit == 0 {
				panic(fmt.Sprintf("sim: a line that the model has made is past %d; keep it in a field that is there before the run, where Options.Limit reaches it", maxLen))
			}
			panic(fmt.Sprintf("sim: a line is past its limit of %d; see whether it grows without bound, or raise Options.Limit", maxLen))
		}
		r.Grow(max(2*len(r.Items), MinRingSize))
	}
}

// Grow gives the ring a greater number of Items, which must be a power of two. Every value keeps its index, and
// the unused items are zero. It panics if the machine lacks the memory.
func (r *Ring[T]) Grow(length int) { intrinsic.GrowRing(&r.Items, length, r.From, r.To) }
