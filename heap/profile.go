package heap

import (
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profile makes the queue record each later DeleteMin and Insert. Deletion is lazy, so a DeleteMin
// runs a loop only if the previous DeleteMin has left a hole at the root. Usually an Insert has
// filled that hole.
func (h *Heap) Profile() (deleteMin, insert *unified.Profile) { return h.tree.Profile() }

// countInsert and countDelete turn on the counting of basic blocks for one call. Afterwards the
// caller must call record with the lanes that took part.
func (h *Heap) countInsert() (record func(lanes.Mask)) {
	return h.tree.StartCounting(h.tree.InsertProfile, frame.HeapInsertBlocks, &h.insert.Counts, &h.insert.CountedLanes)
}

func (h *Heap) countDelete() (record func(lanes.Mask)) {
	return h.tree.StartCounting(h.tree.DeleteProfile, frame.HeapFillHoleBlocks, &h.sift.Counts, &h.sift.CountedLanes)
}

// Profile makes the queue record each later DeleteMin and Insert. The basic blocks of DeleteMin are
// numbered as in the paper of Chuang, Rego and Mathur.
func (h *Binary) Profile() (deleteMin, insert *unified.Profile) { return h.tree.Profile() }

func (h *Binary) countInsert() (record func(lanes.Mask)) {
	return h.tree.StartCounting(h.tree.InsertProfile, frame.BinaryInsertBlocks, &h.insert.Counts, &h.insert.CountedLanes)
}

func (h *Binary) countDelete() (record func(lanes.Mask)) {
	return h.tree.StartCounting(h.tree.DeleteProfile, frame.BinaryFrontBlocks, &h.front.Counts, &h.front.CountedLanes)
}
