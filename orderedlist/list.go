// Package orderedlist is a vector of priority queues kept as sorted rows.
//
// An event's rank is its position in its lane, from 0 for the earliest. Row i holds the event of
// rank i of several lanes side by side, so one pass of compare and blend inserts into them all,
// without a gather or a branch.
//
// [New] returns the plain list, the fastest queue for up to two dozen events a lane. [NewBatched]
// returns one that merges in batches, the fastest beyond that as long as nearly all lanes are
// active in each call.
//
// A queue of only a few lanes has shorter rows, to save memory. It runs on the widest instruction
// set whose vectors fit into a row.
//
// In the source, list.go and rows.go are the plain list. For the batched list read batched.go, then
// levels.go for the algorithm, blocks.go for the storage and network.go for the merging. Both lists
// delete lazily: DeleteMin only marks a lane's first slot as a hole, which the next operation on
// that lane fills. A frame is the struct that holds a kernel's arguments.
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
// An operation takes time in proportion to the number of events. A new event goes after
// all events with the same time, so ties need no sequence numbers.
type List struct {
	*state // a pointer, so that a copy refers to the same queue and never to stale storage
}

type state struct {
	core    queue.Core
	rows    rows
	longest []uint64 // for each tile of 64 lanes, an upper bound on their lengths; the kernels maintain it

	// The kernels' frames, which hold their arguments. They always point at the rows, so that a
	// call need only fill in the caller's arguments.
	insert frame.ListInsert
	shift  frame.ListFillHole // fills holes, by moving the later events forward
	cancel frame.ListCancel
	front  frame.Front // reads the events of rank 0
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
	l.core.ISA = l.rows.chooseISA(l.core.ISA)
	return l, nil
}

// grow is the list's [queue.Grower]. It enlarges the storage, and points the kernels' frames at it.
func (l *List) grow(capacity int) error {
	c := &l.core
	r, err := l.rows.grown(c.Width, capacity)
	if err != nil {
		return err
	}
	l.rows = r
	if l.longest == nil {
		l.longest = mem.Words(len(c.Holes))
	}

	times, ids, stride, pitch := r.words, r.words[r.columns:], int64(r.stride), int64(r.pitch())
	k := &l.insert // an Insert may be suspended until this growth is done, so keep the other fields
	k.Times, k.IDs, k.Stride, k.Pitch, k.Used, k.Holes = times, ids, stride, pitch, c.Used, c.Holes
	k.Longest, k.Capacity, k.Ranks = l.longest, int64(capacity), int64(capacity)
	l.shift = frame.ListFillHole{
		Times: times, IDs: ids, Stride: stride, Pitch: pitch,
		Longest: l.longest, Ranks: k.Ranks, Used: c.Used, Holes: c.Holes,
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
	k.Resume, k.Active, k.Time, k.ID = 0, c.MaskWords("Insert", "active", active), time, id
	if l.core.InsertProfile != nil {
		defer l.countInsert()(active)
	}
	for asm.ListInsert(c.ISA, k) != exit.Done {
		if err := c.GrowOrReject(k.Exit, k.Lane, l.grow); err != nil {
			return err
		}
	}
	return nil
}

// DeleteMin removes and returns each active lane's earliest event.
func (l *List) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	if l.core.DeleteProfile != nil {
		defer l.countDelete()(found)
	}
	l.readMin("DeleteMin", active, found, time, id)
	return l.core.MarkHoles(l.front.Found)
}

// Min returns each active lane's earliest event.
func (l *List) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	l.readMin("Min", active, found, time, id)
	return found.Any()
}

// readMin checks the arguments of the named method, fills the active lanes' holes, and reads each
// active lane's earliest event.
func (l *List) readMin(method string, active, found lanes.Mask, time []float64, id []uint32) {
	c, k := &l.core, &l.front
	c.CheckEvents(method, time, id)
	k.Active, k.Found, k.Time, k.ID = c.MaskWords(method, "active", active), c.MaskWords(method, "found", found), time, id
	if c.AnyHole(k.Active) {
		l.fillHoles(k.Active)
	}
	asm.Front(c.ISA, k)
}

// Cancel removes each active lane's earliest event with the given id.
func (l *List) Cancel(active, found lanes.Mask, id []uint32) bool {
	c, k := &l.core, &l.cancel
	bitset.CheckWidth("Cancel", "id", len(id), c.Width)
	k.Active, k.Found, k.ID = c.MaskWords("Cancel", "active", active), c.MaskWords("Cancel", "found", found), id
	if c.AnyHole(k.Active) {
		l.fillHoles(k.Active)
	}
	asm.ListCancel(c.ISA, k)
	return found.Any()
}

// fillHoles completes the lazy deletions of the active lanes. The callers first test whether there
// are any. With that test in here, the method would be too large to inline, and every DeleteMin
// would pay for a call.
func (l *List) fillHoles(active []uint64) {
	l.shift.Active = active
	asm.ListFillHole(l.core.ISA, &l.shift)
}

// Reset empties the active lanes.
func (l *List) Reset(active lanes.Mask) { l.core.Reset(active, l.rows.clearSlots) }
