package regalloc

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A web is a set of intervals of one variable that need no moves between them if they all get the
// same register.
type web struct {
	parent    *web        // in a union-find forest
	intervals []*interval // in the order of the code
	register  int         // the register reserved for them, or none
}

func (w *web) root() *web {
	for w.parent != nil {
		if w.parent.parent != nil {
			w.parent = w.parent.parent
		}
		w = w.parent
	}
	return w
}

func joinWebs(x, y *interval) {
	if p, q := x.web.root(), y.web.root(); p != q {
		q.parent = p
	}
}

// An occupancy is the bit set of the positions at which one register is reserved.
type occupancy []uint64

// intervalBits returns the bits that iv covers in word i of an occupancy.
func intervalBits(iv *interval, i position) uint64 {
	word := ^uint64(0)
	if i == iv.from>>6 {
		word <<= iv.from & 63
	}
	if i == iv.to>>6 {
		word &= ^uint64(0) >> (63 - iv.to&63)
	}
	return word
}

// reserve marks the positions of all intervals of w.
func (o occupancy) reserve(w *web) {
	for _, iv := range w.intervals {
		for i := iv.from >> 6; i <= iv.to>>6; i++ {
			o[i] |= intervalBits(iv, i)
		}
	}
}

// never is later than every position.
const never = position(math.MaxInt32)

// firstConflict returns the first position within intervals that is reserved, or never.
func (o occupancy) firstConflict(intervals []*interval) position {
	for _, iv := range intervals {
		for i := iv.from >> 6; i <= iv.to>>6; i++ {
			if both := o[i] & intervalBits(iv, i); both != 0 {
				return i<<6 + position(bits.TrailingZeros64(both))
			}
		}
	}
	return never
}

const maxRegisters = 32 // of one class

// An assigner gives each interval a register. When the first interval of a web gets a register,
// that register is reserved for the whole web. Other webs avoid it if they can. If they cannot,
// part of the web gets another register, at the cost of a move on an edge.
type assigner struct {
	*allocator
	reserved [classCount][maxRegisters]occupancy
	occupant [classCount][maxRegisters]*interval // each register's latest interval in the current block
}

// assign gives every interval a register. A block starts with the assignment of its primary
// predecessor.
func (a *allocator) assign() {
	a.findWebs()
	as := &assigner{allocator: a}
	for c := range classCount {
		for _, r := range a.machine.bank(c).Registers {
			as.reserved[c][r] = make(occupancy, before(len(a.Code))>>6+1)
		}
	}
	for _, b := range a.order {
		clear(as.occupant[:])
		if primary := a.primaryPredecessor(b); primary != nil {
			for _, iv := range b.entry {
				if source := intervalOf(primary.exit, iv.variable); source != nil {
					as.setRegister(iv, source.register)
				}
			}
		}
		for _, iv := range b.intervals {
			if as.occupant[iv.class][iv.register] != iv { // it has no register yet
				as.setRegister(iv, as.chooseRegister(iv))
			}
		}
	}
}

// findWebs joins intervals that are connected by an edge, or by an instruction that updates a
// variable in place.
func (a *allocator) findWebs() {
	latest := make([]*interval, len(a.Kinds)) // each variable's last interval so far
	for _, b := range a.order {
		webs := make([]web, len(b.intervals))
		for i, iv := range b.intervals {
			webs[i].register, iv.web = none, &webs[i]
			if iv.origin == computed && a.tiedOperand(iv) == iv.variable && latest[iv.variable] != nil && latest[iv.variable].to == iv.from-1 {
				joinWebs(latest[iv.variable], iv)
			}
			latest[iv.variable] = iv
		}
	}
	for _, b := range a.order {
		for _, next := range b.Succs {
			for _, iv := range a.block(next).entry {
				if source := intervalOf(b.exit, iv.variable); source != nil {
					joinWebs(source, iv)
				}
			}
		}
	}
	for id := range a.blocks {
		for _, iv := range a.blocks[id].intervals {
			iv.web = iv.web.root()
			iv.web.intervals = append(iv.web.intervals, iv)
		}
	}
}

// tiedOperand returns the operand whose register the instruction that defines iv should overwrite,
// or 0. Some machines need an extra move if the result goes to a different register.
func (a *allocator) tiedOperand(iv *interval) ir.Value {
	switch in := &a.Code[iv.from.instruction()]; {
	case in.D != 0:
		return in.D
	case in.Op == ir.OpFMA:
		return in.C
	case in.Op == ir.OpSelect && a.machine.Folds == nil: // NEON, whose select overwrites an operand
		return in.B
	case in.Op == ir.OpMove, iv.class == general:
		return in.A
	}
	return 0
}

// setRegister gives iv the register r, and reserves r for iv's web if the web has no register yet.
func (as *assigner) setRegister(iv *interval, r int) {
	iv.register, as.occupant[iv.class][r] = r, iv
	if iv.web.register == none {
		iv.web.register = r
		as.reserved[iv.class][r].reserve(iv.web)
	}
}

// chooseRegister returns a free register for iv: its web's register if possible, and otherwise the
// register that stays unreserved for the longest. The tied operand's register is tried first.
func (as *assigner) chooseRegister(iv *interval) int {
	occupants := &as.occupant[iv.class]
	free := func(r int) bool { return occupants[r] == nil || occupants[r].to < iv.from }
	needs := iv.web.intervals
	if preferred := iv.web.register; preferred != none {
		if free(preferred) {
			return preferred
		}
		needs = []*interval{iv}
	}

	best, longest := none, position(-1)
	// try makes r the best register if it is free and beats the best so far. It reports whether the
	// best register now has no conflict at all.
	try := func(r int) (perfect bool) {
		if free(r) {
			if conflict := as.reserved[iv.class][r].firstConflict(needs); conflict > longest {
				best, longest = r, conflict
			}
		}
		return longest == never
	}
	if iv.origin == computed {
		v := as.tiedOperand(iv)
		if r := slices.IndexFunc(occupants[:], func(h *interval) bool { return h != nil && h.variable == v && h.to == iv.from-1 }); r >= 0 && try(r) {
			return r
		}
	}
	for _, r := range as.machine.bank(iv.class).Registers {
		if try(r) {
			break
		}
	}
	return best
}
