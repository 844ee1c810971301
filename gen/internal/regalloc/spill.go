package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// spillPasses is how many passes the spiller makes over a kernel. Each pass starts a loop with the
// variables that the previous pass had in registers at the loop's latch, so that the back edge
// needs no code.
const spillPasses = 3

// The spiller evicts the value with the largest product of its distance to the next use and one of these
// factors. A dirty value has the smallest, since evicting it needs a store, and a rematerializable one the largest.
const (
	dirtyBias = 2
	cleanBias = 3
	rematBias = 6
)

// A spiller splits the variables' live ranges into intervals, so that no more intervals overlap
// than there are registers.
type spiller struct {
	*allocator
	b           *block                  // the current block
	resident    [classCount][]*interval // the open intervals: those in registers now
	current     []*interval             // each variable's open interval; nil if it is not in a register
	arena       []interval              // unused intervals, allocated in bulk
	moveResults map[int]*interval       // the interval that each move last started, by instruction index
}

// spill computes the intervals of every block.
func (a *allocator) spill() {
	s := &spiller{allocator: a, current: make([]*interval, len(a.Kinds)), moveResults: map[int]*interval{}}
	a.findLoops()
	for range spillPasses {
		for _, s.b = range a.order {
			s.b.intervals = s.b.intervals[:0]
			s.enterBlock()
			for i := s.b.Start; i < s.b.End; i++ {
				s.instruction(i)
			}
			s.leaveBlock()
		}
		a.propagateUsed()
		for _, b := range a.order {
			if b.loop != nil {
				b.loop.recordLatch()
			}
		}
	}
}

// propagateUsed marks an interval as used if a later block inherits and reads its register.
func (a *allocator) propagateUsed() {
	var mark func(b *block, iv *interval)
	mark = func(b *block, iv *interval) {
		iv.used = true
		if iv.origin != inherited {
			return
		}
		for _, pred := range b.Preds {
			if source := intervalOf(a.block(pred).exit, iv.variable); source != nil && !source.used {
				mark(a.block(pred), source)
			}
		}
	}
	for _, b := range a.order {
		for _, iv := range b.entry {
			if iv.used {
				mark(b, iv)
			}
		}
	}
}

// open starts an interval for v. A register must be free.
func (s *spiller) open(v ir.Value, o origin, from position, nextUse int32) *interval {
	if len(s.arena) == 0 {
		s.arena = make([]interval, 1024)
	}
	iv := &s.arena[0]
	s.arena = s.arena[1:]
	*iv = interval{variable: v, from: from, origin: o, class: s.class(v), nextUse: nextUse, dirty: o == computed}
	s.current[v], s.resident[iv.class], s.b.intervals = iv, append(s.resident[iv.class], iv), append(s.b.intervals, iv)
	return iv
}

// close ends iv at the position to, which frees its register.
func (s *spiller) close(iv *interval, to position) {
	i := slices.Index(s.resident[iv.class], iv)
	iv.to, s.current[iv.variable], s.resident[iv.class] = to, nil, slices.Delete(s.resident[iv.class], i, i+1)
}

// evict is like close, for a value that must then be in its spill slot.
func (s *spiller) evict(iv *interval, to position) {
	iv.mustSpill = true
	s.close(iv, to)
}

// leaveBlock ends the open intervals, and records them in the block's exit list. If the block
// returns from a routine, they must be spilled, because a routine returns its results in their
// spill slots.
func (s *spiller) leaveBlock() {
	s.b.exit = s.b.exit[:0]
	returns := s.Last(s.b.Block).Op == ir.OpRoutineReturn
	for c, resident := range s.resident {
		for _, iv := range resident {
			iv.to, iv.mustSpill, s.current[iv.variable] = writing(s.b.End-1), iv.mustSpill || returns, nil
		}
		s.b.exit, s.resident[c] = append(s.b.exit, resident...), resident[:0]
	}
}

func (s *spiller) isFull(c class) bool { return len(s.resident[c]) == len(s.machine.bank(c).Registers) }

// victim returns the interval of class c to evict at instruction i, or nil if a register is free.
func (s *spiller) victim(c class, i int) (victim *interval) {
	if !s.isFull(c) {
		return nil
	}
	var maxGain int64
	for _, iv := range s.resident[c] {
		bias := int32(cleanBias)
		if s.remat[iv.variable] != nil {
			bias = rematBias
		} else if iv.dirty {
			bias = dirtyBias
		}
		// The distance is capped, so that among values which the current loop does not read, the
		// cost of eviction decides, and the full distance only breaks ties.
		distance := iv.nextUse - int32(i)
		if gain := int64(bias*min(distance, loopExitDistance))*far + int64(distance); gain > maxGain {
			victim, maxGain = iv, gain
		}
	}
	if victim == nil {
		panic("regalloc: an instruction needs more registers than the machine has")
	}
	return victim
}

// worthRegister reports whether v, whose next use is at index nextUse, should get a register at
// instruction i.
func (s *spiller) worthRegister(v ir.Value, i int, nextUse int32) bool {
	victim := s.victim(s.class(v), i)
	return nextUse < far && (victim == nil || nextUse < victim.nextUse)
}

