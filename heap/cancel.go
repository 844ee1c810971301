package heap

import "github.com/lockstep/lockstep/lanes"

// cancel implements Cancel for both kinds of heap, by a linear search of each active lane. The
// arguments must have been checked, and no active lane may have a lazy deletion or insertion
// pending (see Heap.unsifted and [Heap.fillRoots]). It sets found to the lanes in which it removed an event, and
// reports whether there was any.
func (t *tree) cancel(active, found lanes.Mask, id []uint32) bool {
	found.Copy(active)
	for lane := range found.Active() {
		size := int(t.Used[lane])
		match, earliest := -1, empty
		for node := range size {
			if e := t.get(lane, node); uint32(e.tag) == id[lane] && e.before(earliest) { // a tag's low half is the id
				match, earliest = node, e
			}
		}
		if match < 0 {
			found.Clear(lane)
			continue
		}
		t.remove(lane, match, size)
		t.Used[lane]--
	}
	return found.Any()
}
