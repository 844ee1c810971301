package parallel

import (
	"math/bits"
	"slices"
)

// An idSet is sorted, without repeats.
type idSet []int32

// has is called twice for each message, so its search takes no branch that could be mispredicted.
func (s idSet) has(id ID) bool {
	if len(s) == 0 {
		return false
	}
	low := 0
	for n := len(s); n > 1; n -= n / 2 {
		low += n / 2 &^ ((int(id) - int(s[low+n/2])) >> (bits.UintSize - 1))
	}
	return ID(s[low]) == id
}

// add returns the place of id, and whether it is new.
func (s *idSet) add(id ID) (int, bool) {
	i, found := slices.BinarySearch(*s, int32(id))
	if !found {
		*s = slices.Insert(*s, i, int32(id))
	}
	return i, !found
}

// remove returns the place that id had, and whether it had one.
func (s *idSet) remove(id ID) (int, bool) {
	i, found := slices.BinarySearch(*s, int32(id))
	if found {
		*s = slices.Delete(*s, i, i+1)
	}
	return i, found
}

// tidy makes a set of any list.
func (s *idSet) tidy() {
	slices.Sort(*s)
	*s = slices.Compact(*s)
}
