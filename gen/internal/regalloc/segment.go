package regalloc

import "github.com/lockstep/lockstep/gen/internal/ir"

// A position is a moment in the code. Each instruction has three.
type position int32

func before(i int) position  { return position(3 * i) }
func reading(i int) position { return before(i) + 1 }
func writing(i int) position { return before(i) + 2 }

// An origin is how a value came into its register.
type origin uint8

const (
	inherited origin = iota // from the block's predecessors
	loaded                  // from the frame, or by its recipe
	computed
)

// A segment is one value's stay in one register, within one block.
type segment struct {
	variable ir.Value
	from, to position // both included
	origin   origin
	class    class
	spilled  bool // the frame must have the value by its end
	stores   bool // it starts with a store
	register int

	nextUse int32 // while spill.go works on it
	dirty   bool  // likewise: the frame may well lack the value
	used    bool  // likewise: an instruction reads the register, here or in a later block
	node    int32 // its place in the network of stores.go, or 0
	web     *web
}

// find returns the segment of a variable, or nil.
func find(segments []*segment, v ir.Value) *segment {
	for _, s := range segments {
		if s.variable == v {
			return s
		}
	}
	return nil
}
