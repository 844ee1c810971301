package orderedlist

import (
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profile makes the queue record each later DeleteMin and Insert. A deletion has
// a loop only where it closes the gap that the last one left. Usually an
// insertion does that.
func (l *List) Profile() (deleteMin, insert *unified.Profile) { return l.core.Profile() }

func (l *List) countInsert() (record func(lanes.Mask)) {
	return l.core.Count(l.core.Inserts, frame.ListInsertBlocks, &l.insert.Counts, &l.insert.CountedLanes)
}

func (l *List) countDelete() (record func(lanes.Mask)) {
	return l.core.Count(l.core.Deletes, frame.ListSettleBlocks, &l.settle.Counts, &l.settle.CountedLanes)
}
