package kernels

import (
	"maps"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A network is a sorting network: a sequence of pairs of rows to compare and exchange. A row holds
// one event for each lane of a vector, so a network sorts all those lanes at once.
type network [][2]int

var (
	// finishNetwork is the last three stages of a bitonic merge. After the first stage, one half is
	// finished before the other is touched, which keeps few rows in registers.
	finishNetwork = network{
		{3, 7}, {2, 6}, {1, 5}, {0, 4},
		{0, 2}, {1, 3}, {0, 1}, {2, 3},
		{4, 6}, {5, 7}, {4, 5}, {6, 7},
	}
	// sortNetwork is Batcher's odd-even merge sort of eight rows.
	sortNetwork = network{
		{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2},
		{4, 5}, {6, 7}, {4, 6}, {5, 7}, {5, 6},
		{0, 4}, {2, 6}, {2, 4}, {3, 7}, {1, 5}, {3, 5},
		{1, 2}, {3, 4}, {5, 6},
	}
)

// oddEvenMerge returns Batcher's odd-even merge of the two sorted halves of n rows, numbered first,
// first+stride and so on. It has a fifth fewer comparisons than a bitonic merge, but no regular
// stages, so it is used for short runs only.
func oddEvenMerge(first, n, stride int) network {
	if n == 2 {
		return network{{first, first + stride}}
	}
	pairs := slices.Concat(oddEvenMerge(first, n/2, 2*stride), oddEvenMerge(first+stride, n/2, 2*stride))
	for i := 1; i+1 < n; i += 2 {
		pairs = append(pairs, [2]int{first + i*stride, first + (i+1)*stride})
	}
	return pairs
}

// compareExchange returns the earlier and the later event in each lane. If the keys are equal, the
// event with the lower tag is the earlier.
func compareExchange(b *ir.Builder, x, y keyedEvent) (early, late keyedEvent) {
	// Adding 1 to x's key where y has the lower tag turns a tie into a win for y.
	return exchange(b, y.key.Less(x.key.AddMasked(y.tag.Less(x.tag), b.Ints(1))), x, y)
}

// A rowRef locates a row of a batched list: start is the index of some row, and number counts rows
// from there.
type rowRef struct {
	start  ir.Int
	number int
}

// applyNetwork emits the network n, where rows(i) locates its row i. A row is loaded before its
// first comparison and stored after its last. When registers run out, the row whose next use is
// furthest away is stored, and reloaded later.
func (list batchedList) applyNetwork(n network, rows func(i int) rowRef) {
	maxHeld := list.b.Registers/2 - 1 // compareExchange needs two more registers
	held := map[int]keyedEvent{}      // the rows that are in registers, by their numbers in n
	// nextUse returns the lowest index in n, not below from, of a pair with row i, or else len(n).
	nextUse := func(i, from int) int {
		for from < len(n) && n[from][0] != i && n[from][1] != i {
			from++
		}
		return from
	}
	release := func(i int) {
		list.store(rows(i).start, rows(i).number, held[i])
		delete(held, i)
	}
	for at, both := range n {
		for _, i := range both {
			if _, ok := held[i]; ok {
				continue
			}
			if len(held) == maxHeld {
				release(slices.MaxFunc(slices.Sorted(maps.Keys(held)), func(i, j int) int { return nextUse(i, at) - nextUse(j, at) }))
			}
			held[i] = list.load(rows(i).start, rows(i).number)
		}
		held[both[0]], held[both[1]] = compareExchange(list.b, held[both[0]], held[both[1]])
		for _, i := range both {
			if nextUse(i, at+1) == len(n) {
				release(i)
			}
		}
	}
}
