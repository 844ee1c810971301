package orderedlist

import (
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profile makes the queue record each later DeleteMin and Insert. Deletion is lazy, so a DeleteMin
// runs a loop only if the previous DeleteMin has left a hole in the first slot. Usually an Insert
// has filled that hole.
func (l *List) Profile() (deleteMin, insert *unified.Profile) { return l.core.Profile() }

// countInsert and countDelete turn on the counting of basic blocks for one call. Afterwards the
// caller must call record with the lanes that took part.
func (l *List) countInsert() (record func(lanes.Mask)) {
	return l.core.StartCounting(l.core.InsertProfile, frame.ListInsertBlocks, &l.insert.Counts, &l.insert.CountedLanes)
}

func (l *List) countDelete() (record func(lanes.Mask)) {
	return l.core.StartCounting(l.core.DeleteProfile, frame.ListFillHoleBlocks, &l.shift.Counts, &l.shift.CountedLanes)
}
