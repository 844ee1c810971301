package parallel

import "slices"

// An idSet is sorted, without repeats.
type idSet []int32

func (s idSet) has(id ID) bool {
	if len(s) == 0 || id < ID(s[0]) {
		return false
	}
	// Most sets are one run of IDs, in which a search would only mispredict.
	if i := int(id) - int(s[0]); i < len(s) && ID(s[i]) == id {
		return true
	}
	_, found := slices.BinarySearch(s, int32(id))
	return found && id < MaxProcesses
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
