package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// stepCost is about what one step of a program takes, in nanoseconds, when its rows are not in the
// cache.
const stepCost = 64

// batchMerge emits an interpreter for a program of [layout.NetworkStep] values, which it runs on
// each group of lanes. The steps sort and merge row blocks, which are layout.BlockRows consecutive
// rows of the batched list (see batch.go).
func batchMerge(b *ir.Builder) {
	list, program := declareBatchedList(b), b.Slice("Program", ir.Uint32s, "one or more steps, each with its operands")
	lane := ir.Var(b.Int(0))
	b.Repeat(func() ir.Test {
		group, next := list.groupStart(lane), ir.Var(b.Int(0))
		b.Repeat(func() ir.Test {
			list.runStep(program.At(next).Int(), func(i int) ir.Int { return group.Add(program.At(next).Plus(1 + i).Int()) })
			b.Poll(stepCost)
			ir.Set(next, next.Plus(1+layout.StepOperands))
			return next.Less(program.Len())
		})
		ir.Set(lane, lane.Plus(b.Width))
		return lane.Less(list.lanes)
	})
}

// runStep emits a switch on the step's kind. operand(i) returns the index of the row that the
// step's i-th operand names.
func (list batchedList) runStep(kind ir.Int, operand func(i int) ir.Int) {
	b := list.b
	operands := func(count int) []ir.Int {
		starts := make([]ir.Int, count)
		for i := range starts {
			starts[i] = operand(i)
		}
		return starts
	}
	// within runs the network n on all rows of the step's first count row blocks, numbered
	// consecutively.
	within := func(n network, count int) {
		starts := operands(count)
		list.applyNetwork(n, func(i int) rowRef { return rowRef{starts[i/layout.BlockRows], i % layout.BlockRows} })
	}
	// across runs the network n once for each position in a block, on the rows at that position in
	// the step's first count row blocks. If flip is true, the rows of the second half of those
	// blocks are taken in reverse order.
	across := func(n network, count int, flip bool) {
		starts := operands(count)
		for number := range layout.BlockRows {
			list.applyNetwork(n, func(i int) rowRef {
				if flip && i >= count/2 {
					return rowRef{starts[i], layout.BlockRows - 1 - number}
				}
				return rowRef{starts[i], number}
			})
		}
	}
	// fill stores key in the rows from the step's first operand up to its second.
	fill := func(key int64) {
		at, end := ir.Var(operand(0)), operand(1)
		b.While(func() ir.Test { return at.Less(end) }, func() {
			list.words.At(at).Set(b.Ints(key))
			ir.Set(at, at.Plus(list.pitch))
		})
	}
	b.Scope(func(end ir.Label) {
		on := func(step layout.NetworkStep, body func()) {
			b.If(kind.Is(ir.Eq, b.Int(int64(step))), func() {
				body()
				b.Goto(end)
			})
		}
		on(layout.StepSortBitonic, func() {
			b.Block("finish a block")
			within(finishNetwork, 1)
		})
		on(layout.StepMerge, func() {
			b.Block("merge two blocks")
			within(oddEvenMerge(0, 2*layout.BlockRows, 1), 2)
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
		on(layout.StepFillEmpty, func() {
			b.Block("empty some rows")
			fill(layout.EmptyKey)
		})
		b.Block("mark some rows as deleted") // layout.StepFillDeleted, the only kind left
		fill(layout.DeletedKey)
	})
}
