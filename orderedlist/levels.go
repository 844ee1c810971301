package orderedlist

import (
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// levels says what each block of a batched list is for, which is the same in all lanes.
// An empty slot is sorted like an event, and is later than all.
//
// The sorted blocks hold each lane's earliest events in order, and the first of them is
// the front. An insertion passes through the front, and the latest event goes to a row
// of the spill. A full spill is sorted and becomes a run, and runs of like length merge,
// as the digits of a binary counter carry.
//
// A run has a lead: so many sorted blocks are known to come before all its events. When
// deletions have used those up, a run of n blocks is merged with the next n sorted ones,
// which keep the earlier half. So an event takes part in two merges at each length.
type levels struct {
	network
	used []uint64 // by lane, at least its events

	sorted []block // a part of list, and never empty
	head   int     // rows of the front that are used up; under layout.BlockRows
	spill  [1]block
	filled int // rows of the spill; under layout.BlockRows

	runs    []run   // the longest first
	spilled []block // those of the runs, in their order
	free    []block
	list    []block
}

type run struct{ start, length, lead int }

func (l *levels) blocksOf(r run) []block { return l.spilled[r.start:][:r.length] }

// grow makes room for capacity events in each lane, or changes nothing.
func (l *levels) grow(width, capacity int) error {
	had := l.count
	if err := l.network.grow(width, capacity); err != nil {
		return err
	}
	roomy := func(old []block) []block { return append(make([]block, 0, l.count), old...) }
	l.list, l.spilled, l.free = roomy(l.sorted), roomy(l.spilled), roomy(l.free)
	l.sorted = l.list
	l.freeFrom(had)
	return nil
}

// freeFrom frees all blocks from one on, to be taken in rising order.
func (l *levels) freeFrom(first int) {
	for b := l.count - 1; b >= first; b-- {
		l.free = append(l.free, block(b))
	}
}

// clear empties all lanes.
func (l *levels) clear() {
	l.sorted, l.runs, l.spilled, l.free, l.head, l.filled = nil, l.runs[:0], l.spilled[:0], l.free[:0], 0, 0
	l.freeFrom(0)
	l.absorb()
	l.spill[0] = l.take()
	l.run()
}

func (l *levels) take() block {
	last := len(l.free) - 1
	b := l.free[last]
	l.free = l.free[:last]
	return b
}

// advance notes that 0 or 1 rows of the front have been used up, and of the spill filled.
func (l *levels) advance(consumed, filled int) {
	l.head, l.filled = l.head+consumed, l.filled+filled
	if l.head == layout.BlockRows || l.filled == layout.BlockRows {
		l.turn(false)
	}
}

// turn makes a run of the spill, replaces the front if it is used up, and opens a new
// spill. With all, or when it pays, it leaves no run.
func (l *levels) turn(all bool) {
	l.closeSpill()
	if l.head == layout.BlockRows {
		l.free, l.sorted, l.head = append(l.free, l.sorted[0]), l.sorted[1:], 0
		for i := range l.runs {
			l.runs[i].lead--
		}
	}
	if all || len(l.free) == 0 || len(l.sorted) == 0 || slices.ContainsFunc(l.runs, l.outweighs) {
		l.absorb()
	}
	for i, r := range l.runs {
		if r.lead == 0 {
			l.merge(l.sorted[:r.length], l.blocksOf(r))
			l.runs[i].lead = r.length
		}
	}
	l.spill[0] = l.take()
	l.run()
}

// outweighs reports whether a run should now be merged with all the sorted blocks. One that
// has no lead must be merged with some, and all cost less than a further level unless they
// are several times as many. One that insertions alone have made doubles the sorted blocks.
func (l *levels) outweighs(r run) bool {
	return r.lead == 0 && 5*r.length >= 2*len(l.sorted) || r.lead == 1 && r.length >= len(l.sorted)
}

func (l *levels) closeSpill() {
	if l.filled == 0 {
		l.free = append(l.free, l.spill[0])
		return
	}
	l.fill(layout.StepEmpty, l.spill[0], l.filled, layout.BlockRows)
	l.sort(l.spill[0])
	l.runs = append(l.runs, run{start: len(l.spilled), length: 1, lead: 1})
	l.spilled, l.filled = append(l.spilled, l.spill[0]), 0
	for n := len(l.runs); n > 1 && l.runs[n-1].length == l.runs[n-2].length; n-- {
		l.mergeLastRuns()
	}
}

func (l *levels) mergeLastRuns() {
	n := len(l.runs)
	older, newer := &l.runs[n-2], l.runs[n-1]
	l.merge(l.blocksOf(*older), l.blocksOf(newer))
	older.length, older.lead = older.length+newer.length, min(older.lead, newer.lead)
	l.runs = l.runs[:n-1]
}

// absorb merges all runs into the sorted blocks, and frees those that are empty in all
// lanes. It leaves a front, if only an empty one.
func (l *levels) absorb() {
	for len(l.runs) > 1 {
		l.mergeLastRuns()
	}
	if len(l.sorted) > 0 && len(l.runs) > 0 {
		l.fill(layout.StepBury, l.sorted[0], 0, l.head) // so that these rows stay in front
		l.merge(l.sorted, l.spilled)
	}
	all := append(append(l.list[:0], l.sorted...), l.spilled...)
	if len(all) == 0 {
		all = append(all, l.take())
		l.fill(layout.StepEmpty, all[0], 0, layout.BlockRows)
	}
	rows := l.head + max(1, int(slices.Max(l.used)))
	needed := min(len(all), layout.Pad(rows, layout.BlockRows)/layout.BlockRows)
	l.sorted, l.free = all[:needed], append(l.free, all[needed:]...)
	l.runs, l.spilled = l.runs[:0], l.spilled[:0]
}
