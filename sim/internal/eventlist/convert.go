package eventlist

import (
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// The sorted events of either list fit in the other, or this does not compile.
var _, _ [event.SortedSize]struct{} = [shortSize]struct{}{}, [layout.SortedEvents]struct{}{}

// TakeFrom moves all events of a Vector, which has had its service, into an empty Scalar.
// The two swap their trees.
func (s *Scalar) TakeFrom(v *Vector) {
	s.Reset(int(v.overflow.limit))
	s.tree, v.overflow.tree = v.overflow.tree, s.tree
	s.tree.capacity = s.tree.mask
	for _, e := range v.sorted[:v.countSorted()] {
		s.short.add(e)
	}
	s.usesTree = s.tree.len > 0
}

// TakeFrom is the reverse of [Scalar.TakeFrom].
func (v *Vector) TakeFrom(s *Scalar) {
	v.Reset(int(s.limit))
	v.Clear()
	s.tree, v.overflow.tree = v.overflow.tree, s.tree
	for i := range s.short.count {
		v.sorted[i] = s.short.at(i)
	}
	v.takeFromTree(s.short.count)
	s.Reset(int(s.limit))
}
