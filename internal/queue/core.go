// Package queue is the part that all vector queues share: the lanes' lengths,
// the checks that stand between a caller and the kernels, and the rules of growth.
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

// These limits are variables so that tests can reach them.
var (
	// Limit is the most events that a lane may hold.
	Limit = unified.MaxLen

	// StampLimit is where a counter that breaks ties runs out. It keeps tags
	// positive, as kernels compare them with a sign, and below layout.EmptyTag.
	StampLimit uint64 = layout.EmptyTag >> layout.IDBits
)

// A Core is the state that every vector queue has.
//
// A queue may delete its front event lazily: the lane is then vacant, and the
// slot stays in use until an insertion refills it or the queue settles. That
// makes a deletion followed by an insertion one pass.
type Core struct {
	ISA      cpufeat.ISA
	Width    int
	Capacity int      // slots in each lane
	Used     []uint64 // slots in use, by lane; padded to whole tiles
	Vacant   []uint64 // a bit a lane

	Deletes, Inserts *unified.Profile // nil unless the queue is being profiled
}

// A Grower gives every lane of a queue the given number of slots, more than it
// has, and keeps the events. If it fails, it changes nothing.
type Grower func(capacity int) error

// Init checks a constructor's arguments and gives the queue its first storage.
func (c *Core) Init(constructor string, width, capacity int, grow Grower) error {
	if width < 1 || width > unified.MaxWidth {
		return fmt.Errorf("%s: width is %d; use 1 to %d", constructor, width, unified.MaxWidth)
	}
	if capacity < 0 || capacity > Limit {
		return fmt.Errorf("%s: capacity is %d; use 0 to %d", constructor, capacity, Limit)
	}
	isa, err := cpufeat.Active()
	if err != nil {
		return fmt.Errorf("%s: %w", constructor, err)
	}
	*c = Core{
		ISA: isa, Width: width,
		Used: mem.Words(layout.Pad(width, layout.Tile)), Vacant: mem.Words(bitset.WordsFor(width)),
	}
	capacity = max(capacity, 1)
	if err := grow(capacity); err != nil {
		return fmt.Errorf("%s: %d lanes of %d events do not fit: %w; use fewer of either", constructor, width, capacity, err)
	}
	c.Capacity = capacity
	return nil
}

// Allocate returns room for the given number of words and of parts of the given
// size, or an error if there is none. The caller must write all of it.
//
// Only a queue's first storage, which replaces none, gets huge pages. Growth comes in the
// middle of a run, and a virtual machine can stall for tens of milliseconds to find one.
func Allocate(replaced []uint64, words, parts, size int) ([]uint64, error) {
	total := uint64(words) + uint64(parts)*uint64(size)
	if err := mem.Check(8 * total); err != nil {
		return nil, err
	}
	room := mem.Words(int(total))
	if replaced == nil {
		mem.PreferHugePages(room)
	}
	return room, nil
}

// Len returns the number of events in a lane.
func (c *Core) Len(lane int) int {
	bitset.CheckLane("Len", lane, c.Width)
	return int(c.Used[lane] - c.Vacant[lane/layout.Tile]>>(lane%layout.Tile)&1)
}

// Mask checks a mask's width and returns its words.
func (c *Core) Mask(method, argument string, m lanes.Mask) []uint64 {
	bitset.CheckWidth(method, argument, m.Width(), c.Width)
	return bitset.Set(m).Words()
}

// CheckEvents checks the widths of a method's slices.
func (c *Core) CheckEvents(method string, time []float64, id []uint32) {
	bitset.CheckWidth(method, "time", len(time), c.Width)
	bitset.CheckWidth(method, "id", len(id), c.Width)
}

// CheckCancel checks the arguments of a Cancel as [Core.Mask] does, and returns the words of active.
func (c *Core) CheckCancel(active, found lanes.Mask, id []uint32) []uint64 {
	bitset.CheckWidth("Cancel", "id", len(id), c.Width)
	words := c.Mask("Cancel", "active", active)
	c.Mask("Cancel", "found", found)
	return words
}

// Remedy deals with an insert kernel that stopped at a lane. If it returns nil
// the queue has grown, and the kernel can be resumed.
func (c *Core) Remedy(why exit.Reason, lane int64, grow Grower) error {
	refuse := func(err error) error { return &unified.LaneError{Lane: int(lane), Err: err} }
	if why == exit.NaN {
		return refuse(unified.ErrNaN)
	}
	if c.Capacity >= Limit {
		return refuse(fmt.Errorf("%w: the limit is %d a lane", unified.ErrFull, Limit))
	}
	capacity := min(max(2*c.Capacity, layout.Line), Limit)
	if err := grow(capacity); err != nil {
		return refuse(fmt.Errorf("%w: %w", unified.ErrFull, err))
	}
	c.Capacity = capacity
	return nil
}

// AnyVacant reports whether one of the given lanes is vacant.
func (c *Core) AnyVacant(active []uint64) bool { return bitset.Overlap(active, c.Vacant) }

// Vacate marks the given lanes' front events as deleted, and reports whether
// there is any.
func (c *Core) Vacate(found []uint64) bool {
	var union uint64
	for i, word := range found {
		c.Vacant[i] |= word
		union |= word
	}
	return union != 0
}

// Reset empties the active lanes, after wipe has cleared their slots in use.
func (c *Core) Reset(active lanes.Mask, wipe func(lane, used int)) {
	for i, word := range c.Mask("Reset", "active", active) {
		c.Vacant[i] &^= word
	}
	for lane := range active.Active() {
		wipe(lane, int(c.Used[lane]))
		c.Used[lane] = 0
	}
}
