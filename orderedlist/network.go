package orderedlist

import (
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A network sorts and merges the blocks of rows of a [Batched] by sorting networks. Its steps do
// not depend on the events, so Go plans them once, as a program, and a kernel runs that program on
// one group of lanes after another.
type network struct {
	blockStorage
	isa     cpufeat.ISA
	program frame.BatchMerge // its field Program holds the steps that are planned and have not run yet
}

// grow makes room for capacity events in each lane. If it fails, it changes nothing. All planned
// steps must have been executed.
//
// A group stays in the cache while one program runs on it, so long programs are faster. A large
// queue therefore gives a hundredth of its memory to the program.
func (n *network) grow(width, capacity int) error {
	if err := n.blockStorage.grow(width, capacity); err != nil {
		return err
	}
	const stepWords, minSteps, maxSteps = 1 + layout.StepOperands, 128, 1 << 14
	steps := min(minSteps+2*len(n.words)/100/stepWords, maxSteps)
	n.program = frame.BatchMerge{Words: n.words, Span: int64(n.wordsPerLane()), Lanes: int64(width), Program: make([]uint32, 0, steps*stepWords)}
	return nil
}

// execute runs the steps that have been planned.
func (n *network) execute() {
	if k := &n.program; len(k.Program) > 0 {
		asm.BatchMerge(n.isa, k)
		k.Program = k.Program[:0]
	}
}

// plan appends a step, whose operands are row offsets, to the program. If the program is full, plan
// first executes the steps so far.
func (n *network) plan(step layout.NetworkStep, p0, p1, p2, p3 int) {
	k := &n.program
	if len(k.Program) == cap(k.Program) {
		n.execute()
	}
	k.Program = append(k.Program, uint32(step), uint32(p0), uint32(p1), uint32(p2), uint32(p3))
}

// planFill plans to overwrite the keys of block b, in the rows [from, to). The step chooses the
// key: layout.EmptyKey, which sorts last, or layout.DeletedKey, which sorts first.
func (n *network) planFill(step layout.NetworkStep, b rowBlock, from, to int) {
	if from < to {
		n.plan(step, n.rowOffset(b, from), n.rowOffset(b, to), 0, 0)
	}
}

func (n *network) planSort(b rowBlock) { n.plan(layout.StepSort, n.rowOffset(b, 0), 0, 0, 0) }

// planMerge plans to merge two sorted runs. Afterwards low holds the earliest of all their events
// and high the rest, both sorted.
//
// It is Batcher's bitonic merge, which needs runs of a power of two of blocks. For other lengths,
// think of low as padded with -∞ at its start, and of high with +∞ at its end. No step would move
// the padding, so the steps that touch it are left out.
func (n *network) planMerge(low, high []rowBlock) {
	at := func(run []rowBlock, i int) int { return n.rowOffset(run[i], 0) }
	if len(low) == 1 && len(high) == 1 {
		n.plan(layout.StepMerge, at(low, 0), at(high, 0), 0, 0)
		return
	}
	slices.Reverse(low) // so that both are indexed from the point where they meet
	defer slices.Reverse(low)

	// Doing two stages in one step halves the loads and stores. The first stage, the flip, compares
	// low with high, and n.planClean plans the rest. If n.planClean would need an odd number of
	// stages across blocks, its first stage is combined with the flip.
	if half := len(low) / 2; len(high) == len(low) && bits.OnesCount(uint(len(low))) == 1 && bits.Len(uint(half))%2 == 1 {
		for i := range half {
			n.plan(layout.StepFlipQuad, at(low, half+i), at(low, i), at(high, i), at(high, half+i))
		}
		n.planCleanParts(low, half, true)
		n.planCleanParts(high, half, false)
		return
	}
	for i := range min(len(low), len(high)) {
		n.plan(layout.StepFlip, at(low, i), at(high, i), 0, 0)
	}
	n.planClean(low, true)
	n.planClean(high, false)
}

// planClean plans to sort a bitonic run, by half-cleaners. If reversed is set, run lists the blocks
// from the last to the first.
func (n *network) planClean(run []rowBlock, reversed bool) {
	if len(run) == 1 {
		n.plan(layout.StepSortBitonic, n.rowOffset(run[0], 0), 0, 0, 0)
		return
	}
	pair := func(i, j int) {
		if j < len(run) {
			if reversed {
				i, j = j, i
			}
			n.plan(layout.StepPair, n.rowOffset(run[i], 0), n.rowOffset(run[j], 0), 0, 0)
		}
	}
	stages := bits.Len(uint(len(run) - 1))
	partLen := 1 << (stages - 1)
	if stages%2 == 1 {
		for i := range partLen {
			pair(i, i+partLen)
		}
	} else {
		partLen /= 2
		for i := range partLen {
			at := func(quarter int) int { return n.rowOffset(run[i+quarter*partLen], 0) }
			switch {
			case i+3*partLen >= len(run):
				pair(i, i+2*partLen)
				pair(i, i+partLen)
			case reversed:
				n.plan(layout.StepQuad, at(3), at(2), at(1), at(0))
			default:
				n.plan(layout.StepQuad, at(0), at(1), at(2), at(3))
			}
		}
	}
	n.planCleanParts(run, partLen, reversed)
}

// planCleanParts splits run into pieces of partLen blocks each, and calls planClean on each piece.
func (n *network) planCleanParts(run []rowBlock, partLen int, reversed bool) {
	for ; len(run) > 0; run = run[min(partLen, len(run)):] {
		n.planClean(run[:min(partLen, len(run))], reversed)
	}
}
