package heap

import (
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
)

// stamp returns the high half of the tags for one Insert. All lanes share it.
func (t *tree) stamp() int64 {
	if t.outOfStamps() {
		t.renumber()
	}
	t.stamps++
	return int64((t.stamps - 1) << layout.IDBits)
}

func (t *tree) outOfStamps() bool { return t.stamps >= queue.StampLimit }

// renumber stamps every event with its rank in its lane, which keeps the order
// of equal times and frees all higher stamps. It sorts each lane in place, and
// a sorted lane is a heap. A vacant root is the earliest node, so it stays put.
func (t *tree) renumber() {
	t.stamps = 0
	for lane := range t.Width {
		size := int(t.Used[lane])
		for left := size; left > 0; left-- {
			earliest := t.get(lane, 0)
			t.remove(lane, 0, left)
			t.set(lane, left-1, event{earliest.time, uint64(size-left)<<layout.IDBits | uint64(uint32(earliest.tag))})
		}
		for i, j := 0, size-1; i < j; i, j = i+1, j-1 {
			e, f := t.get(lane, i), t.get(lane, j)
			t.set(lane, i, f)
			t.set(lane, j, e)
		}
		t.stamps = max(t.stamps, uint64(size))
	}
}
