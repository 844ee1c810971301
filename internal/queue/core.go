// Package queue holds what all vector queues share: the length of each lane, the argument checks
// that run before any kernel, and the growth policy. A queue embeds or holds a [Core].
package queue

import (
	"fmt"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// These limits are variables so that tests can lower them.
var (
	// LengthLimit is the maximum number of events in a lane.
	LengthLimit = unified.MaxLen

	// SequenceLimit is the first sequence number that may not be used. Some queues order equal
	// times by giving each insertion the next sequence number, and renumber their events when they
	// reach this limit. Such a queue stores the number above the event's id, in a word called a
	// tag. The limit keeps a heap's tags below layout.EmptyTag, and so positive, as they must be
	// because kernels compare them as signed integers.
	SequenceLimit uint64 = layout.EmptyTag >> layout.IDBits
)

// A Core is the state that every vector queue has.
//
// A queue may delete a lane's earliest event lazily. The slot then stays in use as a hole, until
// the next insertion reuses it or another operation has to fill it. So a deletion followed by an
// insertion takes one pass over the lane, not two. In a queue that deletes at once, Holes stays
// empty.
type Core struct {
	ISA      cpufeat.ISA
	Width    int
	Capacity int      // slots in each lane
	Used     []uint64 // slots in use in each lane, including a hole; padded to a multiple of layout.Tile
	Holes    []uint64 // a bit for each lane, set if its earliest slot is a hole

	DeleteProfile, InsertProfile *unified.Profile // nil unless the queue is being profiled
}

// A Grower enlarges every lane of a queue to capacity slots, and keeps the events. If it fails, it
// changes nothing. Core.Capacity is the caller's to update, and still has its old value during the
// call.
type Grower func(capacity int) error

// Init checks the arguments of a queue's constructor, and calls grow for the queue's first storage.
// constructor is that function's name, for error messages.
func (c *Core) Init(constructor string, width, capacity int, grow Grower) error {
	if width < 1 || width > unified.MaxWidth {
		return fmt.Errorf("%s: width is %d; use 1 to %d", constructor, width, unified.MaxWidth)
	}
	if capacity < 0 || capacity > LengthLimit {
		return fmt.Errorf("%s: capacity is %d; use 0 to %d", constructor, capacity, LengthLimit)
	}
	isa, err := cpufeat.Active()
	if err != nil {
		return fmt.Errorf("%s: %w", constructor, err)
	}
	*c = Core{
		ISA: isa, Width: width,
		Used: mem.Words(layout.Pad(width, layout.Tile)), Holes: mem.Words(bitset.WordsFor(width)),
	}
	capacity = max(capacity, 1)
	if err := grow(capacity); err != nil {
		return fmt.Errorf("%s: %d lanes of %d events do not fit: %w; use fewer of either", constructor, width, capacity, err)
	}
	c.Capacity = capacity
	return nil
}

// Allocate returns header + count*stride words of storage to replace old, or an error if there is
// not enough memory. It does not copy old. The caller must write all the words: the system counts
// memory as used only once it is written, and the next mem.Check relies on that count.
//
// Only a queue's first storage, for which old is nil, gets huge pages. Growth happens in the middle
// of a run, and a virtual machine can stall for tens of milliseconds to find a huge page.
func Allocate(old []uint64, header, count, stride int) ([]uint64, error) {
	total := uint64(header) + uint64(count)*uint64(stride)
	if err := mem.Check(8 * total); err != nil {
		return nil, err
	}
	storage := mem.Words(int(total))
	if old == nil {
		mem.PreferHugePages(storage)
	}
	return storage, nil
}

// Len returns the number of events in a lane.
func (c *Core) Len(lane int) int {
	bitset.CheckLane("Len", lane, c.Width)
	return int(c.Used[lane] - c.Holes[lane/layout.Tile]>>(lane%layout.Tile)&1)
}

// MaskWords returns the words of m. If m does not have the queue's width, it panics with a message
// that names the method and the argument.
func (c *Core) MaskWords(method, argument string, m lanes.Mask) []uint64 {
	bitset.CheckWidth(method, argument, m.Width(), c.Width)
	return bitset.Set(m).Words()
}

// CheckEvents panics unless time and id have one element for each lane.
func (c *Core) CheckEvents(method string, time []float64, id []uint32) {
	bitset.CheckWidth(method, "time", len(time), c.Width)
	bitset.CheckWidth(method, "id", len(id), c.Width)
}

// CheckCancel panics unless the arguments of a Cancel have the queue's width. It returns the words
// of active.
func (c *Core) CheckCancel(active, found lanes.Mask, id []uint32) []uint64 {
	bitset.CheckWidth("Cancel", "id", len(id), c.Width)
	words := c.MaskWords("Cancel", "active", active)
	c.MaskWords("Cancel", "found", found)
	return words
}

// GrowOrReject handles an insertion that stopped at a lane because the lane is full or its time is
// NaN. Either it calls grow to double the capacity of every lane (to at least layout.Line, and at
// most LengthLimit) and returns nil, after which the caller resumes the insertion, or it returns
// the [*unified.LaneError] for Insert to return.
func (c *Core) GrowOrReject(reason exit.Reason, lane int64, grow Grower) error {
	reject := func(err error) error { return &unified.LaneError{Lane: int(lane), Err: err} }
	if reason == exit.NaN {
		return reject(unified.ErrNaN)
	}
	if c.Capacity >= LengthLimit {
		return reject(fmt.Errorf("%w: the limit is %d a lane", unified.ErrFull, LengthLimit))
	}
	capacity := min(max(2*c.Capacity, layout.Line), LengthLimit)
	if err := grow(capacity); err != nil {
		return reject(fmt.Errorf("%w: %w", unified.ErrFull, err))
	}
	c.Capacity = capacity
	return nil
}

// AnyHole reports whether any of the active lanes has a hole.
func (c *Core) AnyHole(active []uint64) bool { return bitset.Overlap(active, c.Holes) }

// MarkHoles lazily deletes the earliest event of each lane in found, and reports whether found has
// any lane.
func (c *Core) MarkHoles(found []uint64) bool {
	var union uint64
	for i, word := range found {
		c.Holes[i] |= word
		union |= word
	}
	return union != 0
}

// Reset empties the active lanes. For each, it first calls clearLane with the number of slots in
// use.
func (c *Core) Reset(active lanes.Mask, clearLane func(lane, used int)) {
	for i, word := range c.MaskWords("Reset", "active", active) {
		c.Holes[i] &^= word
	}
	for lane := range active.Active() {
		clearLane(lane, int(c.Used[lane]))
		c.Used[lane] = 0
	}
}
