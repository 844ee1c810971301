package heap

import "github.com/lockstep/lockstep/lanes"

// cancel is Cancel for checked arguments, and lanes that are not vacant.
func (t *tree) cancel(active, found lanes.Mask, id []uint32) bool {
	found.Copy(active)
	for lane := range found.Active() {
		size := int(t.Used[lane])
		match, earliest := -1, empty
		for node := range size {
			if e := t.get(lane, node); uint32(e.tag) == id[lane] && e.before(earliest) {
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
