package calendar

import (
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/queue/scalarheap"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
)

// A scalarHeaps is a vector of binary heaps that calls no kernel, and works on one lane after
// another. It is the fastest queue where there is no SIMD, or too few lanes to repay a kernel's call.
type scalarHeaps struct {
	*scalarHeapsState // a pointer, so that a copy refers to the same queue
}

type scalarHeapsState struct {
	core    queue.Core // only for its checks and its growth policy; each heap knows its own length
	lanes   []laneHeap
	nextSeq uint64 // the sequence number of the next Insert, which all lanes share
}

// A laneHeap is one lane's heap. Its events need no value, because the key holds the id.
type laneHeap = scalarheap.Heap[struct{}]

// packEvent returns the key of an event. The high word is the time. The low word holds, from the
// top down, the sequence number, the time's sign bit and the id, at the same bit positions as in
// orderedlist.Batched.
func packEvent(time float64, id uint32, seq uint64) scalarheap.Key {
	encoded, negative := scalarheap.EncodeTime(time)
	return scalarheap.Key{High: encoded, Low: seq<<layout.SequenceShift | negative<<layout.SignShift | uint64(id)}
}

// unpackEvent is the inverse of packEvent. It takes the results of a laneHeap's Root.
func unpackEvent(k scalarheap.Key, _ struct{}) (time float64, id uint32) {
	return scalarheap.DecodeTime(k.High, k.Low>>layout.SignShift&1), uint32(k.Low)
}

// newScalarHeaps returns width empty heaps with room for capacity events each.
func newScalarHeaps(width, capacity int) (*scalarHeaps, error) {
	h := &scalarHeaps{new(scalarHeapsState)}
	return h, h.core.Init("scalarheap", width, capacity, h.grow)
}

func (h *scalarHeaps) grow(capacity int) error {
	const nodeBytes = 16
	width, nodes := h.core.Width, capacity+2 // a heap also has an unused node 0 and a sentinel
	if err := mem.Check(nodeBytes * uint64(width) * uint64(nodes)); err != nil {
		return err
	}
	if h.lanes == nil {
		h.lanes = make([]laneHeap, width)
	}
	for i := range h.lanes {
		h.lanes[i].Grow(capacity)
	}
	return nil
}

// Lanes returns the width.
func (h *scalarHeaps) Lanes() int { return h.core.Width }

// Len returns the number of events in a lane.
func (h *scalarHeaps) Len(lane int) int {
	bitset.CheckLane("Len", lane, h.core.Width)
	return h.lanes[lane].Len()
}

// Reset empties the active lanes.
func (h *scalarHeaps) Reset(active lanes.Mask) {
	h.core.Reset(active, func(lane, _ int) { h.lanes[lane].Reset() })
}

// Insert adds an event to each active lane.
//
// With a lane or two, checking the arguments and walking the mask take longer than the insertion.
// So Insert and DeleteMin have a fast path for the usual pattern, in which every lane deletes an
// event and then inserts one. The deletion leaves a hole at the root of each heap, and the
// insertion fills it.
func (h *scalarHeaps) Insert(active lanes.Mask, time []float64, id []uint32) error {
	s := h.scalarHeapsState
	all, seq := s.lanes, s.nextSeq
	if len(time) != len(all) || len(id) != len(all) || !bitset.Set(active).Full(len(all)) || seq >= queue.SequenceLimit {
		return h.insertSlow(active, time, id)
	}
	for i := range all {
		if !all[i].HasHole() || math.IsNaN(time[i]) {
			return h.insertSlow(active, time, id)
		}
	}
	s.nextSeq++
	for i := range all {
		all[i].InsertAtHole(packEvent(time[i], id[i], seq), struct{}{})
	}
	return nil
}

// insertSlow is Insert for any arguments.
func (h *scalarHeaps) insertSlow(active lanes.Mask, time []float64, id []uint32) error {
	c := &h.core
	c.CheckEvents("Insert", time, id)
	c.MaskWords("Insert", "active", active) // only to check the mask's width
	for i := range active.Active() {
		if math.IsNaN(time[i]) {
			return c.GrowOrReject(exit.NaN, int64(i), nil) // for NaN, it always rejects
		}
		if h.lanes[i].Full() {
			if err := c.GrowOrReject(exit.Full, int64(i), h.grow); err != nil {
				return err
			}
		}
	}
	if h.nextSeq >= queue.SequenceLimit {
		h.renumber()
	}
	for i := range active.Active() {
		if l, k := &h.lanes[i], packEvent(time[i], id[i], h.nextSeq); l.HasHole() {
			l.InsertAtHole(k, struct{}{})
		} else {
			l.InsertAtLeaf(k, struct{}{})
		}
	}
	h.nextSeq++
	return nil
}

// renumber replaces each event's sequence number with its rank in its lane. Equal times keep their
// order, and all numbers above the longest lane's length become free.
func (h *scalarHeaps) renumber() {
	h.nextSeq = 0
	for i := range h.lanes {
		h.lanes[i].Rekey(func(rank int, k scalarheap.Key) scalarheap.Key {
			k.Low = uint64(rank)<<layout.SequenceShift | k.Low&(1<<layout.SequenceShift-1)
			return k
		})
		h.nextSeq = max(h.nextSeq, h.lanes[i].Nodes())
	}
}

// DeleteMin removes and returns each active lane's earliest event.
func (h *scalarHeaps) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	all := h.lanes
	// found == active tests for the very same mask, so that the fast path need not write found.
	fast := len(time) == len(all) && len(id) == len(all) && found == active && bitset.Set(active).Full(len(all))
	for i := 0; fast && i < len(all); i++ {
		fast = !all[i].HasHole() && all[i].Nodes() > 0
	}
	if !fast {
		return h.readMin("DeleteMin", active, found, time, id, true)
	}
	for i := range all {
		time[i], id[i] = unpackEvent(all[i].Root())
		all[i].MarkRoot(true)
	}
	return true
}

// Min returns each active lane's earliest event.
func (h *scalarHeaps) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	return h.readMin("Min", active, found, time, id, false)
}

// readMin is Min, or DeleteMin if remove is set, for any arguments. method is the caller's name,
// for panic messages.
func (h *scalarHeaps) readMin(method string, active, found lanes.Mask, time []float64, id []uint32, remove bool) bool {
	c := &h.core
	c.CheckEvents(method, time, id)
	activeWords, foundWords := c.MaskWords(method, "active", active), c.MaskWords(method, "found", found)
	var union uint64
	for w, word := range activeWords {
		for rest := word; rest != 0; rest &= rest - 1 {
			i := w*layout.Tile + bits.TrailingZeros64(rest)
			l := &h.lanes[i]
			if l.HasHole() {
				l.FillHole()
			}
			if l.Nodes() == 0 {
				word &^= rest & -rest // lane i is empty, so leave it out of found
				continue
			}
			time[i], id[i] = unpackEvent(l.Root())
			l.MarkRoot(remove)
		}
		foundWords[w], union = word, union|word
	}
	return union != 0
}
