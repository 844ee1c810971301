package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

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
	first := func(blocks int) []ir.Int {
		places := make([]ir.Int, blocks)
		for i := range places {
			places[i] = place(i)
		}
		return places
	}
	within := func(n network, blocks int) {
		places := first(blocks)
		s.apply(n, func(i int) row { return row{places[i/layout.BlockRows], i % layout.BlockRows} })
	}
	across := func(n network, blocks int, flip bool) {
		places := first(blocks)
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
			within(finishNetwork, 1)
		})
		on(layout.StepMerge, func() {
			b.Block("merge two blocks")
			within(oddEven(0, 2*layout.BlockRows, 1), 2)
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
			within(sortNetwork, 1)
		})
		on(layout.StepEmpty, func() {
			b.Block("empty some rows")
			fill(layout.EmptyKey)
		})
		b.Block("bury some rows")
		fill(layout.DeadKey)
	})
}
