package orderedlist

import (
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// levels records the role of each block of rows in a batched list: sorted, in a run, the spill, or
// free. A block has the same role in all lanes. An empty slot is sorted like an event that is later
// than all others.
//
// The sorted blocks hold each lane's earliest events in order, and the first of them is the front.
// An insertion merges its event into the front, and the latest event of the front moves to a row of
// the spill, which is an unsorted block. A full spill is sorted and becomes a run: a sorted
// sequence of blocks apart from the sorted blocks. Runs of equal length are merged, as the digits
// of a binary counter carry, so each run length is one level.
//
// For each run, the first safeBlocks sorted blocks are known to come before all of the run's
// events. A row is consumed when deletions have dropped it from the front. When those blocks are
// all consumed, a run of n blocks is merged with the next n sorted blocks, which keep the earlier
// half of the events. So an event takes part in two merges at each run length.
//
// The methods that sort and merge change the blocks' roles at once, but only plan the moves of the
// events (see [network]). clear and reorganize end by executing the plan.
type levels struct {
	network
	used []uint64 // Core.Used itself, without its padding: each lane's events, plus 1 for a hole

	sorted    []rowBlock  // a part of sortedBacking; never empty
	head      int         // the number of consumed rows in the front; less than layout.BlockRows
	spill     [1]rowBlock // an array, so that it can be sliced as a list of blocks
	spillRows int         // the number of filled rows in the spill; less than layout.BlockRows

	runs          []run      // the longest first
	runBlocks     []rowBlock // the blocks of all runs, run after run
	free          []rowBlock
	sortedBacking []rowBlock // the array under sorted, from its start
}

// A run is a sorted sequence of blocks: levels.runBlocks[start:][:length].
type run struct{ start, length, safeBlocks int }

func (l *levels) blocksOf(r run) []rowBlock { return l.runBlocks[r.start:][:r.length] }

// grow makes room for capacity events in each lane. If it fails, it changes nothing.
func (l *levels) grow(width, capacity int) error {
	oldCount := l.blockCount
	if err := l.network.grow(width, capacity); err != nil {
		return err
	}
	regrown := func(old []rowBlock) []rowBlock { return append(make([]rowBlock, 0, l.blockCount), old...) }
	l.sortedBacking, l.runBlocks, l.free = regrown(l.sorted), regrown(l.runBlocks), regrown(l.free)
	l.sorted = l.sortedBacking
	l.freeFrom(oldCount)
	return nil
}

// freeFrom adds the blocks with an index of first or more to the free list, so that they are
// allocated in ascending order.
func (l *levels) freeFrom(first int) {
	for b := l.blockCount - 1; b >= first; b-- {
		l.free = append(l.free, rowBlock(b))
	}
}

// clear empties all lanes.
func (l *levels) clear() {
	l.sorted, l.runs, l.runBlocks, l.free, l.head, l.spillRows = nil, l.runs[:0], l.runBlocks[:0], l.free[:0], 0, 0
	l.freeFrom(0)
	l.mergeAll()
	l.spill[0] = l.allocate()
	l.execute()
}

// allocate takes a block from the free list.
func (l *levels) allocate() rowBlock {
	last := len(l.free) - 1
	b := l.free[last]
	l.free = l.free[:last]
	return b
}

// advance records that an operation has consumed rows of the front and filled rows of the spill, 0
// or 1 of each. It reorganizes the blocks if the front is exhausted or the spill is full.
func (l *levels) advance(consumed, filled int) {
	l.head, l.spillRows = l.head+consumed, l.spillRows+filled
	if l.head == layout.BlockRows || l.spillRows == layout.BlockRows {
		l.reorganize(false)
	}
}

// reorganize turns the spill into a run, drops the front if it is exhausted, merges the runs that
// have no safe blocks left, and opens a new spill. It merges all runs into the sorted blocks if
// forceMergeAll is set, if no free or no sorted block is left, or if shouldMergeAll says so.
func (l *levels) reorganize(forceMergeAll bool) {
	l.closeSpill()
	if l.head == layout.BlockRows {
		l.free, l.sorted, l.head = append(l.free, l.sorted[0]), l.sorted[1:], 0
		for i := range l.runs {
			l.runs[i].safeBlocks--
		}
	}
	if forceMergeAll || len(l.free) == 0 || len(l.sorted) == 0 || slices.ContainsFunc(l.runs, l.shouldMergeAll) {
		l.mergeAll()
	}
	for i, r := range l.runs {
		if r.safeBlocks == 0 {
			l.planMerge(l.sorted[:r.length], l.blocksOf(r))
			l.runs[i].safeBlocks = r.length
		}
	}
	l.spill[0] = l.allocate()
	l.execute()
}

// shouldMergeAll reports whether run r is long enough that all runs should now be merged with all
// the sorted blocks. There are two cases:
//   - r has no safe blocks, so it must be merged with some sorted blocks anyway. Merging with all
//     of them costs less than a further level, unless they are several times as many as r has.
//   - Insertions alone have made r as long as the sorted blocks, so the merge doubles their number.
func (l *levels) shouldMergeAll(r run) bool {
	return r.safeBlocks == 0 && 5*r.length >= 2*len(l.sorted) || r.safeBlocks == 1 && r.length >= len(l.sorted)
}

// closeSpill sorts the spill into a run of one block, and merges runs of equal length. An empty
// spill is freed instead.
func (l *levels) closeSpill() {
	if l.spillRows == 0 {
		l.free = append(l.free, l.spill[0])
		return
	}
	l.planFill(layout.StepFillEmpty, l.spill[0], l.spillRows, layout.BlockRows)
	l.planSort(l.spill[0])
	l.runs = append(l.runs, run{start: len(l.runBlocks), length: 1, safeBlocks: 1})
	l.runBlocks, l.spillRows = append(l.runBlocks, l.spill[0]), 0
	for n := len(l.runs); n > 1 && l.runs[n-1].length == l.runs[n-2].length; n-- {
		l.mergeLastRuns()
	}
}

// mergeLastRuns merges the two newest runs into one.
func (l *levels) mergeLastRuns() {
	n := len(l.runs)
	older, newer := &l.runs[n-2], l.runs[n-1]
	l.planMerge(l.blocksOf(*older), l.blocksOf(newer))
	older.length, older.safeBlocks = older.length+newer.length, min(older.safeBlocks, newer.safeBlocks)
	l.runs = l.runs[:n-1]
}

// mergeAll merges all runs into the sorted blocks, and frees the blocks that are then empty in all
// lanes. It always leaves a front, even if that is empty.
func (l *levels) mergeAll() {
	for len(l.runs) > 1 {
		l.mergeLastRuns()
	}
	if len(l.sorted) > 0 && len(l.runs) > 0 {
		l.planFill(layout.StepFillDeleted, l.sorted[0], 0, l.head) // the minimum key keeps the consumed rows first
		l.planMerge(l.sorted, l.runBlocks)
	}
	all := append(append(l.sortedBacking[:0], l.sorted...), l.runBlocks...)
	if len(all) == 0 {
		all = append(all, l.allocate())
		l.planFill(layout.StepFillEmpty, all[0], 0, layout.BlockRows)
	}
	rows := l.head + max(1, int(slices.Max(l.used)))
	needed := min(len(all), layout.Pad(rows, layout.BlockRows)/layout.BlockRows)
	l.sorted, l.free = all[:needed], append(l.free, all[needed:]...)
	l.runs, l.runBlocks = l.runs[:0], l.runBlocks[:0]
}
