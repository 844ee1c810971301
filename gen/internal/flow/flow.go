// Package flow finds a kernel's basic blocks, and which variables are live in them.
package flow

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Variables is a set of variables.
type Variables = Set[ir.Value]

// A BlockID is a block's place among those of its graph.
type BlockID int32

// A Block is a basic block. A call ends one, and has the next as its successor.
type Block struct {
	ID           BlockID
	Start, End   int // it is Code[Start:End]
	Preds, Succs []*Block
	Next, Target *Block   // the successors by falling through and by jumping; either may be nil
	Callee       *Routine // if it ends in a call
	LiveIn       Variables
	LiveOut      Variables
	ir.Frequency
}

// A Routine sums up what a call does, with all the calls that it leads to.
type Routine struct {
	Entry  *Block
	Blocks Set[BlockID]
	Reads  Variables // those whose values at the call it may read
	Writes Variables
	Yields bool

	keeps   Variables // those that it may leave as they are
	results Variables // those that it writes and some caller needs
}

// A Graph is the control flow of a kernel.
type Graph struct {
	*ir.Func
	Blocks   []*Block   // in the order of the code
	Routines []*Routine // in the order of their first calls

	routines map[ir.Label]*Routine
	globals  int // only the variables below this are live across the end of a block
	live     Variables
}

// New analyzes f. It numbers f's variables anew, so that the sets of live ones are short.
func New(f *ir.Func) *Graph {
	g := &Graph{Func: f, routines: map[ir.Label]*Routine{}}
	g.link(g.split())
	g.renumber()
	for _, r := range g.Routines {
		g.summarize(r)
	}
	g.findLive()
	return g
}

// Last returns the instruction that ends a block.
func (g *Graph) Last(b *Block) *ir.Instr { return &g.Code[b.End-1] }

// split makes the blocks, and returns them by their labels.
func (g *Graph) split() []*Block {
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
		case in.Op.Jumps(), in.Op.Stops(), in.Op == ir.OpCall:
			b = nil
		}
	}
	return labelled
}

func (g *Graph) link(labelled []*Block) {
	for _, b := range g.Blocks {
		last := g.Last(b)
		if !last.Op.Stops() {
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

// renumber drops the variables that do not occur, and puts those first that some block
// reads before it writes them.
func (g *Graph) renumber() {
	names, kinds := make([]ir.Value, len(g.Kinds)), slices.Clone(g.Kinds[:ir.InMemory+1])
	recipes := map[ir.Value]ir.Instr{}
	name := func(v ir.Value) ir.Value {
		if names[v] == 0 {
			names[v], kinds = ir.Value(len(kinds)), append(kinds, g.Kinds[v])
			if recipe, ok := g.Recipes[v]; ok {
				recipe.Dst = names[v]
				recipes[names[v]] = recipe
			}
		}
		return names[v]
	}
	writer := make([]*Block, len(g.Kinds))
	for _, b := range g.Blocks {
		for i := b.Start; i < b.End; i++ {
			for v := range g.Code[i].Uses() {
				if writer[*v] != b {
					name(*v)
				}
			}
			for v := range g.Code[i].Defs() {
				writer[*v] = b
			}
		}
	}
	g.globals = len(kinds)
	for i := range g.Code {
		g.Code[i].Rename(name)
	}
	g.Kinds, g.Recipes = kinds, recipes
}

// summarize finds the blocks that a routine may run, and what they do.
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
