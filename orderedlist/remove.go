package orderedlist

import (
	"iter"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
)

// A batched list removes events other than the earliest in Go, lane by lane.

// A stretch is some consecutive rows that may hold events.
type stretch struct {
	blocks   []block
	from, to int
}

// stretches yields all rows in use, the sorted ones first.
func (l *levels) stretches() iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		more := yield(stretch{l.sorted, l.head, len(l.sorted) * layout.BlockRows})
		for _, r := range l.runs {
			more = more && yield(stretch{l.blocksOf(r), 0, r.length * layout.BlockRows})
		}
		// The spill is in no order, but any one of its rows is.
		for row := range l.filled {
			more = more && yield(stretch{l.spill[:], row, row + 1})
		}
	}
}

// Reset empties the active lanes.
func (q *Batched) Reset(active lanes.Mask) {
	l := &q.levels
	everyLane := active.Count() == q.core.Width
	q.core.Reset(active, func(lane, used int) {
		if used == 0 || everyLane {
			return
		}
		column := l.column(lane)
		for s := range l.stretches() {
			for row := s.from; row < s.to; row++ {
				column.set(s.blocks, row, empty)
			}
		}
	})
	if everyLane {
		l.clear()
	}
}

// Cancel removes each active lane's earliest event with the given id.
func (q *Batched) Cancel(active, found lanes.Mask, id []uint32) bool {
	c := &q.core
	if c.AnyVacant(c.CheckCancel(active, found, id)) {
		q.settle()
	}
	found.Copy(active)
	for lane := range active.Active() {
		if !q.cancel(lane, id[lane]) {
			found.Clear(lane)
		}
	}
	return found.Any()
}

func (q *Batched) cancel(lane int, id uint32) (found bool) {
	l := &q.levels
	column := l.column(lane)
	earliest, in, at := empty, stretch{}, 0
	for s := range l.stretches() {
		for row := s.from; row < s.to; row++ {
			e := column.get(s.blocks, row)
			if e.key == layout.EmptyKey || !e.before(earliest) {
				break
			}
			if uint32(e.tag) == id {
				earliest, in, at = e, s, row
			}
		}
	}

	// Every lead holds if sorted rows only get earlier events, and the others only later ones.
	switch {
	case earliest == empty:
		return false
	case in.blocks[0] == l.sorted[0]:
		for ; at > in.from; at-- {
			column.set(in.blocks, at, column.get(in.blocks, at-1))
		}
		column.set(in.blocks, at, entry{key: layout.DeadKey + 1}) // a deleted event, behind the buried rows
		q.core.Vacant[lane/layout.Tile] |= 1 << (lane % layout.Tile)
	default:
		for ; at+1 < in.to; at++ {
			column.set(in.blocks, at, column.get(in.blocks, at+1))
		}
		column.set(in.blocks, at, empty)
		q.core.Used[lane]--
	}
	return true
}
