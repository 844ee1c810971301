package orderedlist

import (
	"iter"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
)

// This file has Reset and Cancel of a batched list. They run in Go, one lane at a time.

// A rowRange is the rows [from, to), counted through the listed blocks. Within it, each lane's
// events are sorted.
type rowRange struct {
	blocks   []rowBlock
	from, to int
}

// rowRanges yields all rows that may hold events, in the sorted blocks, the runs and the spill, in
// that order. [levels] describes those three.
func (l *levels) rowRanges() iter.Seq[rowRange] {
	return func(yield func(rowRange) bool) {
		more := yield(rowRange{l.sorted, l.head, len(l.sorted) * layout.BlockRows})
		for _, r := range l.runs {
			more = more && yield(rowRange{l.blocksOf(r), 0, r.length * layout.BlockRows})
		}
		// The spill is unsorted, so each of its rows is a range of its own.
		for row := range l.spillRows {
			more = more && yield(rowRange{l.spill[:], row, row + 1})
		}
	}
}

// Reset empties the active lanes.
func (q *Batched) Reset(active lanes.Mask) {
	l := &q.levels
	everyLane := active.Count() == q.core.Width
	q.core.Reset(active, func(lane, used int) {
		if used == 0 || everyLane { // l.clear, below, empties all lanes at once
			return
		}
		column := l.column(lane)
		for s := range l.rowRanges() {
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
	if c.AnyHole(c.CheckCancel(active, found, id)) {
		q.fillHoles()
	}
	found.Copy(active)
	for lane := range active.Active() {
		if !q.cancel(lane, id[lane]) {
			found.Clear(lane)
		}
	}
	return found.Any()
}

// cancel removes a lane's earliest event with the given id, and reports whether there was one.
func (q *Batched) cancel(lane int, id uint32) (found bool) {
	l := &q.levels
	column := l.column(lane)
	earliest, in, at := empty, rowRange{}, 0 // the best match so far, with its range and row
	for s := range l.rowRanges() {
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

	// The removal leaves a gap. Each run's safeBlocks, the number of sorted blocks that come wholly
	// before the run, stays valid if the sorted rows only ever get earlier events, and all other
	// rows only later ones. So a gap in the sorted blocks moves to their start and becomes a hole,
	// as after a lazy DeleteMin, and any other gap moves to the end of its range.
	switch {
	case earliest == empty:
		return false
	case in.blocks[0] == l.sorted[0]:
		for ; at > in.from; at-- {
			column.set(in.blocks, at, column.get(in.blocks, at-1))
		}
		column.set(in.blocks, at, entry{key: layout.DeletedKey + 1}) // the hole sorts just after the consumed rows
		q.core.Holes[lane/layout.Tile] |= 1 << (lane % layout.Tile)
	default:
		for ; at+1 < in.to; at++ {
			column.set(in.blocks, at, column.get(in.blocks, at+1))
		}
		column.set(in.blocks, at, empty)
		q.core.Used[lane]--
	}
	return true
}
