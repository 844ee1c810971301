package ir

import "cmp"

// Pair makes each vector of the kernel stand for two of the target's, so Width
// doubles. Their instructions take turns, and one's latency hides behind the
// other's work. It must come before any code, and rules out Reduce.
func (b *Builder) Pair() { b.Width *= 2 }

// split rewrites a paired kernel for the target's own width.
func (f *Func) split() {
	high := f.highHalves()
	code := make([]Instr, 0, 2*len(f.Code))
	var waiting []Instr // high halves
	for _, low := range f.Code {
		other, differs := low, false
		other.Rename(func(v Value) Value {
			differs = differs || high[v] != 0
			return cmp.Or(high[v], v)
		})
		if !f.mayOvertake(&low, waiting) {
			code, waiting = append(code, waiting...), waiting[:0]
		}
		if !f.isContiguous(&low) && (!differs || low.Op == OpFirst) {
			code = append(code, low)
			continue
		}
		switch low.Op {
		case OpLoad, OpStore:
			other.Offset += f.Target.Width
		case OpIota, OpMaskOf, OpBits, OpBranchAny, OpBranchNone, OpExchange:
			code, waiting = f.appendHalves(append(code, waiting...), low, other), waiting[:0]
			continue
		}
		code, waiting = append(code, low), append(waiting, other)
	}
	f.Code = code
}

// mayOvertake reports whether an instruction's low half should come before the high
// halves of those just ahead of it. The moves of one half of a record stay together, as they
// share their addresses. So do stretches of arithmetic where registers are few, as the
// halves' temporaries are then not live at once; the CPU still overlaps them.
func (f *Func) mayOvertake(in *Instr, waiting []Instr) bool {
	switch {
	case len(waiting) == 0:
		return true
	case in.Record != 0:
		return in.Record == waiting[0].Record
	case len(waiting) >= f.Target.Stretch, !in.Op.Pure() && in.Op != OpComment:
		return false
	}
	for i := range waiting {
		w := &waiting[i]
		if passesStore := !w.Op.Pure() && in.Field != nil; passesStore || w.Reads(in.Dst) > 0 || w.Reads(in.Dst2) > 0 {
			return false
		}
	}
	return true
}

// isContiguous reports whether an instruction loads or stores consecutive elements.
func (f *Func) isContiguous(in *Instr) bool {
	return in.Op == OpLoad && !f.Kinds[in.Dst].Scalar() || in.Op == OpStore && !f.Kinds[in.A].Scalar()
}

// highHalves returns a second variable for each whose halves can differ.
func (f *Func) highHalves() []Value {
	high := make([]Value, len(f.Kinds))
	for changed := true; changed; {
		changed = false
		for i := range f.Code {
			in := &f.Code[i]
			differs := in.Op == OpIota || in.Op == OpMaskOf || f.isContiguous(in)
			for v := range in.Uses() {
				differs = differs || high[*v] != 0
			}
			for v := range in.Defs() {
				if differs && high[*v] == 0 && !f.Kinds[*v].Scalar() {
					high[*v], changed = f.NewValue(f.Kinds[*v]), true
				}
			}
		}
	}
	return high
}

// appendHalves appends the code for an instruction whose halves differ in more than their
// variables and addresses, given its forms on the low and the high halves of its variables.
func (f *Func) appendHalves(code []Instr, low, high Instr) []Instr {
	width := int64(f.Target.Width)
	def := func(k Kind, in Instr) Value {
		in.Dst, in.Frequency = f.NewValue(k), low.Frequency
		code = append(code, in)
		return in.Dst
	}
	switch low.Op {
	case OpIota:
		high.Op, high.A, high.B = OpAdd, def(KindInts, low), def(KindInts, Instr{Op: OpConst, Imm: width})
	case OpMaskOf:
		high.A = def(KindInt, Instr{Op: OpShr, A: low.A, Imm: width})
	case OpBits:
		first, second := def(KindInt, low), def(KindInt, Instr{Op: OpShl, A: def(KindInt, high), Imm: width})
		return append(code, Instr{Op: OpOr, Dst: low.Dst, A: first, B: second, Frequency: low.Frequency})
	case OpBranchAny, OpBranchNone:
		low.A = high.Mask
		return append(code, low)
	case OpExchange:
		panic("ir: Reduce in a paired kernel")
	}
	return append(code, low, high)
}