// instruction opens and closes the intervals that instruction i needs.
func (s *spiller) instruction(i int) {
	in, next := &s.Code[i], s.uses.after(i)
	switch in.Op {
	case ir.OpCall, ir.OpYield:
		s.callOrYield(i)
	case ir.OpMove:
		s.move(i, next[0], next[1])
	default:
		s.readExcept(i, s.foldedOperand(i))
		s.write(i)
	}
}

// move handles the move at index i, given the next uses of its source and its destination. A copy
// that is not needed soon gets no register, and is stored straight into its spill slot.
func (s *spiller) move(i int, nextOfSource, nextOfCopy int32) {
	in := &s.Code[i]
	_, immediate := s.SmallConstant(in.A)
	// The copy takes over a dying source's register, unless its own next use is too far away to be tracked.
	reusesRegister := s.current[in.A] != nil && nextOfSource == dead && nextOfCopy != far
	wasted := s.moveResults[i] != nil && !s.moveResults[i].used // in an earlier pass, the copy was evicted before any use
	switch {
	case reusesRegister || nextOfCopy == dead || !wasted && s.worthRegister(in.Dst, i, nextOfCopy):
		s.readExcept(i, in.A)
		s.write(i)
		s.moveResults[i] = s.current[in.Dst]
	case immediate: // a store of a constant needs no register
		s.readExcept(i, in.A)
	default: // a store from the source's register
		s.readExcept(i, 0)
	}
}

// foldedOperand returns the variable that an instruction should read from memory, or 0.
func (s *spiller) foldedOperand(i int) (folded ir.Value) {
	in, next := &s.Code[i], s.uses.after(i)
	var furthest int32
	for v := range in.Uses() {
		nextUse := next[0]
		next = next[1:]
		if s.current[*v] != nil || nextUse < furthest || !s.folds(in, *v) {
			continue
		}
		// If the next use needs the value in a register anyway, load it now.
		if int(nextUse) < s.b.End && !s.folds(&s.Code[nextUse], *v) && s.worthRegister(*v, i, nextUse) {
			continue
		}
		folded, furthest = *v, nextUse
	}
	return folded
}

// folds reports whether an instruction can read v as a memory operand.
func (s *spiller) folds(in *ir.Instr, v ir.Value) bool {
	if remat := s.remat[v]; s.machine.Folds == nil || in.Folded != nil || remat != nil && remat.Op != ir.OpConst {
		return false
	}
	return s.machine.Folds(in, v) && in.Reads(v) == 1
}

// readExcept brings the operands of instruction i into registers, evicting other values if it must, and
// frees the registers of the operands that are not used again. The operand except, if it is not 0,
// is not loaded, but is read from its register if it has one.
func (s *spiller) readExcept(i int, except ir.Value) {
	in, next := &s.Code[i], s.uses.after(i)
	for v := range in.Uses() {
		if iv := s.current[*v]; iv != nil {
			iv.nextUse = int32(i) // protect it from eviction: in a very long block, it may have been beyond maxUseDistance
		}
	}
	for v := range in.Uses() {
		if s.current[*v] == nil && *v != except {
			if victim := s.victim(s.class(*v), i); victim != nil {
				s.evict(victim, before(i))
			}
			s.open(*v, loaded, reading(i), int32(i))
		}
	}
	for v := range in.Uses() {
		if iv := s.current[*v]; iv != nil {
			iv.nextUse, iv.used = next[0], true
			if iv.nextUse == dead {
				s.close(iv, reading(i))
			}
		}
		next = next[1:]
	}
}

// write finds registers for the results of instruction i, evicting other values if it must. A
// result that is never read frees its register at once.
func (s *spiller) write(i int) {
	in, next := &s.Code[i], s.uses.after(i)
	for v := range in.Defs() {
		if victim := s.victim(s.class(*v), i); victim != nil {
			s.evict(victim, reading(i))
		}
		s.open(*v, computed, writing(i), int32(i)) // a next use of i keeps a second result from evicting it
		next = next[:len(next)-1]                  // one entry less for each result, so that len(next) ends as the number of operands
	}
	next = s.uses.after(i)[len(next):] // skip the operands' entries
	for v := range in.Defs() {
		iv := s.current[*v]
		iv.nextUse, next = next[0], next[1:]
		if iv.nextUse == dead {
			s.close(iv, writing(i))
		}
	}
}

// callOrYield evicts the values that do not survive in registers across the call or yield at index
// i. It also makes sure that the values which the callee reads are in their spill slots.
func (s *spiller) callOrYield(i int) {
	in, callee := &s.Code[i], s.b.Callee
	calls := in.Op == ir.OpCall
	for _, iv := range slices.Concat(s.resident[:]...) {
		v := iv.variable
		parameter := s.remat[v] != nil && s.remat[v].Op != ir.OpConst // a copy of a kernel parameter in the frame, which Go may change during a yield
		switch {
		case parameter && (!calls || callee.Yields):
			s.evict(iv, reading(i))
		case !calls: // a yield: its saveWrapper saves and restores the register
		case !preservesRegisters(in) || callee.Writes.Has(v) || !s.b.LiveOut.Has(v):
			s.evict(iv, reading(i))
		case callee.Reads.Has(v):
			iv.mustSpill, iv.dirty = true, false
		}
	}
}
