package kernels

import (
	"maps"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A network lists pairs of rows to put in order, one pair after another.
type network [][2]int

var (
	// The last three stages of a bitonic merge. After the first, one half is finished
	// before the other is touched, which keeps few rows in registers.
	finishNetwork = network{
		{3, 7}, {2, 6}, {1, 5}, {0, 4},
		{0, 2}, {1, 3}, {0, 1}, {2, 3},
		{4, 6}, {5, 7}, {4, 5}, {6, 7},
	}
	// Batcher's odd-even merge sort.
	sortNetwork = network{
		{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2},
		{4, 5}, {6, 7}, {4, 6}, {5, 7}, {5, 6},
		{0, 4}, {2, 6}, {2, 4}, {3, 7}, {1, 5}, {3, 5},
		{1, 2}, {3, 4}, {5, 6},
	}
)

// oddEven returns Batcher's odd-even merge of the sorted halves of n rows, which lie so
// far apart from the first. It has a fifth fewer pairs than a bitonic merge, but no
// regular steps, so it serves short runs.
func oddEven(first, n, apart int) network {
	if n == 2 {
		return network{{first, first + apart}}
	}
	pairs := slices.Concat(oddEven(first, n/2, 2*apart), oddEven(first+apart, n/2, 2*apart))
	for i := 1; i+1 < n; i += 2 {
		pairs = append(pairs, [2]int{first + i*apart, first + (i+1)*apart})
	}
	return pairs
}

// order returns the earlier and the later event of each lane. With equal keys, the
// lower tag is the earlier.
func order(b *ir.Builder, x, y pair) (early, late pair) {
	return exchange(b, y.key.Less(x.key.AddIn(y.tag.Less(x.tag), b.Ints(1))), x, y)
}

// A row is so many rows behind a place.
type row struct {
	place  ir.Int
	behind int
}

// apply runs a network. A row is loaded for its first pair and stored after its last.
// When registers run out, the row that is needed last goes back for a while.
func (s blocks) apply(n network, rows func(i int) row) {
	room := s.b.Registers/2 - 1 // order needs two more
	held := map[int]pair{}
	nextUse := func(i, from int) int {
		for from < len(n) && n[from][0] != i && n[from][1] != i {
			from++
		}
		return from
	}
	release := func(i int) {
		s.store(rows(i).place, rows(i).behind, held[i])
		delete(held, i)
	}
	for at, both := range n {
		for _, i := range both {
			if _, ok := held[i]; ok {
				continue
			}
			if len(held) == room {
				release(slices.MaxFunc(slices.Sorted(maps.Keys(held)), func(i, j int) int { return nextUse(i, at) - nextUse(j, at) }))
			}
			held[i] = s.load(rows(i).place, rows(i).behind)
		}
		held[both[0]], held[both[1]] = order(s.b, held[both[0]], held[both[1]])
		for _, i := range both {
			if nextUse(i, at+1) == len(n) {
				release(i)
			}
		}
	}
}
