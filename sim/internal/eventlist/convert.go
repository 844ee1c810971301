package eventlist

import "slices"

// TakeFrom moves all events of a Vector, which has had its service, into an empty Scalar.
// The two swap their trees.
func (s *Scalar) TakeFrom(v *Vector) {
	s.Reset(int(v.overflow.limit))
	s.tree, v.overflow.tree = v.overflow.tree, s.tree
	s.tree.capacity = s.tree.mask
	sorted := v.sorted[:v.countSorted()]
	for i, e := range slices.Backward(sorted) {
		if i >= arraySize {
			s.grow(addFirst(e))
		} else {
			s.sorted[s.count], s.count = e, s.count+1
		}
	}
	s.usesTree = s.tree.len > 0
}

// TakeFrom is the reverse of [Scalar.TakeFrom].
func (v *Vector) TakeFrom(s *Scalar) {
	v.Reset(int(s.limit))
	v.Clear()
	s.tree, v.overflow.tree = v.overflow.tree, s.tree
	for i := range s.count {
		v.sorted[i] = s.sorted[s.count-1-i]
	}
	v.takeFromTree(s.count)
	s.Reset(int(s.limit))
}
