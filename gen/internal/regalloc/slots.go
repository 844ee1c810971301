package regalloc

import (
	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A slotAllocator gives variables their spill slots in the frame. Two variables of a class share a
// slot if no block needs both, which keeps the frame within the first-level cache.
type slotAllocator struct {
	*allocator
	addresses []ir.Addr          // each variable's slot, once it has one
	writers   [][]cfg.BlockID    // the blocks that write each variable
	slots     [classCount][]slot // the slots allocated so far
}

// A slot is a spill slot, and the blocks during which it holds a live value.
type slot struct {
	ir.Addr
	busy cfg.Set[cfg.BlockID]
}

func newSlotAllocator(a *allocator) *slotAllocator {
	s := &slotAllocator{allocator: a, addresses: make([]ir.Addr, len(a.Kinds)), writers: make([][]cfg.BlockID, len(a.Kinds))}
	for _, b := range a.Blocks {
		for i := b.Start; i < b.End; i++ {
			for v := range a.Code[i].Defs() {
				s.writers[*v] = append(s.writers[*v], b.ID)
			}
		}
	}
	return s
}

// of returns the slot of v, and allocates it on the first call.
func (s *slotAllocator) of(v ir.Value) ir.Addr {
	if s.addresses[v].Field != nil {
		return s.addresses[v]
	}
	c, busy := s.class(v), s.liveBlocks(v)
	for _, other := range s.slots[c] {
		if !other.busy.Overlaps(busy) {
			other.busy.AddAll(busy) // other is a copy, but shares the set's words
			s.addresses[v] = other.Addr
			return other.Addr
		}
	}
	s.addresses[v] = s.NewSlot(classKinds[c])
	s.slots[c] = append(s.slots[c], slot{s.addresses[v], busy})
	return s.addresses[v]
}

// liveBlocks returns the blocks that may run while v is live, including those of called routines.
func (s *slotAllocator) liveBlocks(v ir.Value) cfg.Set[cfg.BlockID] {
	blocks := cfg.NewSet[cfg.BlockID](len(s.Blocks))
	for _, id := range s.writers[v] {
		blocks.Add(id)
	}
	for _, b := range s.Blocks {
		if b.LiveIn.Has(v) {
			blocks.Add(b.ID)
		}
		if b.Callee != nil && b.LiveOut.Has(v) {
			blocks.AddAll(b.Callee.Blocks)
		}
	}
	return blocks
}
