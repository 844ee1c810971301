package eventlist

import (
	"fmt"
	"math/bits"
	"sync/atomic"
	"unsafe"

	"github.com/lockstep/lockstep/internal/bulk"
	"github.com/lockstep/lockstep/internal/event"
	"github.com/lockstep/lockstep/internal/layout"
	"github.com/lockstep/lockstep/internal/mem"
)

// This file has the work on a tree that only Go does, since it allocates or clears memory.

const (
	minSlots       = 32
	bucketsPerSlot = 2
)

// A limit is Options.Limit: about the most events that may be pending.
type limit int

// check fails if more events are pending than may be between two events.
func (l limit) check(pending int) error {
	if pending > int(l)+event.SortedSize {
		return l.exceeded()
	}
	return nil
}

func (l limit) exceeded() error {
	return fmt.Errorf("the event list is past its limit of %d; see whether it grows without bound, or raise Options.Limit", l)
}

// mostOps bounds the changes that one event may make, since it might never end by itself.
func (l limit) mostOps() int { return 4 * int(l) }

// TooManyOps is the value with which a Scalar panics in an event that makes too many changes.
type TooManyOps int

func (n TooManyOps) Error() string { return fmt.Sprintf(tooManyOps, int(n)) }

const tooManyOps = "one event schedules or cancels over %d others; end its loop, or raise Options.Limit"

// reserve makes room for more events, and has the index cover some kinds.
func (t *tree) reserve(events int, kinds kindSet, l limit) error {
	switch {
	case t.hasRoom(events) && kinds&^t.index.kinds == 0:
		return nil
	case int(t.len)+events >= maxSlots:
		return l.exceeded()
	}
	return t.rebuild(max(minSlots, len(t.tags), 1<<bits.Len(uint(int(t.len)+events))), kinds|t.index.kinds)
}

// perform makes a change to a tree that may lack room. It returns the event that it has cancelled, or the empty one.
func (t *tree) perform(o op, l limit) (cancelled event.Event, err error) {
	if cancelled = none(); !o.cancels() {
		if err = t.reserve(1, 0, l); err == nil {
			t.put(0, o.event(), o.goesFirst())
		}
	} else if err = t.reserve(0, kindOf(o.Tag), l); err == nil {
		if slot := t.unindex(o.Tag); slot != 0 {
			cancelled = event.Event{Time: t.leaf(slot).time(), Tag: t.tags[slot]}
			t.put(slot, none(), false)
		}
	}
	return cancelled, err
}

// rebuild moves the events into new storage, and numbers them afresh.
func (t *tree) rebuild(slots int, kinds kindSet) error {
	if err := mem.Check(bytesOf(slots, kinds)); err != nil {
		return fmt.Errorf("the event list cannot grow: %w", err)
	}
	old, inner := *t, innerNodes(slots)
	*t = tree{quads: allocate[quad](inner), firstLeaf: uint64(inner), tags: allocate[int64](slots), mask: int64(slots - 1), capacity: int64(slots - 1)}
	t.slotBits = uint64(bits.TrailingZeros(uint(slots)))
	if kinds != 0 {
		buckets := bucketsPerSlot * slots
		t.index = index{kinds, uint64(32 - bits.TrailingZeros(uint(buckets))), allocate[bucket](buckets), allocate[entry](slots)}
	}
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

// trim counts events that have run. Every level adds to the cost of each, so a tree
// that stays nearly empty for long moves to less storage.
func (t *tree) trim(events int, sparseFor *int) error {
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

var allocations atomic.Uint32

// allocate returns zeroed elements. Go aligns large arrays to pages, where the top nodes
// of all lanes would compete for one set of the cache, so each starts on another line.
func allocate[T quad | int64 | bucket | entry](n int) []T {
	const linesInPage, stride = 64, 11
	words := n * int(unsafe.Sizeof(*new(T))/8)
	skip := min(int(allocations.Add(stride)%linesInPage)*layout.Line, words/layout.Line*layout.Line)
	return unsafe.Slice((*T)(unsafe.Pointer(&mem.Words(skip + words)[skip])), n)
}
