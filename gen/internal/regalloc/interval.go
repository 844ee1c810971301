package regalloc

import "github.com/lockstep/lockstep/gen/internal/ir"

// A position is a point in the code. Each instruction has three: before it, where it reads its
// operands, and where it writes its results.
type position int32

func before(i int) position  { return position(3 * i) }
func reading(i int) position { return before(i) + 1 }
func writing(i int) position { return before(i) + 2 }

// instruction returns the index of the instruction that p belongs to.
func (p position) instruction() int { return int(p / 3) }

// An origin is how a value came into its register.
type origin uint8

const (
	inherited origin = iota // it is there when the block starts; an incoming edge loads it if that predecessor lacks it
	loaded                  // from its spill slot, or rematerialized
	computed                // as the result of an instruction
)

// An interval is a range of positions, within one block, during which one value stays in one
// register.
type interval struct {
	variable     ir.Value
	from, to     position // both included
	origin       origin   // how the value came into the register
	class        class
	mustSpill    bool // by the end, the value must be in its spill slot, unless it is rematerializable; placeStores decides where to store it
	storeAtStart bool // the value is stored in its spill slot when the interval starts
	register     int  // set by assign

	nextUse int32 // for the spiller: the index of the next instruction that reads it, or far or dead
	dirty   bool  // for the spiller: the spill slot probably lacks the value
	used    bool  // for the spiller: an instruction reads the register, here or in a later block
	node    int32 // its start node in the flow network of placeStores, or 0
	web     *web  // for the assigner: the intervals that should share its register
}

// intervalOf returns the interval of v among intervals, or nil.
func intervalOf(intervals []*interval, v ir.Value) *interval {
	for _, iv := range intervals {
		if iv.variable == v {
			return iv
		}
	}
	return nil
}
