// Package orderedlist is a vector of priority queues kept as sorted rows.
//
// Row i holds the event of rank i of several lanes side by side, so one pass of
// compare and blend inserts into them all, without a gather or a branch.
//
// [New] returns the plain list, the fastest queue for up to two dozen events a lane.
// [NewBatched] returns one that merges in batches, the fastest beyond that while the
// lanes keep in step.
//
// A few lanes get shorter rows, to save memory, and so run on the widest instruction
// set whose vectors fit into one.
package orderedlist

import (
	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A List is a vector of ordered lists. See [unified.Queue] for what its methods
// promise.
//
// An operation takes time in proportion to the number of events. An event goes behind
// those with an equal time, which keeps their order at no cost.
type List struct {
	*state // so that a copy is the same queue, not one with stale storage
}

type state struct {
	core    queue.Core
	rows    rows
	longest []uint64 // the kernels' bound on each tile's lengths

	// The kernels' frames. They always point at the rows, so that a call need
	// only fill in the caller's arguments.
	insert frame.ListInsert
	settle frame.ListSettle
	cancel frame.ListCancel
	front  frame.Front
}

var (
	_ unified.Queue    = (*List)(nil)
	_ unified.Canceler = (*List)(nil)
	_ unified.Profiler = (*List)(nil)
)

// New returns width empty lists with room for capacity events each. They grow
// as needed. It fails if an argument is past the limits in package unified, if
// there is not enough memory, or if cpufeat.Active fails.
func New(width, capacity int) (*List, error) {
	l := &List{new(state)}
	if err := l.core.Init("orderedlist.New", width, capacity, l.grow); err != nil {
		return nil, err
	}
	l.core.ISA = l.rows.fit(l.core.ISA)
	return l, nil
}

func (l *List) grow(capacity int) error {
	c := &l.core
	r, err := l.rows.grown(c.Width, capacity)
	if err != nil {
		return err
	}
	l.rows = r
	if l.longest == nil {
		l.longest = mem.Words(len(c.Vacant))
	}

	times, ids, stride, pitch := r.words, r.words[r.columns:], int64(r.stride), int64(r.pitch())
	k := &l.insert // it may be suspended, so its other fields must stay
	k.Times, k.IDs, k.Stride, k.Pitch, k.Used, k.Vacant = times, ids, stride, pitch, c.Used, c.Vacant
	k.Longest, k.Capacity, k.Ranks = l.longest, int64(capacity), int64(capacity)
	l.settle = frame.ListSettle{
		Times: times, IDs: ids, Stride: stride, Pitch: pitch,
		Longest: l.longest, Ranks: k.Ranks, Used: c.Used, Vacant: c.Vacant,
	}
	l.cancel = frame.ListCancel{
		Times: times, IDs: ids, Stride: stride, Pitch: pitch,
		Longest: l.longest, Ranks: k.Ranks, Used: c.Used,
	}
	l.front = frame.Front{Times: times[r.index(0, 0):], Tags: ids[r.index(0, 0):], Stride: stride, Used: c.Used}
	return nil
}

// Lanes returns the width.
func (l *List) Lanes() int { return l.core.Width }

// Len returns the number of events in a lane.
func (l *List) Len(lane int) int { return l.core.Len(lane) }

// Insert adds an event to each active lane.
func (l *List) Insert(active lanes.Mask, time []float64, id []uint32) error {
	c, k := &l.core, &l.insert
	c.CheckEvents("Insert", time, id)
	k.Resume, k.Active, k.Time, k.ID = 0, c.Mask("Insert", "active", active), time, id
	if l.core.Inserts != nil {
		defer l.countInsert()(active)
	}
	for asm.ListInsert(c.ISA, k) != exit.Done {
		if err := c.Remedy(k.Exit, k.Lane, l.grow); err != nil {
			return err
		}
	}
	return nil
}

// DeleteMin removes and returns each active lane's earliest event.
func (l *List) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	if l.core.Deletes != nil {
		defer l.countDelete()(found)
	}
	l.peek("DeleteMin", active, found, time, id)
	return l.core.Vacate(l.front.Found)
}

// Min returns each active lane's earliest event.
func (l *List) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	l.peek("Min", active, found, time, id)
	return found.Any()
}

func (l *List) peek(method string, active, found lanes.Mask, time []float64, id []uint32) {
	c, k := &l.core, &l.front
	c.CheckEvents(method, time, id)
	k.Active, k.Found, k.Time, k.ID = c.Mask(method, "active", active), c.Mask(method, "found", found), time, id
	if c.AnyVacant(k.Active) {
		l.closeGaps(k.Active)
	}
	asm.Front(c.ISA, k)
}

// Cancel removes each active lane's earliest event with the given id.
func (l *List) Cancel(active, found lanes.Mask, id []uint32) bool {
	c, k := &l.core, &l.cancel
	bitset.CheckWidth("Cancel", "id", len(id), c.Width)
	k.Active, k.Found, k.ID = c.Mask("Cancel", "active", active), c.Mask("Cancel", "found", found), id
	if c.AnyVacant(k.Active) {
		l.closeGaps(k.Active)
	}
	asm.ListCancel(c.ISA, k)
	return found.Any()
}

// closeGaps finishes the active lanes' lazy deletions. Its callers test for any
// first: with the test here it would not be inlined, and each hold would call it.
func (l *List) closeGaps(active []uint64) {
	l.settle.Active = active
	asm.ListSettle(l.core.ISA, &l.settle)
}

// Reset empties the active lanes.
func (l *List) Reset(active lanes.Mask) { l.core.Reset(active, l.rows.wipe) }
