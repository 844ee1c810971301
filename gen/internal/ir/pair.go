package ir

import "cmp"

// Pair makes each vector of the kernel stand for two of the target's, so Width
// doubles. Their instructions alternate, and one's latency hides behind the
// other's work. It must come before any code, and rules out Reduce.
func (b *Builder) Pair() { b.Width *= 2 }

// split rewrites a paired kernel for the target's own width.
func (f *Func) split() {
	high := f.highHalves()
	code := make([]Instr, 0, 2*len(f.Code))
	var waiting []Instr // the high halves of a record's moves, which share their addresses
	for i, low := range f.Code {
		other, differs := low, false
		other.Rename(func(v Value) Value {
			differs = differs || high[v] != 0
			return cmp.Or(high[v], v)
		})
		switch {
		case differs && low.Record != 0:
			code, waiting = append(code, low), append(waiting, other)
		case differs && low.Op != OpFirst || f.isContiguous(&low):
			code = f.appendHalves(code, low, other)
		default:
			code = append(code, low)
		}
		if i+1 == len(f.Code) || f.Code[i+1].Record != low.Record {
			code, waiting = append(code, waiting...), waiting[:0]
		}
	}
	f.Code = code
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

// appendHalves appends the code for an instruction, given its forms on the low and the
// high halves of its variables.
func (f *Func) appendHalves(code []Instr, low, high Instr) []Instr {
	width := int64(f.Target.Width)
	def := func(k Kind, in Instr) Value {
		in.Dst, in.Frequency = f.NewValue(k), low.Frequency
		code = append(code, in)
		return in.Dst
	}
	switch low.Op {
	case OpLoad, OpStore:
		high.Offset += int(width)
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
