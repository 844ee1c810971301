package parallel

import "slices"

// fanOut is the number of keys in a group of a minTree.
const fanOut = 16

// A minTree holds a key for each of a worker's processes, and finds the minimum and the keys up to
// a bound. With it, a phase of [ConditionalEvent] costs nothing for the processes that have no
// event up to the phase's bound.
//
// It is one level of keys, in groups, below a parent tree that holds each group's minimum. Those
// minima are updated lazily, when a query needs them.
type minTree struct {
	groups      [][fanOut]key
	parent      *minTree // nil if there is only one group
	dirty       []bool   // for each group, whether its minimum in the parent is out of date
	dirtyGroups []int    // the indices of the dirty groups
	found       []int    // the buffer for the result of upTo
}

// newMinTree returns a tree of n keys that all equal [never].
func newMinTree(n int) *minTree {
	groups := max(1, (n+fanOut-1)/fanOut)
	empty := [fanOut]key(slices.Repeat([]key{never}, fanOut))
	t := &minTree{groups: slices.Repeat([][fanOut]key{empty}, groups), dirty: make([]bool, groups)}
	if groups > 1 {
		t.parent = newMinTree(groups)
	}
	return t
}

func (t *minTree) at(i int) key { return t.groups[i/fanOut][i%fanOut] }

func (t *minTree) set(i int, k key) {
	group := i / fanOut
	t.groups[group][i%fanOut] = k
	if !t.dirty[group] {
		t.dirty[group], t.dirtyGroups = true, append(t.dirtyGroups, group)
	}
}

// refresh updates the parent's keys for the dirty groups.
func (t *minTree) refresh() {
	for _, group := range t.dirtyGroups {
		t.parent.set(group, t.groupMin(group))
		t.dirty[group] = false
	}
	t.dirtyGroups = t.dirtyGroups[:0]
}

func (t *minTree) groupMin(group int) key {
	earliest := never
	for _, k := range &t.groups[group] {
		earliest = earlier(earliest, k)
	}
	return earliest
}

func (t *minTree) min() key {
	if t.parent == nil {
		return t.groupMin(0)
	}
	t.refresh()
	return t.parent.min()
}

// upTo returns the indices of the keys that are not after bound. The slice is valid until the next
// call.
func (t *minTree) upTo(bound key) []int {
	groups := []int{0}
	if t.parent != nil {
		t.refresh()
		groups = t.parent.upTo(bound)
	}
	found, n := slices.Grow(t.found[:0], fanOut*len(groups))[:fanOut*len(groups)], 0
	for _, group := range groups {
		for i, k := range &t.groups[group] {
			found[n] = group*fanOut + i // overwritten unless n advances
			if !bound.Before(k) {
				n++
			}
		}
	}
	t.found = found
	return found[:n]
}
