package heap

import (
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profile makes the queue record each later DeleteMin and Insert. Deletion is lazy, so a DeleteMin
// runs a loop only if it has to fill the hole that the previous one left. Usually an Insert has
// filled that hole.
func (h *Heap) Profile() (deleteMin, insert *unified.Profile) { return h.tree.Profile() }

func (h *Heap) countInsert() (record func(lanes.Mask)) {
	return h.tree.StartCounting(h.tree.InsertProfile, frame.HeapInsertBlocks, &h.insert.Counts, &h.insert.CountedLanes)
}

func (h *Heap) countDelete() (record func(lanes.Mask)) {
	return h.tree.StartCounting(h.tree.DeleteProfile, frame.HeapFillHoleBlocks, &h.sift.Counts, &h.sift.CountedLanes)
}

// Profile makes the queue record each later DeleteMin and Insert. The blocks of DeleteMin are
// numbered as in the paper.
func (h *Binary) Profile() (deleteMin, insert *unified.Profile) { return h.tree.Profile() }

func (h *Binary) countInsert() (record func(lanes.Mask)) {
	return h.tree.StartCounting(h.tree.InsertProfile, frame.BinaryInsertBlocks, &h.insert.Counts, &h.insert.CountedLanes)
}

func (h *Binary) countDelete() (record func(lanes.Mask)) {
	return h.tree.StartCounting(h.tree.DeleteProfile, frame.BinaryFrontBlocks, &h.front.Counts, &h.front.CountedLanes)
}
