package cfg

import (
	"iter"
	"math/bits"
)

// A Set is a bit set of small non-negative numbers, with a fixed capacity.
type Set[T ~int32] []uint64

// NewSet returns an empty set with capacity for the numbers below n.
func NewSet[T ~int32](n int) Set[T] { return make(Set[T], (n+63)/64) }

// Has reports whether x is in the set. x may exceed the capacity.
func (s Set[T]) Has(x T) bool { return int(x>>6) < len(s) && s[x>>6]>>(x&63)&1 != 0 }

// Add puts x into the set.
func (s Set[T]) Add(x T) { s[x>>6] |= 1 << (x & 63) }

// Remove takes x out of the set.
func (s Set[T]) Remove(x T) { s[x>>6] &^= 1 << (x & 63) }

// AddAll adds the members of t, whose capacity must not exceed that of s. It reports whether s
// grew.
func (s Set[T]) AddAll(t Set[T]) (grew bool) {
	var added uint64
	for i, word := range t {
		added |= word &^ s[i]
		s[i] |= word
	}
	return added != 0
}

// Intersect removes the members that are not in t. The capacity of t must be at least that of s.
func (s Set[T]) Intersect(t Set[T]) {
	for i := range s {
		s[i] &= t[i]
	}
}

// Overlaps reports whether s and t share a member. The capacity of t must be at least that of s.
func (s Set[T]) Overlaps(t Set[T]) bool {
	for i, word := range s {
		if word&t[i] != 0 {
			return true
		}
	}
	return false
}

// All yields the members in rising order.
func (s Set[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(T(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
