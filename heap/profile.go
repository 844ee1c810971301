package heap

import (
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profile makes the queue record each later DeleteMin and Insert. A deletion has
// a loop only where it fills the hole that the last one left. Usually an
// insertion does that.
func (h *Heap) Profile() (deleteMin, insert *unified.Profile) { return h.tree.Profile() }

func (h *Heap) countInsert() (record func(lanes.Mask)) {
	return h.tree.Count(h.tree.Inserts, frame.HeapInsertBlocks, &h.insert.Counts, &h.insert.CountedLanes)
}

func (h *Heap) countDelete() (record func(lanes.Mask)) {
	return h.tree.Count(h.tree.Deletes, frame.HeapSettleBlocks, &h.settle.Counts, &h.settle.CountedLanes)
}

// Profile makes the queue record each later DeleteMin and Insert. The blocks of a
// deletion have the numbers that they have in the paper.
func (h *Binary) Profile() (deleteMin, insert *unified.Profile) { return h.tree.Profile() }

func (h *Binary) countInsert() (record func(lanes.Mask)) {
	return h.tree.Count(h.tree.Inserts, frame.BinaryInsertBlocks, &h.insert.Counts, &h.insert.CountedLanes)
}

func (h *Binary) countDelete() (record func(lanes.Mask)) {
	return h.tree.Count(h.tree.Deletes, frame.BinaryFrontBlocks, &h.front.Counts, &h.front.CountedLanes)
}
