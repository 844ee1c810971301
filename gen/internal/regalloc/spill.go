package regalloc

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// rounds is how often the spiller goes through a kernel. Each round starts a loop with the
// variables that the last had in registers at its foot, so that the way back needs no code.
const rounds = 3

// An eviction costs most if the value must be stored, and least if it has a recipe.
// These multiply the distance to the next use.
const (
	dirtyBias  = 2
	cleanBias  = 3
	recipeBias = 6
)

// A spiller cuts the variables' lives into segments, so that no more of them overlap
// than there are registers.
type spiller struct {
	*allocator
	b       *block
	held    [classes][]*segment
	current []*segment // by variable; nil if it is in no register
	arena   []segment
	copies  map[int]*segment // the latest that each move has started
}

func (a *allocator) spill() {
	s := &spiller{allocator: a, current: make([]*segment, len(a.Kinds)), copies: map[int]*segment{}}
	a.findLoops()
	for range rounds {
		for _, s.b = range a.order {
			s.b.segments = s.b.segments[:0]
			s.enter()
			for i := s.b.Start; i < s.b.End; i++ {
				s.instruction(i)
			}
			s.leave()
		}
		a.traceUses()
		for _, b := range a.order {
			if b.loop != nil {
				b.loop.carry()
			}
		}
	}
}

// traceUses marks the segments whose registers a later block reads.
func (a *allocator) traceUses() {
	var mark func(b *block, seg *segment)
	mark = func(b *block, seg *segment) {
		if seg.used = true; seg.origin != inherited {
			return
		}
		for _, pred := range b.Preds {
			if source := find(a.block(pred).exit, seg.variable); source != nil && !source.used {
				mark(a.block(pred), source)
			}
		}
	}
	for _, b := range a.order {
		for _, seg := range b.entry {
			if seg.used {
				mark(b, seg)
			}
		}
	}
}

// open starts a segment, for which there must be room.
func (s *spiller) open(v ir.Value, o origin, from position, nextUse int32) *segment {
	if len(s.arena) == 0 {
		s.arena = make([]segment, 1024)
	}
	seg := &s.arena[0]
	s.arena = s.arena[1:]
	*seg = segment{variable: v, from: from, origin: o, class: s.class(v), nextUse: nextUse, dirty: o == computed}
	s.current[v], s.held[seg.class], s.b.segments = seg, append(s.held[seg.class], seg), append(s.b.segments, seg)
	return seg
}

func (s *spiller) close(seg *segment, to position) {
	i := slices.Index(s.held[seg.class], seg)
	seg.to, s.current[seg.variable], s.held[seg.class] = to, nil, slices.Delete(s.held[seg.class], i, i+1)
}

func (s *spiller) evict(seg *segment, to position) {
	seg.spilled = true
	s.close(seg, to)
}

func (s *spiller) leave() {
	s.b.exit = s.b.exit[:0]
	returns := s.Last(s.b.Block).Op == ir.OpGoBack
	for c, held := range s.held {
		for _, seg := range held {
			seg.to, seg.spilled, s.current[seg.variable] = writing(s.b.End-1), seg.spilled || returns, nil
		}
		s.b.exit, s.held[c] = append(s.b.exit, held...), held[:0]
	}
}

func (s *spiller) isFull(c class) bool { return len(s.held[c]) == len(s.machine.bank(c).Registers) }

// victim returns the segment to evict at instruction i, or nil if a register is free.
func (s *spiller) victim(c class, i int) (victim *segment) {
	if !s.isFull(c) {
		return nil
	}
	var most int64
	for _, seg := range s.held[c] {
		bias := int32(cleanBias)
		if s.recipes[seg.variable] != nil {
			bias = recipeBias
		} else if seg.dirty {
			bias = dirtyBias
		}
		// Among values that the loop at hand does not read, the cost of evicting them comes first.
		distance := seg.nextUse - int32(i)
		if gain := int64(bias*min(distance, loopExit))*far + int64(distance); gain > most {
			victim, most = seg, gain
		}
	}
	if victim == nil {
		panic("regalloc: an instruction needs more registers than the machine has")
	}
	return victim
}

