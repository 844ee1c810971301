package orderedlist

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// The conformance suite merges only the run lengths that its random operations happen to produce.
// This test tries every pair of lengths.
func TestRunsOfAnyLengthsMerge(t *testing.T) {
	const width = 8
	longest := 18
	if testing.Short() {
		longest = 9
	}
	testkit.EachISA(t, func(t *testing.T) {
		q, err := NewBatched(width, 2*longest*layout.BlockRows)
		testkit.Must(t, err)
		n, r := &q.levels.network, rand.New(rand.NewPCG(1, 2))
		for low := 1; low <= longest; low++ {
			for high := 1; high <= longest; high++ {
				var both []rowBlock
				for _, b := range r.Perm(n.blockCount)[:low+high] {
					both = append(both, rowBlock(b))
				}
				var want [width][]entry
				for lane := range width {
					want[lane] = append(fillSorted(r, n.column(lane), both[:low]), fillSorted(r, n.column(lane), both[low:])...)
					slices.SortFunc(want[lane], compare)
				}
				n.planMerge(both[:low], both[low:])
				n.execute()
				for lane := range width {
					for row, want := range want[lane] {
						if got := n.column(lane).get(both, row); got != want {
							t.Fatalf("%d and %d blocks, lane %d, row %d: got %v, want %v", low, high, lane, row, got, want)
						}
					}
				}
			}
		}
	})
}

func compare(e, f entry) int {
	switch {
	case e.before(f):
		return -1
	case f.before(e):
		return 1
	}
	return 0
}

// fillSorted fills one lane of a run with sorted random events, and returns them. The keys often
// tie, and each run draws them from a different range.
func fillSorted(r *rand.Rand, c column, run []rowBlock) []entry {
	entries, minKey := make([]entry, len(run)*layout.BlockRows), r.Int64N(40)-30
	for i := range entries {
		entries[i] = entry{minKey + r.Int64N(30), int64(r.Uint64())}
	}
	slices.SortFunc(entries, compare)
	for row, e := range entries {
		c.set(run, row, e)
	}
	return entries
}
