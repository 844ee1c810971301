package regalloc

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A web is segments that need no moves between them if they have one register.
type web struct {
	parent   *web       // in a union-find forest
	segments []*segment // in the order of the code
	home     int        // the register that is booked for them, or none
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

func unite(x, y *segment) {
	if p, q := x.web.root(), y.web.root(); p != q {
		q.parent = p
	}
}

// A timeline is a set of positions, a bit each.
type timeline []uint64

// span returns the bits of word i that lie within a segment.
func span(s *segment, i position) uint64 {
	word := ^uint64(0)
	if i == s.from>>6 {
		word <<= s.from & 63
	}
	if i == s.to>>6 {
		word &= ^uint64(0) >> (63 - s.to&63)
	}
	return word
}

func (t timeline) book(w *web) {
	for _, s := range w.segments {
		for i := s.from >> 6; i <= s.to>>6; i++ {
			t[i] |= span(s, i)
		}
	}
}

const never = position(math.MaxInt32)

// clash returns the first position of some segments that is booked, or never.
func (t timeline) clash(segments []*segment) position {
	for _, s := range segments {
		for i := s.from >> 6; i <= s.to>>6; i++ {
			if both := t[i] & span(s, i); both != 0 {
				return i<<6 + position(bits.TrailingZeros64(both))
			}
		}
	}
	return never
}

const mostRegisters = 32 // of one class

// An assigner gives each segment a register. A web books one for all its segments when the
// first gets it. Others keep clear of that while they can, and where they cannot, the
// web moves to another register and an edge pays for it.
type assigner struct {
	*allocator
	booked [classes][mostRegisters]timeline
	holder [classes][mostRegisters]*segment // the latest in the block
}

func (a *allocator) assign() {
	a.findWebs()
	as := &assigner{allocator: a}
	for c := range classes {
		for _, r := range a.machine.bank(c).Registers {
			as.booked[c][r] = make(timeline, before(len(a.Code))>>6+1)
		}
	}
	for _, b := range a.order {
		clear(as.holder[:])
		if lead := a.lead(b); lead != nil {
			for _, s := range b.entry {
				if source := find(lead.exit, s.variable); source != nil {
					as.take(s, source.register)
				}
			}
		}
		for _, s := range b.segments {
			if as.holder[s.class][s.register] != s {
				as.take(s, as.choose(s))
			}
		}
	}
}

func (a *allocator) findWebs() {
	latest := make([]*segment, len(a.Kinds))
	for _, b := range a.order {
		webs := make([]web, len(b.segments))
		for i, s := range b.segments {
			webs[i].home, s.web = none, &webs[i]
			if s.origin == computed && a.overwritten(s) == s.variable && latest[s.variable] != nil && latest[s.variable].to == s.from-1 {
				unite(latest[s.variable], s)
			}
			latest[s.variable] = s
		}
	}
	for _, b := range a.order {
		for _, next := range b.Succs {
			for _, s := range a.block(next).entry {
				if source := find(b.exit, s.variable); source != nil {
					unite(source, s)
				}
			}
		}
	}
	for id := range a.blocks {
		for _, s := range a.blocks[id].segments {
			s.web = s.web.root()
			s.web.segments = append(s.web.segments, s)
		}
	}
}

// overwritten returns the operand whose register the instruction that computes s would
// best write to, or 0. Some machines need a move if it writes to another.
func (a *allocator) overwritten(s *segment) ir.Value {
	switch in := &a.Code[s.from/3]; {
	case in.D != 0:
		return in.D
	case in.Op == ir.OpFMA:
		return in.C
	case in.Op == ir.OpSelect && a.machine.Folds == nil:
		return in.B
	case in.Op == ir.OpMove, s.class == general:
		return in.A
	}
	return 0
}

func (as *assigner) take(s *segment, r int) {
	s.register, as.holder[s.class][r] = r, s
	if s.web.home == none {
		s.web.home = r
		as.booked[s.class][r].book(s.web)
	}
}

// choose returns a free register: the web's own, or else that which stays free for the longest.
func (as *assigner) choose(s *segment) int {
	holders := &as.holder[s.class]
	free := func(r int) bool { return holders[r] == nil || holders[r].to < s.from }
	needs := s.web.segments
	if home := s.web.home; home != none {
		if free(home) {
			return home
		}
		needs = []*segment{s}
	}

	best, longest := none, position(-1)
	try := func(r int) (perfect bool) {
		if free(r) {
			if clash := as.booked[s.class][r].clash(needs); clash > longest {
				best, longest = r, clash
			}
		}
		return longest == never
	}
	if s.origin == computed {
		v := as.overwritten(s)
		if r := slices.IndexFunc(holders[:], func(h *segment) bool { return h != nil && h.variable == v && h.to == s.from-1 }); r >= 0 && try(r) {
			return r
		}
	}
	for _, r := range as.machine.bank(s.class).Registers {
		if try(r) {
			break
		}
	}
	return best
}
