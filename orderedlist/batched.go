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

// A Batched is a vector of ordered lists that are merged in batches. See
// [unified.Queue] for what its methods promise.
//
// Only the first eight rows take part in every operation. Later events are set aside,
// and merged in by sorting networks, in batches that double in size. No lane ever waits
// for another, and an operation takes O(log² n) amortized; a single one may merge all
// the events. The time is the same however few lanes are active, so for sparse masks
// a heap is faster.
type Batched struct {
	*batchedState // so that a copy is the same queue, not one with stale storage
}

type batchedState struct {
	core    queue.Core
	levels  levels
	stamps  uint64 // how many have been given out
	noLanes []uint64

	// The kernels' frames. They always point at the blocks, so that a call need
	// only fill in the caller's arguments and the rows.
	insert frame.BatchInsert
	front  frame.BatchFront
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

func (q *Batched) grow(capacity int) error {
	c, l := &q.core, &q.levels
	if q.noLanes == nil {
		q.noLanes = mem.Words(len(c.Vacant))
		l.isa, l.columns = vectorFor(c.ISA, c.Width)
		l.used, l.runs = c.Used[:c.Width], make([]run, 0, bits.Len(unified.MaxLen))
	}
	if err := l.grow(c.Width, capacity); err != nil {
		return err
	}
	span, width := int64(l.span()), int64(c.Width)
	k := &q.insert // it may be suspended, so its other fields must stay
	k.Words, k.Span, k.Lanes, k.Used, k.Vacant, k.Capacity = l.words, span, width, c.Used, c.Vacant, int64(capacity)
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
	words := c.Mask("Insert", "active", active)
	if c.Inserts != nil {
		c.Inserts.Record(active, nil, nil)
	}
	if q.stamps >= queue.StampLimit {
		q.renumber()
	}
	var vacant, occupied uint64
	for i, word := range words {
		vacant, occupied = vacant|word&c.Vacant[i], occupied|word&^c.Vacant[i]
	}
	consume := 0
	switch {
	case vacant|occupied == 0:
		return nil
	case occupied == 0:
		consume = 1
	case vacant != 0:
		q.settle()
	}
	q.insert.Time, q.insert.ID, q.insert.Stamp = time, id, stampOf(q.stamps)
	q.stamps++
	return q.pass(words, consume)
}

// pass sends the active lanes' events through the front.
func (q *Batched) pass(active []uint64, consume int) error {
	l, k := &q.levels, &q.insert
	k.Resume, k.Active, k.Consume = 0, active, int64(consume)
	k.Head, k.End, k.Spill = int64(l.place(l.sorted[0], l.head)), int64(l.place(l.sorted[0]+1, 0)), int64(l.place(l.spill[0], l.filled))
	for asm.BatchInsert(l.isa, k) != exit.Done {
		if err := q.core.Remedy(k.Exit, k.Lane, q.grow); err != nil {
			return err
		}
	}
	l.advance(consume, 1)
	return nil
}

// settle finishes the lazy deletions by using up the first row. Events in it that have
// not been deleted are inserted again.
func (q *Batched) settle() {
	c := &q.core
	for lane, used := range q.levels.used {
		if used > 0 && c.Vacant[lane/layout.Tile]>>(lane%layout.Tile)&1 == 0 {
			_ = q.pass(q.noLanes, 1) // with no active lane, nothing is refused
			return
		}
	}
	for lane, used := range q.levels.used {
		c.Used[lane] = max(used, 1) - 1
	}
	clear(c.Vacant)
	q.levels.advance(1, 0)
}

// renumber stamps every event with its rank in its lane, which keeps the order of equal
// times and frees all higher stamps.
func (q *Batched) renumber() {
	l := &q.levels
	l.turn(true)
	q.stamps = 0
	for lane, used := range l.used {
		column := l.column(lane)
		for rank := range used {
			e := column.get(l.sorted, l.head+int(rank))
			e.tag = stampOf(rank) | e.tag&(1<<layout.StampShift-1)
			column.set(l.sorted, l.head+int(rank), e)
		}
		q.stamps = max(q.stamps, used)
	}
}

// DeleteMin removes and returns each active lane's earliest event.
func (q *Batched) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	q.peek("DeleteMin", active, found, time, id)
	if q.core.Deletes != nil {
		q.core.Deletes.Record(found, nil, nil)
	}
	return q.core.Vacate(q.front.Found)
}

// Min returns each active lane's earliest event.
func (q *Batched) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	q.peek("Min", active, found, time, id)
	return found.Any()
}

func (q *Batched) peek(method string, active, found lanes.Mask, time []float64, id []uint32) {
	c, l, k := &q.core, &q.levels, &q.front
	c.CheckEvents(method, time, id)
	k.Active, k.Found, k.Time, k.ID = c.Mask(method, "active", active), c.Mask(method, "found", found), time, id
	if c.AnyVacant(k.Active) {
		q.settle()
	}
	k.Head = int64(l.place(l.sorted[0], l.head))
	asm.BatchFront(l.isa, k)
}

// Profile makes the queue record each later DeleteMin and Insert. They have no loop
// in which lanes could disagree.
func (q *Batched) Profile() (deleteMin, insert *unified.Profile) { return q.core.Profile() }
