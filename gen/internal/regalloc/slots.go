package regalloc

import (
	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// slots gives variables their places in the frame. Two of a class share one if no block
// needs both, which keeps the frame within the first-level cache.
type slots struct {
	*allocator
	addresses []ir.Addr        // by variable
	writers   [][]flow.BlockID // likewise
	all       [classes][]slot
}

type slot struct {
	ir.Addr
	busy flow.Set[flow.BlockID]
}

func newSlots(a *allocator) *slots {
	s := &slots{allocator: a, addresses: make([]ir.Addr, len(a.Kinds)), writers: make([][]flow.BlockID, len(a.Kinds))}
	for _, b := range a.Blocks {
		for i := b.Start; i < b.End; i++ {
			for v := range a.Code[i].Defs() {
				s.writers[*v] = append(s.writers[*v], b.ID)
			}
		}
	}
	return s
}

// of returns the slot of a variable, which gets one when it is first asked for.
func (s *slots) of(v ir.Value) ir.Addr {
	if s.addresses[v].Field != nil {
		return s.addresses[v]
	}
	c, busy := s.class(v), s.extent(v)
	for _, other := range s.all[c] {
		if !other.busy.Meets(busy) {
			other.busy.AddAll(busy)
			s.addresses[v] = other.Addr
			return other.Addr
		}
	}
	s.addresses[v] = s.Slot(kinds[c])
	s.all[c] = append(s.all[c], slot{s.addresses[v], busy})
	return s.addresses[v]
}

// extent returns the blocks that may run while a variable has a value.
func (s *slots) extent(v ir.Value) flow.Set[flow.BlockID] {
	blocks := flow.NewSet[flow.BlockID](len(s.Blocks))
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
