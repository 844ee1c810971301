// Package scalarheap is a vector of binary heaps that calls no kernel, for where there
// are too few lanes to pay for one, or no SIMD. A [Ranked] or a [Stable] is one such heap by itself.
package scalarheap

import (
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/queue/linked"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
)

// A Heap is a unified.Queue that works one lane after another. A deletion leaves the
// root vacant for the next insertion, and the way down takes no branch.
type Heap struct {
	*state // so that a copy is the same queue
}

type state struct {
	core   queue.Core // for its checks and its rules of growth; the lanes have the lengths
	lanes  []lane[none]
	stamps uint64 // how many have been given out
}

// New returns width empty heaps with room for capacity events each.
func New(width, capacity int) (*Heap, error) {
	h := &Heap{new(state)}
	return h, h.core.Init("scalarheap", width, capacity, h.grow)
}

func (h *Heap) grow(capacity int) error {
	const nodeBytes = 16
	width, length := h.core.Width, capacity+2
	if err := mem.Check(nodeBytes * uint64(width) * uint64(length)); err != nil {
		return err
	}
	if h.lanes == nil {
		h.lanes = make([]lane[none], width)
	}
	for i := range h.lanes {
		l := &h.lanes[i]
		had := len(l.nodes)
		l.nodes = linked.Grown(l.nodes, length)
		wipe(l.nodes[had:])
	}
	return nil
}

// Lanes returns the width.
func (h *Heap) Lanes() int { return h.core.Width }

// Len returns the number of events in a lane.
func (h *Heap) Len(lane int) int {
	bitset.CheckLane("Len", lane, h.core.Width)
	return h.lanes[lane].len()
}

// Reset empties the active lanes.
func (h *Heap) Reset(active lanes.Mask) {
	h.core.Reset(active, func(i, _ int) {
		l := &h.lanes[i]
		wipe(l.nodes[:l.last+1])
		l.last, l.vacant = 0, false
	})
}

// Insert adds an event to each active lane.
func (h *Heap) Insert(active lanes.Mask, time []float64, id []uint32) error {
	// With a lane or two, the checks and the walk through a mask take longer than the
	// work. So lanes that are in step have a way around them, here and in DeleteMin.
	s := h.state
	all, stamp := s.lanes, s.stamps
	if len(time) != len(all) || len(id) != len(all) || !bitset.Set(active).Full(len(all)) || stamp >= queue.StampLimit {
		return h.insert(active, time, id)
	}
	for i := range all {
		if !all[i].vacant || math.IsNaN(time[i]) {
			return h.insert(active, time, id)
		}
	}
	s.stamps++
	for i := range all {
		all[i].sink(newNode(time[i], id[i], stamp))
	}
	return nil
}

func (h *Heap) insert(active lanes.Mask, time []float64, id []uint32) error {
	c := &h.core
	c.CheckEvents("Insert", time, id)
	c.Mask("Insert", "active", active)
	for i := range active.Active() {
		if math.IsNaN(time[i]) {
			return c.Remedy(exit.NaN, int64(i), nil)
		}
		if h.lanes[i].full() {
			if err := c.Remedy(exit.Full, int64(i), h.grow); err != nil {
				return err
			}
		}
	}
	if h.stamps >= queue.StampLimit {
		h.renumber()
	}
	for i := range active.Active() {
		if l, n := &h.lanes[i], newNode(time[i], id[i], h.stamps); l.vacant {
			l.sink(n)
		} else {
			l.rise(n)
		}
	}
	h.stamps++
	return nil
}

// renumber frees all stamps above the longest lane's length.
func (h *Heap) renumber() {
	h.stamps = 0
	for i := range h.lanes {
		renumber(&h.lanes[i])
		h.stamps = max(h.stamps, h.lanes[i].last)
	}
}

// DeleteMin removes and returns each active lane's earliest event.
func (h *Heap) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	all := h.lanes
	inStep := len(time) == len(all) && len(id) == len(all) && found == active && bitset.Set(active).Full(len(all))
	for i := 0; inStep && i < len(all); i++ {
		inStep = !all[i].vacant && all[i].last > 0
	}
	if !inStep {
		return h.first("DeleteMin", active, found, time, id, true)
	}
	for i := range all {
		time[i], id[i] = all[i].nodes[1].event()
		all[i].vacant = true
	}
	return true
}

// Min returns each active lane's earliest event.
func (h *Heap) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	return h.first("Min", active, found, time, id, false)
}

func (h *Heap) first(method string, active, found lanes.Mask, time []float64, id []uint32, remove bool) bool {
	c := &h.core
	c.CheckEvents(method, time, id)
	words, results := c.Mask(method, "active", active), c.Mask(method, "found", found)
	var union uint64
	for word, has := range words {
		for left := has; left != 0; left &= left - 1 {
			i := word*layout.Tile + bits.TrailingZeros64(left)
			l := &h.lanes[i]
			if l.vacant {
				l.settle()
			}
			if l.last == 0 {
				has &^= left & -left
				continue
			}
			time[i], id[i] = l.nodes[1].event()
			l.vacant = remove
		}
		results[word], union = has, union|has
	}
	return union != 0
}
