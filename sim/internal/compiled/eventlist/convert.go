package eventlist

import (
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// This compiles only if all three sizes are equal, so that the sorted events of either list fit in the other.
var _, _ [event.SortedSize]struct{} = [shortSize]struct{}{}, [layout.SortedEvents]struct{}{}

// TakeFrom moves all events of v into s, which must be empty. [Vector.Maintain] must have applied v's deferred
// ops. The two lists swap their trees, so no event in a tree is copied. s takes over v's limit. v's sorted
// array and bound are left stale.
func (s *Scalar) TakeFrom(v *Vector) {
	s.Reset(int(v.overflow.limit))
	s.tree, v.overflow.tree = v.overflow.tree, s.tree
	s.tree.capacity = s.tree.mask // a Scalar checks the limit itself, so it may use every slot
	for _, e := range v.sorted[:v.countSorted()] {
		s.short.add(e)
	}
	s.usesTree = s.tree.len > 0
}

// TakeFrom moves all events of s into v, in place of any that v had, and leaves s empty. It is the
// reverse of [Scalar.TakeFrom].
func (v *Vector) TakeFrom(s *Scalar) {
	v.Reset(int(s.limit))
	v.BeginStart() // only to empty the sorted array and the staged events
	s.tree, v.overflow.tree = v.overflow.tree, s.tree
	for i := range s.short.count {
		v.sorted[i] = s.short.at(i)
	}
	v.refillFromTree(s.short.count)
	s.Reset(int(s.limit))
}
