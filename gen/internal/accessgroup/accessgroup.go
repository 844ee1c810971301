// Package accessgroup finds the gathers and scatters on [ir.Heap], which is all of Go's memory,
// that can share their lanes' addresses.
//
// A kernel compiled from a user's Go often reaches several fields of a struct through one vector of
// indexes. The back ends do such accesses lane by lane, so they must move the addresses from a
// vector to general registers. For a group of accesses with the same indexes and mask, they move
// them once. A group is open while further accesses can join it. It closes when its indexes or mask
// change, or when a newer group takes its [Group.Slot]. It also closes at a label, a call or a
// yield, so Go never moves the frame while the addresses are held.
//
// No access branches on its mask. Instead, an inactive lane gets the address of dummy words in the
// frame.
package accessgroup

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

const (
	maxSpan        = 64  // the max words from a group's lowest offset to its highest
	maxSharedWords = 512 // the max size of a shared dummy area; offsets below this index it directly
)

// A Group is a sequence of accesses to the Heap with the same indexes and mask.
type Group struct {
	Slot        int  // which of the back end's places holds its addresses; no two open groups share one
	Interrupted bool // an access of another group comes between two of this one's
	Dummy       int  // an inactive lane accesses word Dummy+Offset of the frame's State; Dummy itself may lie outside State

	index, mask   ir.Value
	low, high     int  // the lowest and highest offset that it accesses
	loads, stores bool // it has a load; it has a store
	hot           bool // it is not in unlikely code
}

// A Table holds the groups of one kernel.
type Table struct {
	// LoadDummy and StoreDummy are the offsets in State of the two shared dummy areas. A load
	// stalls if it follows a store of a different size to the same place. So groups that only load
	// share an area that nothing writes, and groups that only store share one that nothing reads,
	// except groups in unlikely code that both load and store.
	LoadDummy, StoreDummy int

	groups []*Group // indexed by the groups' numbers
}

// Find divides the accesses for which isGrouped is true into groups, of which at most slots are
// open at a time, and reserves their dummy words in f's frame. It returns nil if there are no such
// accesses.
//
// It rewrites each access: Imm becomes the number of its group, and the operand Base is removed.
// Index and Mask are removed from all but the first access of a group, and Mask also from the first
// if it has all lanes.
func Find(f *ir.Func, slots int, isGrouped func(*ir.Instr) bool) *Table {
	var (
		t      Table
		latest *Group
		open   = make([]int, 0, slots)
	)
	for i := range f.Code {
		in := &f.Code[i]
		if isGrouped(in) {
			open = t.add(in, open, slots)
			g := t.Of(in)
			g.Interrupted, latest = g.Interrupted || !IsFirst(in) && latest != g, g
			if f.IsConstant(in.Mask, -1) {
				in.Mask = 0
			}
		}
		ends := in.Op == ir.OpLabel || in.Op == ir.OpYield || in.Op == ir.OpCall
		open = slices.DeleteFunc(open, func(n int) bool { return ends || in.Writes(t.groups[n].index) || in.Writes(t.groups[n].mask) })
	}
	if t.groups == nil {
		return nil
	}
	t.reserveDummies(f.Frame)
	return &t
}

// Of returns the group of an access that [Find] has rewritten.
func (t *Table) Of(in *ir.Instr) *Group { return t.groups[in.Imm] }

// IsFirst reports whether an access that [Find] has rewritten is the first of its group.
func IsFirst(in *ir.Instr) bool { return in.Index != 0 }

// add puts an access into one of the open groups, or else into a new group, which closes the
// previous holder of its Slot. It rewrites the access as [Find] describes. The list open holds the
// numbers of the open groups, and add returns it updated.
func (t *Table) add(in *ir.Instr, open []int, slots int) []int {
	low, high := in.Offset, in.Offset+in.WordsPerLane()-1
	at := slices.IndexFunc(open, func(n int) bool {
		g := t.groups[n]
		return g.index == in.Index && g.mask == in.Mask && max(g.high, high)-min(g.low, low) < maxSpan
	})
	if at >= 0 {
		in.Index, in.Mask = 0, 0
	} else {
		slot := len(t.groups) % slots
		open = append(slices.DeleteFunc(open, func(n int) bool { return t.groups[n].Slot == slot }), len(t.groups))
		at, t.groups = len(open)-1, append(t.groups, &Group{Slot: slot, index: in.Index, mask: in.Mask, low: low, high: high, hot: !in.Unlikely})
	}
	g := t.groups[open[at]]
	g.low, g.high = min(g.low, low), max(g.high, high)
	g.loads, g.stores = g.loads || in.Op.Pure(), g.stores || !in.Op.Pure()
	in.Base, in.Imm = 0, int64(open[at])
	return open
}

// reserveDummies allocates the dummy words in the frame, and sets each group's Dummy. A group that
// both loads and stores gets words of its own, unless it is in unlikely code.
func (t *Table) reserveDummies(fr *ir.Frame) {
	// shift returns the offset of g that maps to the first word of a shared dummy area.
	shift := func(g *Group) int {
		if g.low < 0 || g.high >= maxSharedWords {
			return g.low
		}
		return 0
	}
	words := 0
	for _, g := range t.groups {
		words = max(words, g.high-shift(g)+1)
	}
	t.LoadDummy, t.StoreDummy = fr.Reserve(words).Offset, fr.Reserve(words).Offset
	for _, g := range t.groups {
		switch {
		case g.loads && g.stores && g.hot:
			g.Dummy = fr.Reserve(g.high-g.low+1).Offset - g.low
		case g.stores:
			g.Dummy = t.StoreDummy - shift(g)
		default:
			g.Dummy = t.LoadDummy - shift(g)
		}
	}
}
