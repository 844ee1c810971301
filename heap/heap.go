// Package heap is a vector of priority queues kept as implicit heaps.
//
// [New] returns the fast one, an 8-ary heap. [NewBinary] returns the binary heap
// of Chuang, Rego and Mathur, "An Application of Program Unification to Priority
// Queue Vectorization". In both, each lane's heap is contiguous in memory, and
// an operation takes time in proportion to the logarithm of its length, except
// that Cancel searches the whole lane.
package heap

import (
	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A Heap is a vector of 8-ary heaps. See [unified.Queue] for what its methods
// promise.
//
// The times of a node's eight children fill one cache line, so finding the
// earliest takes one load and a minimum inside the register. All lanes go down
// one level before any goes down the next, so that their latencies overlap.
type Heap struct {
	*octalState // so that a copy is the same queue, not one with stale storage
}

type octalState struct {
	tree tree

	// Under a sparse mask, an event that fills a vacant root stays there for now. It
	// sinks with the next deletions' events, as one pass costs less than two thin ones.
	unsunk  []uint64 // a bit a lane; one that Reset leaves does no harm
	noLanes []uint64

	// The kernels' frames. They always point at the nodes, so that a call need
	// only fill in the caller's arguments.
	insert frame.HeapInsert
	settle frame.HeapSettle
	front  frame.Front
}

var (
	_ unified.Queue    = (*Heap)(nil)
	_ unified.Canceler = (*Heap)(nil)
	_ unified.Profiler = (*Heap)(nil)
)

// New returns width empty heaps with room for capacity events each. They grow
// as needed. It fails if an argument is past the limits in package unified, if
// there is not enough memory, or if cpufeat.Active fails.
func New(width, capacity int) (*Heap, error) {
	h := &Heap{&octalState{tree: tree{shape: octal}}}
	if err := h.tree.Init("heap.New", width, capacity, h.grow); err != nil {
		return nil, err
	}
	return h, nil
}

func (h *Heap) grow(capacity int) error {
	t := &h.tree
	if err := t.grow(capacity); err != nil {
		return err
	}
	if h.unsunk == nil {
		h.unsunk, h.noLanes = mem.Words(len(t.Vacant)), mem.Words(len(t.Vacant))
	}
	k := &h.insert // it may be suspended, so its other fields must stay
	k.Nodes, k.Start, k.Used, k.Vacant, k.Unsunk, k.Capacity = t.nodes, t.start, t.Used, t.Vacant, h.unsunk, int64(capacity)
	h.settle = frame.HeapSettle{Nodes: t.nodes, Start: t.start, Used: t.Used, Vacant: t.Vacant, Unsunk: h.unsunk}
	h.front = frame.Front{Times: t.nodes, Tags: t.nodes[t.tagOffset:], Stride: blockWords, Used: t.Used}
	return nil
}

// Lanes returns the width.
func (h *Heap) Lanes() int { return h.tree.Width }

// Len returns the number of events in a lane.
func (h *Heap) Len(lane int) int { return h.tree.Len(lane) }

// Insert adds an event to each active lane.
func (h *Heap) Insert(active lanes.Mask, time []float64, id []uint32) error {
	t, k := &h.tree, &h.insert
	t.CheckEvents("Insert", time, id)
	k.Resume, k.Active, k.Time, k.ID = 0, t.Mask("Insert", "active", active), time, id
	if h.tree.Inserts != nil {
		defer h.countInsert()(active)
	}
	if bitset.Overlap(k.Active, h.unsunk) || t.outOfStamps() { // to renumber, every lane must be a heap
		h.finish(h.noLanes)
	}
	k.Stamp = t.stamp()
	for asm.HeapInsert(t.ISA, k) != exit.Done {
		if err := t.Remedy(k.Exit, k.Lane, h.grow); err != nil {
			return err
		}
	}
	return nil
}

// DeleteMin removes and returns each active lane's earliest event.
func (h *Heap) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	if h.tree.Deletes != nil {
		defer h.countDelete()(found)
	}
	h.peek("DeleteMin", active, found, time, id)
	return h.tree.Vacate(h.front.Found)
}

// Min returns each active lane's earliest event.
func (h *Heap) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	h.peek("Min", active, found, time, id)
	return found.Any()
}

func (h *Heap) peek(method string, active, found lanes.Mask, time []float64, id []uint32) {
	t, k := &h.tree, &h.front
	t.CheckEvents(method, time, id)
	k.Active, k.Found, k.Time, k.ID = t.Mask(method, "active", active), t.Mask(method, "found", found), time, id
	h.fillRoots(k.Active)
	asm.Front(t.ISA, k)
}

// Cancel removes each active lane's earliest event with the given id.
func (h *Heap) Cancel(active, found lanes.Mask, id []uint32) bool {
	h.fillRoots(h.tree.CheckCancel(active, found, id))
	return h.tree.cancel(active, found, id)
}

// fillRoots puts each active lane's earliest event at its root.
func (h *Heap) fillRoots(active []uint64) {
	if h.tree.AnyVacant(active) || bitset.Overlap(active, h.unsunk) {
		h.finish(active)
	}
}

// finish completes the given lanes' lazy deletions, and all lazy insertions.
func (h *Heap) finish(active []uint64) {
	h.settle.Active = active
	asm.HeapSettle(h.tree.ISA, &h.settle)
}

// Reset empties the active lanes.
func (h *Heap) Reset(active lanes.Mask) { h.tree.Reset(active, h.tree.wipe) }
