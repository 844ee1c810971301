package orderedlist

import (
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A network sorts and merges blocks. Its steps do not depend on the events, so Go
// plans them once, and a kernel runs them on one group after another.
type network struct {
	blocks
	isa     cpufeat.ISA
	program frame.BatchMerge // the steps that have yet to run
}

// grow makes room for capacity events in each lane, or changes nothing. No step may be waiting.
//
// A group stays in the cache for as long as one program runs on it, so a large queue
// spends a hundredth of its memory on long programs.
func (n *network) grow(width, capacity int) error {
	if err := n.blocks.grow(width, capacity); err != nil {
		return err
	}
	const stepWords, least, most = 1 + layout.StepOperands, 128, 1 << 14
	steps := min(least+2*len(n.words)/100/stepWords, most)
	n.program = frame.BatchMerge{Words: n.words, Span: int64(n.span()), Lanes: int64(width), Program: make([]uint32, 0, steps*stepWords)}
	return nil
}

// run does the steps that have been planned.
func (n *network) run() {
	if k := &n.program; len(k.Program) > 0 {
		asm.BatchMerge(n.isa, k)
		k.Program = k.Program[:0]
	}
}

func (n *network) plan(step layout.Step, p0, p1, p2, p3 int) {
	k := &n.program
	if len(k.Program) == cap(k.Program) {
		n.run()
	}
	k.Program = append(k.Program, uint32(step), uint32(p0), uint32(p1), uint32(p2), uint32(p3))
}

// fill gives the key of StepEmpty or StepBury to some rows of a block.
func (n *network) fill(step layout.Step, b block, from, to int) {
	if from < to {
		n.plan(step, n.place(b, from), n.place(b, to), 0, 0)
	}
}

func (n *network) sort(b block) { n.plan(layout.StepSort, n.place(b, 0), 0, 0, 0) }

// merge takes two sorted runs, and leaves low with the earliest of all their events and
// high with the rest, both sorted.
//
// It is Batcher's bitonic merge, whose runs have a power of two of blocks. Think of low
// as padded with -∞ in front, and of high with +∞ behind. No step would move those, so
// the steps that touch them are left out.
func (n *network) merge(low, high []block) {
	at := func(run []block, i int) int { return n.place(run[i], 0) }
	if len(low) == 1 && len(high) == 1 {
		n.plan(layout.StepMerge, at(low, 0), at(high, 0), 0, 0)
		return
	}
	slices.Reverse(low) // so that both start at the seam
	defer slices.Reverse(low)

	// Two stages in one step halve the loads and stores. So if cleaning would take an
	// odd number of stages across blocks, the first goes with the flip.
	if half := len(low) / 2; len(high) == len(low) && bits.OnesCount(uint(len(low))) == 1 && bits.Len(uint(half))%2 == 1 {
		for i := range half {
			n.plan(layout.StepFlipQuad, at(low, half+i), at(low, i), at(high, i), at(high, half+i))
		}
		n.cleanParts(low, half, true)
		n.cleanParts(high, half, false)
		return
	}
	for i := range min(len(low), len(high)) {
		n.plan(layout.StepFlip, at(low, i), at(high, i), 0, 0)
	}
	n.clean(low, true)
	n.clean(high, false)
}

// clean sorts a bitonic run, whose blocks may be listed in reverse.
func (n *network) clean(run []block, reversed bool) {
	if len(run) == 1 {
		n.plan(layout.StepFinish, n.place(run[0], 0), 0, 0, 0)
		return
	}
	pair := func(i, j int) {
		if j < len(run) {
			if reversed {
				i, j = j, i
			}
			n.plan(layout.StepPair, n.place(run[i], 0), n.place(run[j], 0), 0, 0)
		}
	}
	stages := bits.Len(uint(len(run) - 1))
	part := 1 << (stages - 1)
	if stages%2 == 1 {
		for i := range part {
			pair(i, i+part)
		}
	} else {
		part /= 2
		for i := range part {
			at := func(quarter int) int { return n.place(run[i+quarter*part], 0) }
			switch {
			case i+3*part >= len(run):
				pair(i, i+2*part)
				pair(i, i+part)
			case reversed:
				n.plan(layout.StepQuad, at(3), at(2), at(1), at(0))
			default:
				n.plan(layout.StepQuad, at(0), at(1), at(2), at(3))
			}
		}
	}
	n.cleanParts(run, part, reversed)
}

func (n *network) cleanParts(run []block, part int, reversed bool) {
	for ; len(run) > 0; run = run[min(part, len(run)):] {
		n.clean(run[:min(part, len(run))], reversed)
	}
}
