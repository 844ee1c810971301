package ir

import "cmp"

// Pair makes each vector of the kernel stand for two of the target's, a low and a high half, so
// Width doubles. The instructions of the halves alternate, which hides the latency of each. Pair
// must be called before any code is emitted, and a paired kernel cannot use [Reduce].
func (b *Builder) Pair() { b.Width *= 2 }

// splitPairs rewrites a paired kernel for the target's own width: each instruction whose halves can
// differ becomes two.
func (f *Func) splitPairs() {
	high := f.highHalves()
	code := make([]Instr, 0, 2*len(f.Code))
	var delayed []Instr // high halves that have not been emitted yet
	for _, low := range f.Code {
		highInstr, differs := low, false
		highInstr.Rename(func(v Value) Value {
			differs = differs || high[v] != 0
			return cmp.Or(high[v], v)
		})
		if !f.mayOvertake(&low, delayed) {
			code, delayed = append(code, delayed...), delayed[:0]
		}
		if !f.isContiguous(&low) && (!differs || low.Op == OpFirst) {
			code = append(code, low)
			continue
		}
		switch low.Op {
		case OpLoad, OpStore:
			highInstr.Offset += f.Target.Width
		case OpIota, OpMaskOf, OpBits, OpBranchAny, OpBranchNone, OpExchange:
			code, delayed = f.appendHalves(append(code, delayed...), low, highInstr), delayed[:0]
			continue
		}
		code, delayed = append(code, low), append(delayed, highInstr)
	}
	f.Code = code
}

// mayOvertake reports whether the low half of the instruction in should be emitted before delayed,
// the high halves of the preceding instructions.
//
// The accesses of one [Memory.GatherWords] or [Memory.ScatterWords] call stay together within each
// half, because they share their addresses. On a target with few registers, up to PairBurst
// instructions of arithmetic stay together too: the temporaries of the two halves are then not live
// at once, and the CPU still overlaps the halves.
func (f *Func) mayOvertake(in *Instr, delayed []Instr) bool {
	switch {
	case len(delayed) == 0:
		return true
	case in.RecordCall != 0:
		return in.RecordCall == delayed[0].RecordCall
	case len(delayed) >= f.Target.PairBurst, !in.Op.Pure() && in.Op != OpComment:
		return false
	}
	for i := range delayed {
		w := &delayed[i]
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

// highHalves returns, indexed by variable, a new variable for the high half of each one whose
// halves can differ, and 0 for the others.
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

// appendHalves appends the code for an instruction that cannot simply be duplicated, because it
// depends on lane numbers or combines lanes. The arguments low and high are the instruction applied
// to each half's variables.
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
		lowBits, highBits := def(KindInt, low), def(KindInt, Instr{Op: OpShl, A: def(KindInt, high), Imm: width})
		return append(code, Instr{Op: OpOr, Dst: low.Dst, A: lowBits, B: highBits, Frequency: low.Frequency})
	case OpBranchAny, OpBranchNone:
		low.A = high.Mask // one branch tests both masks
		return append(code, low)
	case OpExchange:
		panic("ir: Reduce in a paired kernel")
	}
	return append(code, low, high)
}
