// Package regalloc gives each variable of a kernel a register wherever it needs one.
//
// It works in steps, none of which undoes an earlier one:
//
//   - coalesce.go merges the variables of moves, and the copies of each constant, and
//     copies.go puts off the moves that are left.
//   - spill.go decides which variables are in registers where. When there are too few, it
//     evicts the one whose next use is furthest (Braun and Hack, "Register Spilling and
//     Live-Range Splitting for SSA-Form Programs").
//   - stores.go finds the cheapest places to store those that are evicted.
//   - assign.go picks the registers, by a linear scan that never has to spill.
//   - rewrite.go writes the code, and edge.go what the edges between blocks need.
//   - preserve.go lowers yields and calls.
package regalloc

import (
	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A Bank is the registers of one class, by number.
type Bank struct {
	Registers []int // those that variables may have; more than any instruction names
	Scratch   int   // another, which holds nothing between two instructions
}

// A Machine is what the allocator knows of a back end.
type Machine struct {
	General, Vector Bank
	Mask            Bank // empty where masks live in vector registers

	// Folds, unless it is nil, reports whether an instruction without a Source can read
	// one of its variables from memory.
	Folds func(in *ir.Instr, v ir.Value) bool
}

// A class is a register file.
type class uint8

const (
	general class = iota
	vector
	mask
	classes
)

// kinds has the kind that stands for all those of a class.
var kinds = [classes]ir.Kind{general: ir.KindInt, vector: ir.KindInts, mask: ir.KindMask}

func (m *Machine) classOf(k ir.Kind) class {
	switch {
	case k.Scalar():
		return general
	case k == ir.KindMask && len(m.Mask.Registers) > 0:
		return mask
	}
	return vector
}

func (m *Machine) bank(c class) *Bank {
	return [...]*Bank{general: &m.General, vector: &m.Vector, mask: &m.Mask}[c]
}

// An allocator holds what the steps know of one kernel.
type allocator struct {
	*flow.Graph
	machine *Machine
	blocks  []block     // by their IDs
	order   []*block    // each comes after one of its predecessors, if it has any
	recipes []*ir.Instr // by variable; nil for one that must be stored
	uses    nextUses
}

// A block is a basic block, and the stays of variables in registers within it.
type block struct {
	*flow.Block
	rank     int        // its place in the order
	segments []*segment // in the order of their starts
	entry    []*segment // those that come from its predecessors
	exit     []*segment // those that last to its end
	loop     *loop      // if it is the header of one
	nearby   []nextUse  // the variables that are read soon after its start

	nextStores, targetStores []*segment // the stores on its two edges
}

// Allocate rewrites f, which has been through [Coalesce], to fit the machine. It lowers
// yields and calls, and leaves one variable for each register, whose number it returns.
// A result may share its register with an operand of the same instruction.
func Allocate(f *ir.Func, m Machine) []int {
	// The first block must not be a loop's header, which needs an edge to load registers on.
	f.Code = append([]ir.Instr{{Op: ir.OpLabel, Label: f.NewLabel(), Frequency: ir.Frequency{Weight: 1}}}, f.Code...)
	a := &allocator{Graph: flow.New(f), machine: &m}
	a.recipes = make([]*ir.Instr, len(f.Kinds))
	for v, recipe := range f.Recipes {
		a.recipes[v] = &recipe
	}
	a.orderBlocks()
	a.findNextUses()
	a.spill()
	a.placeStores()
	a.assign()
	return a.rewrite()
}

func (a *allocator) class(v ir.Value) class { return a.machine.classOf(a.Kinds[v]) }

func (a *allocator) block(b *flow.Block) *block { return &a.blocks[b.ID] }

// orderBlocks keeps to the order of the code, in which the usual path comes first, but
// puts off each block until a predecessor has had its turn.
func (a *allocator) orderBlocks() {
	a.blocks = make([]block, len(a.Blocks))
	reached := flow.NewSet[flow.BlockID](len(a.Blocks))
	reached.Add(0)
	for _, r := range a.Routines {
		reached.Add(r.Entry.ID)
	}
	for id := 0; id < len(a.Blocks); id++ {
		b := &a.blocks[id]
		if b.Block != nil || !reached.Has(flow.BlockID(id)) {
			continue
		}
		b.Block, b.rank = a.Blocks[id], len(a.order)
		a.order = append(a.order, b)
		for _, next := range b.Succs {
			if !reached.Has(next.ID) {
				reached.Add(next.ID)
				id = min(id, int(next.ID)-1)
			}
		}
	}
}

// lead returns the predecessor whose registers a block takes over: of those that come
// before it in the order, the least deep in unlikely code, and then the nearest.
func (a *allocator) lead(b *block) (lead *block) {
	for _, pred := range b.Preds {
		if p := a.block(pred); p.rank < b.rank && (lead == nil || p.Depth <= lead.Depth) {
			lead = p
		}
	}
	return lead
}

// isSharedExit reports whether only unlikely code leads to a block, from several places,
// as to the report of a panic. Its variables come in the frame, where a store each
// puts them, wherever they were.
func isSharedExit(b *flow.Block) bool {
	for _, pred := range b.Preds {
		if !pred.Unlikely || pred.Depth <= b.Depth {
			return false
		}
	}
	return len(b.Preds) > 1
}

// preserves reports whether a call keeps the caller's registers. That takes the fewest
// instructions at the call, and more to run.
func preserves(call *ir.Instr) bool { return call.Unlikely }
