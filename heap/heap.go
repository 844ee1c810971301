// Package heap is a vector of priority queues kept as implicit heaps.
//
// [New] returns the fast one, an 8-ary heap. [NewBinary] returns the binary heap of Chuang, Rego
// and Mathur, "An Application of Program Unification to Priority Queue Vectorization". In both,
// each lane's heap is contiguous in memory, and an operation takes time in proportion to the
// logarithm of its length, except that Cancel searches the whole lane.
//
// In the source, a node holds a time and a tag. The tag is the insertion's sequence number above
// the event's id, and orders equal times. The 8-ary heap deletes lazily: DeleteMin only marks the
// root as a hole, which the next operation on that lane fills. A frame is the struct that holds a
// kernel's arguments.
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
	*heapState // a pointer, so that a copy refers to the same queue and never to stale storage
}

type heapState struct {
	tree tree

	// unsifted has a bit for each lane whose insertion is lazy. When few lanes are active, an event
	// that replaces a deleted root (a hole) stays at the root for now. The event is sifted down in
	// the pass that fills the next holes, because one pass for many lanes costs less than two for
	// few. Reset may leave a bit set, which does no harm.
	unsifted []uint64
	noLanes  []uint64 // an empty mask

	// The kernels' frames, which hold their arguments. They always point at the nodes, so that a
	// call need only fill in the caller's arguments.
	insert frame.HeapInsert
	sift   frame.HeapFillHole // fills holes, and sifts down lazy insertions
	front  frame.Front        // reads the roots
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
	h := &Heap{&heapState{tree: tree{shape: eightAry}}}
	if err := h.tree.Init("heap.New", width, capacity, h.grow); err != nil {
		return nil, err
	}
	return h, nil
}

// grow is the heap's [queue.Grower]. It enlarges the storage, and points the kernels' frames at it.
func (h *Heap) grow(capacity int) error {
	t := &h.tree
	if err := t.grow(capacity); err != nil {
		return err
	}
	if h.unsifted == nil {
		h.unsifted, h.noLanes = mem.Words(len(t.Holes)), mem.Words(len(t.Holes))
	}
	k := &h.insert // an Insert may be suspended until this growth is done, so keep the other fields
	k.Nodes, k.Start, k.Used, k.Holes, k.SiftPending, k.Capacity = t.nodes, t.start, t.Used, t.Holes, h.unsifted, int64(capacity)
	h.sift = frame.HeapFillHole{Nodes: t.nodes, Start: t.start, Used: t.Used, Holes: t.Holes, SiftPending: h.unsifted}
	h.front = frame.Front{Times: t.nodes, Tags: t.nodes[t.tagOffset:], Stride: groupWords, Used: t.Used}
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
	k.Resume, k.Active, k.Time, k.ID = 0, t.MaskWords("Insert", "active", active), time, id
	if h.tree.InsertProfile != nil {
		defer h.countInsert()(active)
	}
	// A lane must be in heap order before it takes another event, and every lane before a
	// renumbering.
	if bitset.Overlap(k.Active, h.unsifted) || t.sequenceExhausted() {
		h.applyPending(h.noLanes)
	}
	k.Sequence = t.takeSequence()
	for asm.HeapInsert(t.ISA, k) != exit.Done {
		if err := t.GrowOrReject(k.Exit, k.Lane, h.grow); err != nil {
			return err
		}
	}
	return nil
}

// DeleteMin removes and returns each active lane's earliest event.
func (h *Heap) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	if h.tree.DeleteProfile != nil {
		defer h.countDelete()(found)
	}
	h.readMin("DeleteMin", active, found, time, id)
	return h.tree.MarkHoles(h.front.Found)
}

// Min returns each active lane's earliest event.
func (h *Heap) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	h.readMin("Min", active, found, time, id)
	return found.Any()
}

// readMin checks the arguments of the named method, completes the lazy operations that are in the
// way (see fillRoots), and reads each active lane's earliest event.
func (h *Heap) readMin(method string, active, found lanes.Mask, time []float64, id []uint32) {
	t, k := &h.tree, &h.front
	t.CheckEvents(method, time, id)
	k.Active, k.Found, k.Time, k.ID = t.MaskWords(method, "active", active), t.MaskWords(method, "found", found), time, id
	h.fillRoots(k.Active)
	asm.Front(t.ISA, k)
}

// Cancel removes each active lane's earliest event with the given id.
func (h *Heap) Cancel(active, found lanes.Mask, id []uint32) bool {
	h.fillRoots(h.tree.CheckCancel(active, found, id))
	return h.tree.cancel(active, found, id)
}

// fillRoots makes sure that each active lane's root holds its earliest event.
func (h *Heap) fillRoots(active []uint64) {
	if h.tree.AnyHole(active) || bitset.Overlap(active, h.unsifted) {
		h.applyPending(active)
	}
}

// applyPending completes the lazy deletions of the active lanes, and the lazy insertions of all
// lanes.
func (h *Heap) applyPending(active []uint64) {
	h.sift.Active = active
	asm.HeapFillHole(h.tree.ISA, &h.sift)
}

// Reset empties the active lanes.
func (h *Heap) Reset(active lanes.Mask) { h.tree.Reset(active, h.tree.clearNodes) }
