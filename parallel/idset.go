package parallel

import (
	"math/bits"
	"slices"
)

// An idSet is a set of process IDs, as a sorted slice without duplicates.
type idSet []int32

// has reports whether id is in the set. It is called twice for each message, so its binary search
// has no branch that could be mispredicted.
func (s idSet) has(id ID) bool {
	if len(s) == 0 {
		return false
	}
	low := 0
	for n := len(s); n > 1; n -= n / 2 {
		// Add n/2 unless id is below s[low+n/2]. In that case the shift gives a mask of all ones.
		low += n / 2 &^ ((int(id) - int(s[low+n/2])) >> (bits.UintSize - 1))
	}
	return ID(s[low]) == id
}

// add inserts id. It returns the index of id, and whether id is new.
func (s *idSet) add(id ID) (int, bool) {
	i, found := slices.BinarySearch(*s, int32(id))
	if !found {
		*s = slices.Insert(*s, i, int32(id))
	}
	return i, !found
}

// remove deletes id. It returns the index that id had, and whether id was in the set.
func (s *idSet) remove(id ID) (int, bool) {
	i, found := slices.BinarySearch(*s, int32(id))
	if found {
		*s = slices.Delete(*s, i, i+1)
	}
	return i, found
}

// normalize sorts s and removes duplicates, which makes any slice a valid set.
func (s *idSet) normalize() {
	slices.Sort(*s)
	*s = slices.Compact(*s)
}
