package heap

import (
	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A Binary is a vector of binary heaps, unified as in the paper of Chuang, Rego and Mathur: each
// step of the scalar algorithm runs for all lanes by masked gather, compare and swap, and a loop
// repeats while any lane is active. See [unified.Queue] for what its methods promise.
type Binary struct {
	*binaryState // a pointer, so that a copy refers to the same queue and never to stale storage
}

type binaryState struct {
	tree tree
	// The kernels' frames, which hold their arguments. They always point at the nodes.
	insert frame.BinaryInsert
	front  frame.BinaryFront // reads the roots, and deletes them if asked
}

var (
	_ unified.Queue    = (*Binary)(nil)
	_ unified.Canceler = (*Binary)(nil)
	_ unified.Profiler = (*Binary)(nil)
)

// NewBinary is [New] for binary heaps.
func NewBinary(width, capacity int) (*Binary, error) {
	h := &Binary{&binaryState{tree: tree{shape: binary}}}
	if err := h.tree.Init("heap.NewBinary", width, capacity, h.grow); err != nil {
		return nil, err
	}
	return h, nil
}

// grow is the heap's [queue.Grower]. It enlarges the storage, and points the kernels' frames at it.
// A binary heap deletes at once, so t.Holes stays empty.
func (h *Binary) grow(capacity int) error {
	t := &h.tree
	if err := t.grow(capacity); err != nil {
		return err
	}
	k := &h.insert // an Insert may be suspended until this growth is done, so keep the other fields
	k.Nodes, k.Start, k.Used, k.Holes, k.Capacity = t.nodes, t.start, t.Used, t.Holes, int64(capacity)
	h.front = frame.BinaryFront{Nodes: t.nodes, Start: t.start, Used: t.Used}
	return nil
}

// Lanes returns the width.
func (h *Binary) Lanes() int { return h.tree.Width }

// Len returns the number of events in a lane.
func (h *Binary) Len(lane int) int { return h.tree.Len(lane) }

// Insert adds an event to each active lane.
func (h *Binary) Insert(active lanes.Mask, time []float64, id []uint32) error {
	t, k := &h.tree, &h.insert
	t.CheckEvents("Insert", time, id)
	k.Resume, k.Active, k.Time, k.ID = 0, t.MaskWords("Insert", "active", active), time, id
	if h.tree.InsertProfile != nil {
		defer h.countInsert()(active)
	}
	k.Sequence = t.takeSequence()
	for asm.BinaryInsert(t.ISA, k) != exit.Done {
		if err := t.GrowOrReject(k.Exit, k.Lane, h.grow); err != nil {
			return err
		}
	}
	return nil
}

// DeleteMin removes and returns each active lane's earliest event.
func (h *Binary) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	if h.tree.DeleteProfile != nil {
		defer h.countDelete()(found)
	}
	h.front.Delete = 1
	return h.readMin("DeleteMin", active, found, time, id)
}

// Min returns each active lane's earliest event.
func (h *Binary) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	h.front.Delete = 0
	return h.readMin("Min", active, found, time, id)
}

// readMin checks the arguments of the named method, and runs the kernel that reads each active
// lane's root. The kernel also deletes the root if h.front.Delete is 1. The result is whether any
// active lane had an event.
func (h *Binary) readMin(method string, active, found lanes.Mask, time []float64, id []uint32) bool {
	t, k := &h.tree, &h.front
	t.CheckEvents(method, time, id)
	k.Active, k.Found, k.Time, k.ID = t.MaskWords(method, "active", active), t.MaskWords(method, "found", found), time, id
	asm.BinaryFront(t.ISA, k)
	return found.Any()
}

// Cancel removes each active lane's earliest event with the given id.
func (h *Binary) Cancel(active, found lanes.Mask, id []uint32) bool {
	h.tree.CheckCancel(active, found, id)
	return h.tree.cancel(active, found, id)
}

// Reset empties the active lanes.
func (h *Binary) Reset(active lanes.Mask) { h.tree.Reset(active, h.tree.clearNodes) }
