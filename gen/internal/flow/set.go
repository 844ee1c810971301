package flow

import (
	"iter"
	"math/bits"
)

// A Set is a set of small numbers, a bit each.
type Set[T ~int32] []uint64

// NewSet returns an empty set with room for the numbers below n.
func NewSet[T ~int32](n int) Set[T] { return make(Set[T], (n+63)/64) }

// Has reports whether x is in the set. It may lie beyond the set's room.
func (s Set[T]) Has(x T) bool { return int(x>>6) < len(s) && s[x>>6]>>(x&63)&1 != 0 }

// Add puts x into the set.
func (s Set[T]) Add(x T) { s[x>>6] |= 1 << (x & 63) }

// Remove takes x out of the set.
func (s Set[T]) Remove(x T) { s[x>>6] &^= 1 << (x & 63) }

// AddAll adds the members of t, which may have less room, and reports whether any was new.
func (s Set[T]) AddAll(t Set[T]) (grew bool) {
	var added uint64
	for i, word := range t {
		added |= word &^ s[i]
		s[i] |= word
	}
	return added != 0
}

// KeepOnly removes the members that t lacks. t must have as much room.
func (s Set[T]) KeepOnly(t Set[T]) {
	for i := range s {
		s[i] &= t[i]
	}
}

// Meets reports whether the set shares a member with t, which must have as much room.
func (s Set[T]) Meets(t Set[T]) bool {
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
