package eventlist

import (
	"fmt"
	"math/bits"
	"sync/atomic"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// This file has the work on a tree that only Go does, since it allocates or clears memory.

const (
	minSlots       = 32
	bucketsPerSlot = 2
)

// reserve makes room for more events, and has the index cover some kinds.
func (t *tree) reserve(events int, kinds kindSet, l limit) error {
	switch {
	case t.hasRoom(events) && kinds&^t.index.kinds == 0:
		return nil
	case t.hasRoom(events) && len(t.tags) > 0:
		return t.extendIndex(kinds &^ t.index.kinds)
	case int(t.len)+events >= maxSlots:
		return l.exceeded()
	}
	return t.rebuild(max(minSlots, len(t.tags), 1<<bits.Len(uint(int(t.len)+events))), kinds|t.index.kinds)
}

// extendIndex enters the events of some kinds that the index does not cover yet.
func (t *tree) extendIndex(kinds kindSet) error {
	if t.index.kinds == 0 {
		if err := ifRoom(bytesOf(len(t.tags), kinds)-t.bytes(), func() { t.index = newIndex(len(t.tags)) }); err != nil {
			return err
		}
	}
	t.index.kinds |= kinds
	for slot := range t.mask + 1 {
		if e := t.eventAt(slot); e.Fires() && kinds&kindOf(e.Tag) != 0 {
			t.addToIndex(e.Name(), *t.leaf(slot))
		}
	}
	return nil
}

func newIndex(slots int) index {
	buckets := bucketsPerSlot * slots
	// Most models use few of the entries.
	return index{shift: uint64(32 - bits.TrailingZeros(uint(buckets))), buckets: touch(allocate[bucket](buckets)), entries: allocate[entry](slots)}
}

// ifRoom calls a function that allocates so many bytes, or fails.
func ifRoom(bytes uint64, grow func()) error {
	if err := mem.Allocate(bytes, grow); err != nil {
		return fmt.Errorf("the event list cannot grow: %w", err)
	}
	return nil
}

// perform makes a change to a tree that may lack room.
func (t *tree) perform(o op, l limit) (err error) {
	if !o.cancels() {
		if err = t.reserve(1, 0, l); err == nil {
			t.put(0, o.event(), o.goesFirst())
		}
	} else if err = t.reserve(0, kindOf(o.Tag), l); err == nil {
		if slot := t.unindex(o.Tag); slot != 0 {
			t.put(slot, none(), false)
		}
	}
	return err
}

// rebuild moves the events into new storage, and numbers them afresh.
func (t *tree) rebuild(slots int, kinds kindSet) error {
	old, inner := *t, innerNodes(slots)
	err := ifRoom(bytesOf(slots, kinds), func() {
		*t = tree{quads: allocate[quad](inner), firstLeaf: uint64(inner), tags: allocate[int64](slots), mask: int64(slots - 1), capacity: int64(slots - 1)}
		if kinds != 0 {
			t.index = newIndex(slots)
		}
	})
	if err != nil {
		return err
	}
	t.quads, t.tags = touch(t.quads), touch(t.tags)
	t.slotBits, t.index.kinds = uint64(bits.TrailingZeros(uint(slots))), kinds
	t.restart(old.len)
	for old.index.kinds = 0; old.len > 0; {
		t.put(0, old.pop(), false)
	}
	return nil
}

// innerNodes counts those of a tree with a leaf for each slot, less the root. Each turns one leaf into four.
func innerNodes(slots int) int { return max(slots-topNodes+2, 0) / 3 }

// restart sets up a tree whose slices are zero, and which is about to get some events.
// They leave as many serial numbers above them as below.
func (t *tree) restart(events int64) {
	serials := int64(1) << (event.NameBits - t.slotBits)
	t.root, t.top, t.free, t.len = key{}, [2]quad{}, 1, 0
	t.serial, t.firstBase = (serials+events)/2, serials-1
}

// clear empties a tree, and keeps its storage for the next replication.
func (t *tree) clear() {
	if t.len*16 > t.mask {
		bulk.Clear(t.quads)
		bulk.Clear(t.tags)
		bulk.Clear(t.index.buckets)
		t.restart(0)
	}
	for t.len > 0 {
		t.pop()
	}
}

// shrinkIfSparse moves a tree that has long been nearly empty to less storage, since every level
// adds to the cost of an event. It adds the events that have run meanwhile to sparseFor.
func (t *tree) shrinkIfSparse(events int, sparseFor *int) error {
	if len(t.tags) <= minSlots || t.len*8 > t.mask {
		*sparseFor = 0
		return nil
	}
	if *sparseFor += events; *sparseFor < 64*len(t.tags) {
		return nil
	}
	*sparseFor = 0
	return t.rebuild(max(minSlots, len(t.tags)/4), t.index.kinds)
}

func (t *tree) bytes() uint64 { return bytesOf(len(t.tags), t.index.kinds) }

func bytesOf(slots int, kinds kindSet) uint64 {
	size := uint64(unsafe.Sizeof(int64(0)))
	if kinds != 0 {
		size += uint64(unsafe.Sizeof(entry{}) + bucketsPerSlot*unsafe.Sizeof(bucket{}))
	}
	return uint64(slots)*size + uint64(innerNodes(slots))*uint64(unsafe.Sizeof(quad{}))
}

// touch writes to new storage, so that its page faults come now and not while a kernel is timed.
// A page that is read first would also fault twice.
func touch[T quad | int64 | bucket](s []T) []T {
	bulk.Clear(s)
	return s
}

var allocations atomic.Uint32

// allocate returns zeroed elements. Go aligns large arrays to pages, where the top nodes
// of all lanes would compete for one set of the cache, so each starts on another line.
func allocate[T quad | int64 | bucket | entry](n int) []T {
	const linesInPage, stride = 64, 11
	words := n * int(unsafe.Sizeof(*new(T))/8)
	skip := min(int(allocations.Add(stride)%linesInPage)*layout.Line, words/layout.Line*layout.Line)
	return unsafe.Slice((*T)(unsafe.Pointer(&mem.Words(skip + words)[skip])), n)
}
