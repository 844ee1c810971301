package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/layout"
)

// A network lists pairs of rows to put in order, one pair after another.
type network [][2]int

// Each half is finished before the other is touched, which keeps few rows in registers.
var (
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
				last := -1
				for j := range layout.BlockRows {
					if _, ok := held[j]; ok && (last < 0 || nextUse(j, at) > nextUse(last, at)) {
						last = j
					}
				}
				release(last)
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

// stepCost is about what one step takes, in nanoseconds, from memory.
const stepCost = 64

func batchMerge(b *ir.Builder) {
	s, program := declareBlocks(b), b.Slice("Program", ir.Uint32s, "one or more steps, each with its operands")
	lane := ir.Var(b.Int(0))
	b.Repeat(func() ir.Test {
		group, next := s.group(lane), ir.Var(b.Int(0))
		b.Repeat(func() ir.Test {
			s.step(program.At(next).Int(), func(i int) ir.Int { return group.Add(program.At(next).Plus(1 + i).Int()) })
			b.Poll(stepCost)
			ir.Set(next, next.Plus(1+layout.StepOperands))
			return next.Less(program.Len())
		})
		ir.Set(lane, lane.Plus(b.Width))
		return lane.Less(s.lanes)
	})
}

func (s blocks) step(kind ir.Int, place func(operand int) ir.Int) {
	b := s.b
	within := func(n network) {
		block := place(0)
		s.apply(n, func(i int) row { return row{block, i} })
	}
	across := func(n network, blocks int, flip bool) {
		places := make([]ir.Int, blocks)
		for i := range places {
			places[i] = place(i)
		}
		for behind := range layout.BlockRows {
			s.apply(n, func(i int) row {
				if flip && i >= blocks/2 {
					return row{places[i], layout.BlockRows - 1 - behind}
				}
				return row{places[i], behind}
			})
		}
	}
	fill := func(key int64) {
		at, end := ir.Var(place(0)), place(1)
		b.While(func() ir.Test { return at.Less(end) }, func() {
			s.words.At(at).Set(b.Ints(key))
			ir.Set(at, at.Plus(s.pitch))
		})
	}
	b.Scope(func(end ir.Label) {
		on := func(step layout.Step, body func()) {
			b.If(kind.Is(ir.Eq, b.Int(int64(step))), func() {
				body()
				b.Goto(end)
			})
		}
		on(layout.StepFinish, func() {
			b.Block("finish a block")
			within(finishNetwork)
		})
		on(layout.StepQuad, func() {
			b.Block("order four blocks")
			across(network{{0, 2}, {1, 3}, {0, 1}, {2, 3}}, 4, false)
		})
		on(layout.StepFlip, func() {
			b.Block("order two blocks, one upside down")
			across(network{{0, 1}}, 2, true)
		})
		on(layout.StepFlipQuad, func() {
			b.Block("order four blocks, two upside down")
			across(network{{1, 2}, {0, 3}, {0, 1}, {2, 3}}, 4, true)
		})
		on(layout.StepPair, func() {
			b.Block("order two blocks")
			across(network{{0, 1}}, 2, false)
		})
		on(layout.StepSort, func() {
			b.Block("sort a block")
			within(sortNetwork)
		})
		on(layout.StepEmpty, func() {
			b.Block("empty some rows")
			fill(layout.EmptyKey)
		})
		b.Block("bury some rows")
		fill(layout.DeadKey)
	})
}