// deserves reports whether a value that is next read at the given place should have a register.
func (s *spiller) deserves(v ir.Value, i int, nextUse int32) bool {
	victim := s.victim(s.class(v), i)
	return nextUse < far && (victim == nil || nextUse < victim.nextUse)
}

func (s *spiller) instruction(i int) {
	in, next := &s.Code[i], s.uses.after(i)
	switch in.Op {
	case ir.OpCall, ir.OpYield:
		s.interrupt(i)
	case ir.OpMove:
		s.move(i, next[0], next[1])
	default:
		s.read(i, s.foldedOperand(i))
		s.write(i)
	}
}

// move copies a value from wherever it is. A copy that is not needed soon goes straight
// to the frame.
func (s *spiller) move(i int, nextOfSource, nextOfCopy int32) {
	in := &s.Code[i]
	_, immediate := s.SmallConstant(in.A)
	takesOver := s.current[in.A] != nil && nextOfSource == dead && nextOfCopy != far
	wasted := s.copies[i] != nil && !s.copies[i].used // in an earlier round
	switch {
	case takesOver || nextOfCopy == dead || !wasted && s.deserves(in.Dst, i, nextOfCopy):
		s.read(i, in.A)
		s.write(i)
		s.copies[i] = s.current[in.Dst]
	case immediate:
		s.read(i, in.A)
	default:
		s.read(i, 0)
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
		// If the next use must load it anyway, that may as well be now.
		if int(nextUse) < s.b.End && !s.folds(&s.Code[nextUse], *v) && s.deserves(*v, i, nextUse) {
			continue
		}
		folded, furthest = *v, nextUse
	}
	return folded
}

func (s *spiller) folds(in *ir.Instr, v ir.Value) bool {
	if recipe := s.recipes[v]; s.machine.Folds == nil || in.Source != nil || recipe != nil && recipe.Op != ir.OpConst {
		return false
	}
	return s.machine.Folds(in, v) && in.Reads(v) == 1
}

// read loads an instruction's operands, all but one, and frees the registers of those that die.
func (s *spiller) read(i int, except ir.Value) {
	in, next := &s.Code[i], s.uses.after(i)
	for v := range in.Uses() {
		if seg := s.current[*v]; seg != nil {
			seg.nextUse = int32(i) // in a very long block, it may have been beyond the horizon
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
		if seg := s.current[*v]; seg != nil {
			if seg.nextUse, seg.used = next[0], true; seg.nextUse == dead {
				s.close(seg, reading(i))
			}
		}
		next = next[1:]
	}
}

// write finds registers for an instruction's results.
func (s *spiller) write(i int) {
	in, next := &s.Code[i], s.uses.after(i)
	for v := range in.Defs() {
		if victim := s.victim(s.class(*v), i); victim != nil {
			s.evict(victim, reading(i))
		}
		s.open(*v, computed, writing(i), int32(i))
		next = next[:len(next)-1]
	}
	next = s.uses.after(i)[len(next):]
	for v := range in.Defs() {
		seg := s.current[*v]
		if seg.nextUse, next = next[0], next[1:]; seg.nextUse == dead {
			s.close(seg, writing(i))
		}
	}
}

// interrupt gives up the registers whose values a call or a yield does not keep, and
// has the frame hold those that a routine reads.
func (s *spiller) interrupt(i int) {
	in, callee := &s.Code[i], s.b.Callee
	calls := in.Op == ir.OpCall
	for _, seg := range slices.Concat(s.held[:]...) {
		v := seg.variable
		parameter := s.recipes[v] != nil && s.recipes[v].Op != ir.OpConst // Go may change it
		switch {
		case parameter && (!calls || callee.Yields):
			s.evict(seg, reading(i))
		case !calls:
		case !preserves(in) || callee.Writes.Has(v) || !s.b.LiveOut.Has(v):
			s.evict(seg, reading(i))
		case callee.Reads.Has(v):
			seg.spilled, seg.dirty = true, false
		}
	}
}
