package orderedlist

import (
	"math/bits"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A Batched is a vector of ordered lists that are merged in batches. See [unified.Queue] for what
// its methods promise.
//
// Only the first eight rows, the front, take part in every operation. Later events are buffered,
// and merged in by sorting networks, in batches that double in size. No lane ever waits for
// another. An operation takes O(log² n) amortized, but a single one may merge all the events. It
// takes the same time however few lanes are active, so for sparse masks a heap is faster.
type Batched struct {
	*batchedState // a pointer, so that a copy refers to the same queue and never to stale storage
}

type batchedState struct {
	core    queue.Core
	levels  levels
	nextSeq uint64   // the sequence number of the next Insert, which all lanes share
	noLanes []uint64 // an empty mask

	// The kernels' frames, which hold their arguments. They always point at the storage, so that a
	// call need only fill in the caller's arguments and the current rows.
	insert frame.BatchInsert
	front  frame.BatchFront // reads each lane's earliest event
}

var (
	_ unified.Queue    = (*Batched)(nil)
	_ unified.Canceler = (*Batched)(nil)
	_ unified.Profiler = (*Batched)(nil)
)

// NewBatched returns width empty batched lists with room for capacity events each. They
// grow as needed. It fails if an argument is past the limits in package unified, if
// there is not enough memory, or if cpufeat.Active fails.
func NewBatched(width, capacity int) (*Batched, error) {
	q := &Batched{new(batchedState)}
	if err := q.core.Init("orderedlist.NewBatched", width, capacity, q.grow); err != nil {
		return nil, err
	}
	q.levels.clear()
	return q, nil
}

// grow is the list's [queue.Grower]. It enlarges the storage, and points the kernels' frames at it.
func (q *Batched) grow(capacity int) error {
	c, l := &q.core, &q.levels
	if q.noLanes == nil { // the first call, from NewBatched
		q.noLanes = mem.Words(len(c.Holes))
		l.isa, l.columns = chooseISA(c.ISA, c.Width)
		l.used, l.runs = c.Used[:c.Width], make([]run, 0, bits.Len(unified.MaxLen))
	}
	if err := l.grow(c.Width, capacity); err != nil {
		return err
	}
	span, width := int64(l.wordsPerLane()), int64(c.Width)
	k := &q.insert // an Insert may be suspended until this growth is done, so keep the other fields
	k.Words, k.Span, k.Lanes, k.Used, k.Holes, k.Capacity = l.words, span, width, c.Used, c.Holes, int64(capacity)
	q.front = frame.BatchFront{Words: l.words, Span: span, Used: c.Used}
	return nil
}

// Lanes returns the width.
func (q *Batched) Lanes() int { return q.core.Width }

// Len returns the number of events in a lane.
func (q *Batched) Len(lane int) int { return q.core.Len(lane) }

// Insert adds an event to each active lane.
func (q *Batched) Insert(active lanes.Mask, time []float64, id []uint32) error {
	c := &q.core
	c.CheckEvents("Insert", time, id)
	words := c.MaskWords("Insert", "active", active)
	if c.InsertProfile != nil {
		c.InsertProfile.Record(active, nil, nil)
	}
	if q.nextSeq >= queue.SequenceLimit {
		q.renumber()
	}
	var withHole, withoutHole uint64
	for i, word := range words {
		withHole, withoutHole = withHole|word&c.Holes[i], withoutHole|word&^c.Holes[i]
	}
	// A hole, the slot of a lazily deleted event, is always in the front's first row. If every
	// active lane has one, the insertion can consume (drop) that row as it goes. If only some have,
	// the holes must be filled first.
	consume := 0
	switch {
	case withHole|withoutHole == 0:
		return nil
	case withoutHole == 0:
		consume = 1
	case withHole != 0:
		q.fillHoles()
	}
	q.insert.Time, q.insert.ID, q.insert.Sequence = time, id, sequenceBits(q.nextSeq)
	q.nextSeq++
	return q.insertPass(words, consume)
}

// insertPass merges the events in q.insert into the front of the active lanes, and moves the latest
// event of each front to a new row of the spill, the block of unsorted events (see [levels]). If
// consume is 1, it also drops the front's first row, and inserts again the events there that have
// not been deleted. It may grow the queue, and ends with [levels.advance], which may reorganize the
// blocks.
func (q *Batched) insertPass(active []uint64, consume int) error {
	l, k := &q.levels, &q.insert
	k.Resume, k.Active, k.Consume = 0, active, int64(consume)
	// The front ends where the next block in the storage starts, whatever that block's role is.
	k.Head, k.End, k.Spill = int64(l.rowOffset(l.sorted[0], l.head)), int64(l.rowOffset(l.sorted[0]+1, 0)), int64(l.rowOffset(l.spill[0], l.spillRows))
	for asm.BatchInsert(l.isa, k) != exit.Done {
		if err := q.core.GrowOrReject(k.Exit, k.Lane, q.grow); err != nil {
			return err
		}
	}
	l.advance(consume, 1)
	return nil
}

// fillHoles completes the lazy deletions of all lanes by dropping the first row. If that row has
// events that have not been deleted, they are inserted again.
func (q *Batched) fillHoles() {
	c := &q.core
	for lane, used := range q.levels.used {
		if used > 0 && c.Holes[lane/layout.Tile]>>(lane%layout.Tile)&1 == 0 {
			_ = q.insertPass(q.noLanes, 1) // with no active lane, it cannot fail
			return
		}
	}
	// The first row holds only holes and empty slots, so no kernel is needed to drop it.
	for lane, used := range q.levels.used {
		c.Used[lane] = max(used, 1) - 1
	}
	clear(c.Holes)
	q.levels.advance(1, 0)
}

// renumber replaces each event's sequence number with its rank in its lane. Equal times keep their
// order, and all higher numbers become free.
func (q *Batched) renumber() {
	l := &q.levels
	l.reorganize(true) // puts all events into the sorted blocks
	q.nextSeq = 0
	for lane, used := range l.used {
		column := l.column(lane)
		for rank := range used {
			e := column.get(l.sorted, l.head+int(rank))
			e.tag = sequenceBits(rank) | e.tag&(1<<layout.SequenceShift-1)
			column.set(l.sorted, l.head+int(rank), e)
		}
		q.nextSeq = max(q.nextSeq, used)
	}
}

// DeleteMin removes and returns each active lane's earliest event.
func (q *Batched) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	q.readMin("DeleteMin", active, found, time, id)
	if q.core.DeleteProfile != nil {
		q.core.DeleteProfile.Record(found, nil, nil)
	}
	return q.core.MarkHoles(q.front.Found)
}

// Min returns each active lane's earliest event.
func (q *Batched) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	q.readMin("Min", active, found, time, id)
	return found.Any()
}

// readMin checks the arguments of the named method, and reads each active lane's earliest event. If
// any active lane has a hole, it first fills the holes of all lanes.
func (q *Batched) readMin(method string, active, found lanes.Mask, time []float64, id []uint32) {
	c, l, k := &q.core, &q.levels, &q.front
	c.CheckEvents(method, time, id)
	k.Active, k.Found, k.Time, k.ID = c.MaskWords(method, "active", active), c.MaskWords(method, "found", found), time, id
	if c.AnyHole(k.Active) {
		q.fillHoles()
	}
	k.Head = int64(l.rowOffset(l.sorted[0], l.head))
	asm.BatchFront(l.isa, k)
}

// Profile makes the queue record each later DeleteMin and Insert. The profiles count only calls,
// because neither method has a loop whose length differs between lanes.
func (q *Batched) Profile() (deleteMin, insert *unified.Profile) { return q.core.Profile() }
