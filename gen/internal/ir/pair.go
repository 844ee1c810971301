package ir

// Pair makes each vector of the kernel stand for two of the target's, so Width
// doubles. Their instructions alternate, and one's latency hides behind the
// other's work. It must come before any code, and rules out Reduce.
func (b *Builder) Pair() { b.Width *= 2 }

// split rewrites a paired kernel for the target's own width.
func (f *Func) split() {
	high := f.highHalves()
	var code []Instr
	for _, low := range f.Code {
		other, differs := low, false
		for _, v := range append(other.Uses(), other.Defs()...) {
			if high[*v] != 0 {
				*v, differs = high[*v], true
			}
		}
		if differs && low.Op != OpFirst || f.isContiguous(&low) {
			code = append(code, f.halves(low, other)...)
		} else {
			code = append(code, low)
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
			for _, v := range in.Uses() {
				differs = differs || high[*v] != 0
			}
			for _, v := range in.Defs() {
				if differs && high[*v] == 0 && !f.Kinds[*v].Scalar() {
					high[*v], changed = f.NewValue(f.Kinds[*v]), true
				}
			}
		}
	}
	return high
}

// halves returns the code for an instruction, given its forms on the low and the
// high halves of its variables.
func (f *Func) halves(low, high Instr) (code []Instr) {
	width := int64(f.Target.Width)
	def := func(k Kind, in Instr) Value {
		in.Dst, in.Weight, in.OutOfLine = f.NewValue(k), low.Weight, low.OutOfLine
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
		return append(code, Instr{Op: OpOr, Dst: low.Dst, A: first, B: second, Weight: low.Weight, OutOfLine: low.OutOfLine})
	case OpBranchAny, OpBranchNone:
		low.A = high.Mask
		return []Instr{low}
	case OpExchange:
		panic("ir: Reduce in a paired kernel")
	}
	return append(code, low, high)
}
