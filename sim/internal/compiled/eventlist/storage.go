package eventlist

import (
	"fmt"
	"math/bits"
	"sync/atomic"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// This file allocates, grows, shrinks and clears a tree's storage. Kernels run none of it.

const (
	minSlots       = 32
	bucketsPerSlot = 2
)

// reserve makes room in the tree for the given number of new events, and makes the index cover kinds. If
// slots or serial numbers are short, it rebuilds the tree, which gives every event a new slot. It fails if the
// tree would exceed maxSlots or memory runs out. l is only for the error message.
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

// extendIndex adds the tree's events of the given kinds to the index, which must not cover those kinds yet.
func (t *tree) extendIndex(kinds kindSet) error {
	if t.index.kinds == 0 {
		if err := allocateOrFail(bytesOf(len(t.tags), kinds)-t.bytes(), func() { t.index = newIndex(len(t.tags)) }); err != nil {
			return err
		}
	}
	t.index.kinds |= kinds
	for slot := range t.mask + 1 {
		if e := t.eventAt(slot); e.Exists() && kinds&kindBit(e.Tag) != 0 {
			t.addToIndex(e.Name(), *t.leaf(slot))
		}
	}
	return nil
}

// newIndex returns an empty index for a tree with the given number of slots.
func newIndex(slots int) index {
	buckets := bucketsPerSlot * slots
	// The entries are not prefaulted, because most models use few of them.
	return index{shift: uint64(32 - bits.TrailingZeros(uint(buckets))), buckets: prefault(allocate[bucket](buckets)), entries: allocate[entry](slots)}
}

// allocateOrFail calls grow, which allocates the given number of bytes, unless the machine lacks the memory.
func allocateOrFail(bytes uint64, grow func()) error {
	if err := mem.Allocate(bytes, grow); err != nil {
		return fmt.Errorf("the event list cannot grow: %w", err)
	}
	return nil
}

// applyGrowing applies o to the tree, and first grows the tree or its index if o needs that.
func (t *tree) applyGrowing(o op, l limit) (err error) {
	if !o.cancels() {
		if err = t.reserve(1, 0, l); err == nil {
			t.put(0, o.event(), o.goesFirst())
		}
	} else if err = t.reserve(0, kindBit(o.Tag), l); err == nil {
		if slot := t.removeFromIndex(o.Tag); slot != 0 {
			t.put(slot, none(), false)
		}
	}
	return err
}

// rebuild moves the events into new storage with the given number of slots, a power of two, and an index of
// kinds. The events keep their order, and get new serial numbers.
func (t *tree) rebuild(slots int, kinds kindSet) error {
	old, inner := *t, innerNodes(slots)
	err := allocateOrFail(bytesOf(slots, kinds), func() {
		*t = tree{quads: allocate[quad](inner), firstLeaf: uint64(inner), tags: allocate[int64](slots), mask: int64(slots - 1), capacity: int64(slots - 1)}
		if kinds != 0 {
			t.index = newIndex(slots)
		}
	})
	if err != nil {
		return err
	}
	t.quads, t.tags = prefault(t.quads), prefault(t.tags)
	t.slotBits, t.index.kinds = uint64(bits.TrailingZeros(uint(slots))), kinds
	t.initEmpty(old.len)
	for old.index.kinds = 0; old.len > 0; { // with no kinds, pop does not update the old index
		t.put(0, old.pop(), false)
	}
	return nil
}

// innerNodes returns the number of inner nodes, not counting the root, of a tree with at least the given
// number of leaves. The root has topNodes children, and each further inner node turns one leaf into four.
func innerNodes(slots int) int { return max(slots-topNodes+2, 0) / 3 }

// initEmpty initializes a tree whose slices are all zero, and into which the caller is about to put the given
// number of events. It starts the serial numbers so that, after those events, as many are left for going ahead
// of ties as for going behind them.
func (t *tree) initEmpty(events int64) {
	serials := int64(1) << (event.NameBits - t.slotBits)
	t.root, t.top, t.free, t.len = key{}, [2]quad{}, 1, 0
	t.serial, t.aheadBase = (serials+events)/2, serials-1
}

// clear empties the tree, and keeps its storage and the kinds that its index covers. It zeroes the storage of a
// well-filled tree, and pops the events of a sparse one.
func (t *tree) clear() {
	if t.len*16 > t.mask {
		bulk.Clear(t.quads)
		bulk.Clear(t.tags)
		bulk.Clear(t.index.buckets)
		t.initEmpty(0)
	}
	for t.len > 0 {
		t.pop()
	}
}

// shrinkIfSparse moves a tree that has long been nearly empty to a quarter of its storage, because every level
// adds to the cost of an event. events is the number of events that have run since the last call, and
// *sparseEvents accumulates that number for as long as the tree stays sparse.
func (t *tree) shrinkIfSparse(events int, sparseEvents *int) error {
	if len(t.tags) <= minSlots || t.len*8 > t.mask {
		*sparseEvents = 0
		return nil
	}
	*sparseEvents += events
	if *sparseEvents < 64*len(t.tags) {
		return nil
	}
	*sparseEvents = 0
	return t.rebuild(max(minSlots, len(t.tags)/4), t.index.kinds)
}

func (t *tree) bytes() uint64 { return bytesOf(len(t.tags), t.index.kinds) }

// bytesOf returns the size of the storage of a tree with the given number of slots and an index of kinds.
func bytesOf(slots int, kinds kindSet) uint64 {
	size := uint64(unsafe.Sizeof(int64(0)))
	if kinds != 0 {
		size += uint64(unsafe.Sizeof(entry{}) + bucketsPerSlot*unsafe.Sizeof(bucket{}))
	}
	return uint64(slots)*size + uint64(innerNodes(slots))*uint64(unsafe.Sizeof(quad{}))
}

// prefault writes to the new slice s and returns it, so that its page faults happen now and not while a kernel
// is being timed. Also, a page whose first access is a read would fault twice.
func prefault[T quad | int64 | bucket](s []T) []T {
	bulk.Clear(s)
	return s
}

// allocations is a counter from which allocate picks the starting cache line.
var allocations atomic.Uint32

// allocate returns n zeroed elements. Go aligns large arrays to pages, so the upper nodes of all lanes' trees
// would compete for one cache set. Each allocation therefore starts at a different cache line of its page.
func allocate[T quad | int64 | bucket | entry](n int) []T {
	const linesInPage, stride = 64, 11
	words := n * int(unsafe.Sizeof(*new(T))/8)
	skip := min(int(allocations.Add(stride)%linesInPage)*layout.Line, words/layout.Line*layout.Line)
	return unsafe.Slice((*T)(unsafe.Pointer(&mem.Words(skip + words)[skip])), n)
}
