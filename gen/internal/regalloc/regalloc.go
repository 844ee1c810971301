// Package regalloc is the register allocator. A back end calls [Coalesce] and then [Allocate].
//
// Spill slots are in the kernel's frame, the Go struct that is its argument. Cold code is the
// bodies of [ir.Builder.Unlikely] and [ir.Builder.OutOfLine], and unlikely code is the first kind
// only. A yield suspends the kernel and returns to Go, which preserves no register.
//
// It works in these steps, none of which undoes an earlier one:
//
//   - coalesce.go merges the variables of moves, and the copies of each constant. postpone.go
//     delays the moves that remain.
//   - spill.go decides which variables are in registers at each point, as a set of live intervals
//     (interval.go). When registers run out, it evicts the variable whose next use (nextuse.go) is
//     furthest away. See Braun and Hack, "Register Spilling and Live-Range Splitting for SSA-Form
//     Programs". entry.go and loop.go choose the variables that are in registers at the start of a
//     block.
//   - stores.go finds the cheapest places to store the evicted variables, by a minimum cut
//     (mincut.go).
//   - assign.go picks the registers, by a linear scan that never has to spill.
//   - rewrite.go writes the new code, with spill slots from slots.go. edge.go writes the code on
//     the edges between blocks, and wrapper.go lowers yields and unlikely calls.
package regalloc

import (
	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A Bank is the registers of one class, by number.
type Bank struct {
	Registers []int // the allocatable ones; there must be more than any instruction has operands
	Scratch   int   // one more, which holds no value between two instructions
}

// A Machine describes a back end's registers and addressing to the allocator.
type Machine struct {
	General, Vector Bank
	Mask            Bank // empty where masks live in vector registers

	// Folds reports whether an instruction that has no memory operand yet can read its operand v
	// from memory. It is nil on a machine without memory operands.
	Folds func(in *ir.Instr, v ir.Value) bool
}

// A class is a register file.
type class uint8

const (
	general class = iota
	vector
	mask
	classCount
)

// classKinds gives the kind that represents all the variables of each class.
var classKinds = [classCount]ir.Kind{general: ir.KindInt, vector: ir.KindInts, mask: ir.KindMask}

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

// An allocator holds the state that the steps share for one kernel.
type allocator struct {
	*cfg.Graph
	machine *Machine
	blocks  []block     // indexed by ID
	order   []*block    // the order of allocation; see orderBlocks
	remat   []*ir.Instr // by variable, the instruction that recomputes it; nil unless it is rematerializable
	uses    nextUses    // see findNextUses
}

// A block is a basic block with the allocator's data about it.
type block struct {
	*cfg.Block
	rank      int         // its index in allocator.order
	intervals []*interval // in the order of their starts
	entry     []*interval // the intervals that are open at its start, whose origin is inherited
	exit      []*interval // the intervals that last to its end
	loop      *loop       // the loop of which it is the header, or nil
	upcoming  []nextUse   // the distances from its start to the next uses, below maxUseDistance

	fallthroughStores, jumpStores []*interval // the spill stores on its two outgoing edges
}

// Allocate rewrites f, which must have been through [Coalesce], to use the registers of m. It also
// lowers yields and calls. Afterwards each variable of f stands for one register, and the result
// gives that register's number for each variable. An instruction's result may share a register with
// one of its operands.
func Allocate(f *ir.Func, m Machine) []int {
	// Add an empty entry block. A loop's header needs an incoming edge on which to load registers,
	// so it must not be the first block.
	f.Code = append([]ir.Instr{{Op: ir.OpLabel, Label: f.NewLabel(), Frequency: ir.Frequency{Weight: 1}}}, f.Code...)
	a := &allocator{Graph: cfg.RenumberAndBuild(f), machine: &m}
	a.remat = make([]*ir.Instr, len(f.Kinds))
	for v, remat := range f.Remat {
		a.remat[v] = &remat
	}
	a.orderBlocks()
	a.findNextUses()
	a.spill()
	a.placeStores()
	a.assign()
	return a.rewrite()
}

func (a *allocator) class(v ir.Value) class { return a.machine.classOf(a.Kinds[v]) }

func (a *allocator) block(b *cfg.Block) *block { return &a.blocks[b.ID] }

// orderBlocks sets a.order. It follows the order of the code, in which the hot path comes first,
// but delays each block until one of its predecessors has been visited.
func (a *allocator) orderBlocks() {
	a.blocks = make([]block, len(a.Blocks))
	reached := cfg.NewSet[cfg.BlockID](len(a.Blocks))
	reached.Add(0)
	for _, r := range a.Routines {
		reached.Add(r.Entry.ID)
	}
	for id := 0; id < len(a.Blocks); id++ {
		b := &a.blocks[id]
		if b.Block != nil || !reached.Has(cfg.BlockID(id)) {
			continue
		}
		b.Block, b.rank = a.Blocks[id], len(a.order)
		a.order = append(a.order, b)
		for _, next := range b.Succs {
			if !reached.Has(next.ID) {
				reached.Add(next.ID)
				id = min(id, int(next.ID)-1) // go back to a block that was skipped
			}
		}
	}
}

// primaryPredecessor returns the predecessor whose register assignment b inherits, or nil. Of the
// predecessors before b in a.order, it is the one least deeply nested in cold code, and among those
// the last in the code.
func (a *allocator) primaryPredecessor(b *block) (primary *block) {
	for _, pred := range b.Preds {
		if p := a.block(pred); p.rank < b.rank && (primary == nil || p.ColdDepth <= primary.ColdDepth) {
			primary = p
		}
	}
	return primary
}

// isSharedExit reports whether b has several predecessors, all in unlikely code that is colder than
// b, as the block that reports a panic does. Such a block starts with all variables in their spill
// slots. So a predecessor needs just one store for each variable, whichever register holds it.
func isSharedExit(b *cfg.Block) bool {
	for _, pred := range b.Preds {
		if !pred.Unlikely || pred.ColdDepth <= b.ColdDepth {
			return false
		}
	}
	return len(b.Preds) > 1
}

// preservesRegisters reports whether a call goes through a [saveWrapper], which keeps the caller's
// registers. A wrapper minimizes the code at the call site but runs more instructions, so only
// calls in unlikely code use one.
func preservesRegisters(call *ir.Instr) bool { return call.Unlikely }
