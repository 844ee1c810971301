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

const minSlots = 32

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

// checkOps ends an event that has made so many changes, and may never end by itself.
func (l limit) checkOps(ops int) {
	if ops >= 4*int(l) {
		panic(fmt.Sprintf("sim: one event schedules or cancels over %d others; end its loop, or raise Options.Limit", ops))
	}
}

// reserve makes room for more events, and has the index cover some kinds.
func (t *tree) reserve(events int, kinds kindSet, l limit) error {
	switch {
	case t.spare(events) >= 0 && kinds&^t.index.kinds == 0:
		return nil
	case t.len+events >= maxSlots:
		return l.exceeded()
	}
	return t.rebuild(max(minSlots, len(t.nodes), 1<<bits.Len(uint(t.len+events))), kinds|t.index.kinds)
}

// perform is apply for a tree that may lack room.
func (t *tree) perform(o op, l limit) (removed key, err error) {
	events, kinds := 1, kindSet(0)
	if o.cancels() {
		events, kinds = 0, kindOf(o.Tag)
	}
	if err := t.reserve(events, kinds, l); err != nil {
		return noKey(), err
	}
	return t.apply(o), nil
}

// rebuild moves the events into new storage, and numbers them afresh.
func (t *tree) rebuild(slots int, kinds kindSet) error {
	if err := mem.Check(bytesOf(slots, kinds)); err != nil {
		return fmt.Errorf("the event list cannot grow: %w", err)
	}
	old := *t
	*t = tree{nodes: allocate[key](slots), tags: allocate[int64](slots), capacity: slots - 1}
	if kinds != 0 {
		t.index = index{kinds, uint(32 - bits.TrailingZeros(uint(slots))), allocate[int64](slots), allocate[entry](slots)}
	}
	t.restart((maxSerial - old.len) / 2)
	for old.index.kinds = 0; old.len > 0; {
		t.apply(addLast(old.pop()))
	}
	return nil
}

// restart sets up a tree whose memory is zero.
func (t *tree) restart(serial int) {
	t.root, t.free, t.len, t.first, t.last = noKey(), 1, 0, serial, serial
}

// clear empties a tree, and keeps its storage for the next replication.
func (t *tree) clear() {
	if t.len*16 > len(t.nodes) {
		bulk.Clear(t.nodes)
		bulk.Clear(t.tags)
		bulk.Clear(t.index.buckets)
		t.restart(maxSerial / 2)
	}
	for t.len > 0 {
		t.pop()
	}
}

// trim counts events that have run. Every level adds to the cost of each, so a tree
// that stays nearly empty for long moves to less storage.
func (t *tree) trim(events int, sparseFor *int) error {
	if len(t.nodes) <= minSlots || t.len*8 >= len(t.nodes) {
		*sparseFor = 0
		return nil
	}
	if *sparseFor += events; *sparseFor < 64*len(t.nodes) {
		return nil
	}
	*sparseFor = 0
	return t.rebuild(max(minSlots, len(t.nodes)/4), t.index.kinds)
}

func (t *tree) bytes() uint64 { return bytesOf(len(t.nodes), t.index.kinds) }

func bytesOf(slots int, kinds kindSet) uint64 {
	const word = 8
	size := unsafe.Sizeof(key{}) + word
	if kinds != 0 {
		size += unsafe.Sizeof(entry{}) + word
	}
	return uint64(slots) * uint64(size)
}

var allocations atomic.Uint32

// allocate returns zeroed elements. Go aligns large arrays to pages, where the top nodes
// of all lanes would compete for one set of the cache, so each starts on another line.
func allocate[T key | entry | int64](n int) []T {
	const linesInPage, stride = 64, 11
	words := n * int(unsafe.Sizeof(*new(T))/8)
	skip := min(int(allocations.Add(stride)%linesInPage)*layout.Line, words/layout.Line*layout.Line)
	return unsafe.Slice((*T)(unsafe.Pointer(&mem.Words(skip + words)[skip])), n)
}
