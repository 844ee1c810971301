package heap

import (
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
)

// takeSequence returns the next sequence number, shifted to its place in an [event]'s tag, above
// the id. One Insert uses the same number in all lanes. If the numbers have run out, it first
// renumbers all events.
func (t *tree) takeSequence() int64 {
	if t.sequenceExhausted() {
		t.renumber()
	}
	t.nextSeq++
	return int64((t.nextSeq - 1) << layout.IDBits)
}

func (t *tree) sequenceExhausted() bool { return t.nextSeq >= queue.SequenceLimit }

// renumber replaces each event's sequence number with its rank in its lane. Equal times keep their
// order, and all higher numbers become free.
//
// It sorts each lane in place by heapsort, and a sorted lane is a heap. A root that has been
// deleted lazily (a hole) needs no special care: the node still holds the deleted event, which is
// the lane's earliest, so the sort leaves it at the root.
func (t *tree) renumber() {
	t.nextSeq = 0
	for lane := range t.Width {
		size := int(t.Used[lane])
		for remaining := size; remaining > 0; remaining-- {
			earliest := t.get(lane, 0)
			t.remove(lane, 0, remaining)
			t.set(lane, remaining-1, event{earliest.time, uint64(size-remaining)<<layout.IDBits | uint64(uint32(earliest.tag))})
		}
		// The events are now in descending order.
		for i, j := 0, size-1; i < j; i, j = i+1, j-1 {
			e, f := t.get(lane, i), t.get(lane, j)
			t.set(lane, i, f)
			t.set(lane, j, e)
		}
		t.nextSeq = max(t.nextSeq, uint64(size))
	}
}
