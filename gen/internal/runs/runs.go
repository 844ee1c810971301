// Package runs finds the accesses to the Heap that can share their lanes' addresses.
//
// Unified code reaches several fields of a struct through one vector of indexes. A run of
// such accesses moves the addresses to general registers once. It ends at a label, a call
// or a yield, so Go never moves the frame under it.
//
// No access branches on its mask: an inactive lane gets the address of spare words in the frame.
package runs

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

const (
	mostSpan   = 64  // the words that a run may span
	mostShared = 512 // the words of a shared spare area, which serves the offsets below this as they are
)

// A Run is some accesses to the Heap with the same indexes and mask.
type Run struct {
	Slot    int  // tells it from the runs that are open with it
	Resumed bool // another run has an access between two of its own
	Spare   int  // an inactive lane's index stands for this word of State

	index, mask        ir.Value
	low, high          int // the least and the greatest word that it touches
	loads, stores, hot bool
}

// A Table has the runs of a kernel.
type Table struct {
	// A load that follows a store of another size waits for it. So runs that only load
	// share spare words that nothing writes, and those that only store share others.
	Unwritten, Unread int

	runs []*Run
}

// Find groups the accesses that go lane by lane into runs, of which at most slots are open
// at a time. It returns nil if there are none.
//
// Each such access gets its run's number in Imm. It loses the operand Base, and all but the
// first of a run lose Index and Mask. The first also loses a Mask that has all lanes.
func Find(f *ir.Func, slots int, byLane func(*ir.Instr) bool) *Table {
	var (
		t      Table
		latest *Run
		open   = make([]int, 0, slots)
	)
	for i := range f.Code {
		in := &f.Code[i]
		if byLane(in) {
			open = t.join(in, open, slots)
			r := t.Of(in)
			r.Resumed, latest = r.Resumed || !Starts(in) && latest != r, r
			if f.IsConstant(in.Mask, -1) {
				in.Mask = 0
			}
		}
		ends := in.Op == ir.OpLabel || in.Op == ir.OpYield || in.Op == ir.OpCall
		open = slices.DeleteFunc(open, func(n int) bool { return ends || in.Writes(t.runs[n].index) || in.Writes(t.runs[n].mask) })
	}
	if t.runs == nil {
		return nil
	}
	t.reserve(f.Frame)
	return &t
}

// Of returns the run of an access.
func (t *Table) Of(in *ir.Instr) *Run { return t.runs[in.Imm] }

// Starts reports whether an access is the first of its run.
func Starts(in *ir.Instr) bool { return in.Index != 0 }

// join puts an access into an open run or a new one, and returns those that are then open.
func (t *Table) join(in *ir.Instr, open []int, slots int) []int {
	low, high := in.Offset, in.Offset+in.Words()-1
	at := slices.IndexFunc(open, func(n int) bool {
		r := t.runs[n]
		return r.index == in.Index && r.mask == in.Mask && max(r.high, high)-min(r.low, low) < mostSpan
	})
	if at >= 0 {
		in.Index, in.Mask = 0, 0
	} else {
		slot := len(t.runs) % slots
		open = append(slices.DeleteFunc(open, func(n int) bool { return t.runs[n].Slot == slot }), len(t.runs))
		at, t.runs = len(open)-1, append(t.runs, &Run{Slot: slot, index: in.Index, mask: in.Mask, low: low, high: high, hot: !in.Unlikely})
	}
	r := t.runs[open[at]]
	r.low, r.high = min(r.low, low), max(r.high, high)
	r.loads, r.stores = r.loads || in.Op.Pure(), r.stores || !in.Op.Pure()
	in.Base, in.Imm = 0, int64(open[at])
	return open
}

func (t *Table) reserve(fr *ir.Frame) {
	shift := func(r *Run) int {
		if r.low < 0 || r.high >= mostShared {
			return r.low
		}
		return 0
	}
	words := 0
	for _, r := range t.runs {
		words = max(words, r.high-shift(r)+1)
	}
	t.Unwritten, t.Unread = fr.Reserve(words).Offset, fr.Reserve(words).Offset
	for _, r := range t.runs {
		switch {
		case r.loads && r.stores && r.hot:
			r.Spare = fr.Reserve(r.high-r.low+1).Offset - r.low
		case r.stores:
			r.Spare = t.Unread - shift(r)
		default:
			r.Spare = t.Unwritten - shift(r)
		}
	}
}
