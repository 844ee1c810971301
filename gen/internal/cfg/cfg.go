// Package cfg builds the control-flow graph of a kernel in the vector IR of package ir, and
// computes which variables are live at each instruction. A call is a call of an [ir.Routine], a
// subroutine that shares the kernel's variables.
package cfg

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Variables is a set of variables.
type Variables = Set[ir.Value]

// A BlockID is a block's index in [Graph.Blocks].
type BlockID int32

// A Block is a basic block. A call ends a block, whose successor is the block after the call, not
// the callee.
type Block struct {
	ID           BlockID
	Start, End   int // the block is Code[Start:End]
	Preds, Succs []*Block
	Next, Target *Block   // the successors by falling through and by jumping; either may be nil
	Callee       *Routine // the routine called, if the block ends in a call
	LiveIn       Variables
	LiveOut      Variables
	ir.Frequency // of its first instruction
}

// A Routine summarizes the effects of a call, including those of the calls nested in it, and of any
// main code that it jumps into.
type Routine struct {
	Entry  *Block
	Blocks Set[BlockID] // the blocks that a call may run
	Reads  Variables    // the variables whose values at the call it may read
	Writes Variables    // the variables that it may write
	Yields bool         // it may suspend the kernel

	mayPreserve Variables // the variables whose values at the call it may read or leave unchanged
	results     Variables // the variables that it writes and that are live after some call
}

// A Graph is the control-flow graph of a kernel.
type Graph struct {
	*ir.Func
	Blocks   []*Block   // in the order of the code
	Routines []*Routine // in the order of their first calls

	routines    map[ir.Label]*Routine // by entry label
	globalCount int                   // only variables numbered below this are live across block boundaries
	live        Variables             // scratch set for stepBack
}

// RenumberAndBuild builds the graph of f and computes liveness. It modifies f: it renumbers the variables, so
// that the live sets are short. Any [ir.Value] that the caller holds from before is then invalid.
func RenumberAndBuild(f *ir.Func) *Graph {
	g := &Graph{Func: f, routines: map[ir.Label]*Routine{}}
	g.linkBlocks(g.splitBlocks())
	g.renumber()
	for _, r := range g.Routines {
		g.summarize(r)
	}
	g.computeLiveness()
	return g
}

// Last returns the instruction that ends a block.
func (g *Graph) Last(b *Block) *ir.Instr { return &g.Code[b.End-1] }

// splitBlocks divides the code into blocks, and returns the block of each label.
func (g *Graph) splitBlocks() []*Block {
	labelled := make([]*Block, g.Labels())
	var b *Block
	for i := range g.Code {
		in := &g.Code[i]
		if b == nil || in.Op == ir.OpLabel {
			b = &Block{ID: BlockID(len(g.Blocks)), Start: i, Frequency: in.Frequency}
			g.Blocks = append(g.Blocks, b)
		}
		b.End = i + 1
		switch {
		case in.Op == ir.OpLabel:
			labelled[in.Label] = b
		case in.Op.EndsBlock():
			b = nil
		}
	}
	return labelled
}

// linkBlocks adds the edges between blocks, and finds the routines.
func (g *Graph) linkBlocks(labelled []*Block) {
	for _, b := range g.Blocks {
		last := g.Last(b)
		if !last.Op.NeverFallsThrough() {
			b.Next = g.Blocks[b.ID+1]
		}
		if last.Op.Jumps() {
			b.Target = labelled[last.Label]
		}
		for _, next := range [...]*Block{b.Next, b.Target} {
			if next != nil {
				b.Succs, next.Preds = append(b.Succs, next), append(next.Preds, b)
			}
		}
		if last.Op == ir.OpCall {
			if g.routines[last.Label] == nil {
				g.routines[last.Label] = &Routine{Entry: labelled[last.Label]}
				g.Routines = append(g.Routines, g.routines[last.Label])
			}
			b.Callee = g.routines[last.Label]
		}
	}
}

// renumber drops the variables that do not occur. It gives the lowest numbers to those that some
// block reads before writing, since only they can be live across block boundaries.
func (g *Graph) renumber() {
	newNumbers, kinds := make([]ir.Value, len(g.Kinds)), slices.Clone(g.Kinds[:ir.InMemory+1])
	remats := map[ir.Value]ir.Instr{}
	newNumber := func(v ir.Value) ir.Value {
		if newNumbers[v] == 0 {
			newNumbers[v], kinds = ir.Value(len(kinds)), append(kinds, g.Kinds[v])
			if remat, ok := g.Remat[v]; ok {
				remat.Dst = newNumbers[v]
				remats[newNumbers[v]] = remat
			}
		}
		return newNumbers[v]
	}
	writer := make([]*Block, len(g.Kinds)) // the last block seen to write each variable
	for _, b := range g.Blocks {
		for i := b.Start; i < b.End; i++ {
			for v := range g.Code[i].Uses() {
				if writer[*v] != b {
					newNumber(*v)
				}
			}
			for v := range g.Code[i].Defs() {
				writer[*v] = b
			}
		}
	}
	g.globalCount = len(kinds)
	for i := range g.Code {
		g.Code[i].Rename(newNumber)
	}
	g.Kinds, g.Remat = kinds, remats
}

// summarize sets r.Blocks, r.Writes and r.Yields.
func (g *Graph) summarize(r *Routine) {
	r.Blocks, r.Writes = NewSet[BlockID](len(g.Blocks)), NewSet[ir.Value](len(g.Kinds))
	var visit func(*Block)
	visit = func(b *Block) {
		if r.Blocks.Has(b.ID) {
			return
		}
		r.Blocks.Add(b.ID)
		for i := b.Start; i < b.End; i++ {
			for v := range g.Code[i].Defs() {
				r.Writes.Add(*v)
			}
			r.Yields = r.Yields || g.Code[i].Op == ir.OpYield
		}
		if b.Callee != nil {
			visit(b.Callee.Entry)
		}
		for _, next := range b.Succs {
			visit(next)
		}
	}
	visit(r.Entry)
}
