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
	if intrinsic.Seldom(r.Len() == len(r.Items)) {
		if maxLen := limit.MaxLen(); r.Len() >= maxLen {
			if limit == 0 {
				panic(fmt.Sprintf("sim: a line that the model has made is past %d; keep it in a field that is there before the run, where Options.Limit reaches it", maxLen))
			}
			panic(fmt.Sprintf("sim: a line is past its limit of %d; see whether it grows without bound, or raise Options.Limit", maxLen))
		}
		r.Double()
	}
	*r.At(r.To) = x
	r.To++
}

// Double doubles the number of Items, or gives a ring without any its first MinRingSize. Every value keeps its
// index. It panics if the machine lacks the memory.
func (r *Ring[T]) Double() {
	half := len(r.Items)
	intrinsic.Grow(&r.Items, max(2*half, MinRingSize))
	for i := r.From; i != r.To; i++ {
		if i&half != 0 { // the value belongs in the new half; swapping leaves a zero in its old item
			*r.At(i), r.Items[i&(half-1)] = r.Items[i&(half-1)], *r.At(i)
		}
	}
}
